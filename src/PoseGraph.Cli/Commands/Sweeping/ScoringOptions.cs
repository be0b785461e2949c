using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Sweeping;

/// <summary>The options that say how the settings of a sweep are scored.</summary>
internal sealed class ScoringOptions
{
    private const int UsualFolds = 5;

    private readonly Option<int?> folds = new("--cross-validate")
    {
        HelpName = "K",
        Description =
            $"Score by the error on loop closures left out of the solve, in K folds [default K: {UsualFolds}]",
        Arity = ArgumentArity.ZeroOrOne,
        CustomParser = ParseFolds,
    };

    private readonly Option<int?> seed = Flags.Seed();

    public ScoringOptions() => BestBy.HelpName = "COLUMN";

    /// <summary>The one option here that <c>--merge</c> takes too.</summary>
    public Option<Measure?> BestBy { get; } = Flags.Choice<Measure>(
        "--best-by", "The measure that marks the best [default: ate with --truth, held_out_rms with --cross-validate]");

    /// <summary>For <c>Takes</c>, with <see cref="BestBy"/>.</summary>
    public Symbol[] Symbols => [folds, seed, .. Truths.Symbols];

    public TruthOptions Truths { get; } = new();

    /// <summary>What else decides the scores, as text.</summary>
    public string Describe(Job job) => $"{Truths.AlignmentOf(job)} {job.Get(folds)} {job.Get(seed) ?? 1}";

    /// <summary>Null when nothing was given that can tell a better setting from a worse.</summary>
    public Measure? MeasureOf(Job job) => job.Get(BestBy) switch
    {
        Measure.Ate when !Truths.AreGiven(job) => throw new InputException("--best-by ate needs --truth", "add it"),
        Measure.HeldOutRms or Measure.HeldOutMedian when job.Get(folds) is null =>
            throw new InputException("that --best-by needs --cross-validate", "add it"),
        { } asked => asked,
        _ => Truths.AreGiven(job) ? Measure.Ate
            : job.Get(folds) is not null ? Measure.HeldOutRms
            : null,
    };

    /// <summary>Spells out the usual K before a word that is no number, which the parser would take for K.</summary>
    public static string[] WithFolds(string[] arguments) =>
    [
        .. arguments.Select((word, index) => word == "--cross-validate" && index + 1 < arguments.Length
            && !double.TryParse(arguments[index + 1], CultureInfo.InvariantCulture, out _)
                ? $"{word}={UsualFolds}"
                : word),
    ];

    /// <summary>Null unless it was asked for.</summary>
    public CrossValidation? ValidationOf(Job job, Graph graph, int threads)
    {
        CrossValidation? validation = job.Get(folds) is { } count
            ? new(graph, count, job.Get(seed) ?? 1, threads)
            : null;
        if (validation is { IsEmpty: true })
        {
            job.Diagnostics.Warn(
                "no_folds", graph.Name, 0, "there is no loop closure to leave out", "drop --cross-validate");
        }

        return validation;
    }

    private static int? ParseFolds(ArgumentResult result)
    {
        if (result.Tokens is not [.., { Value: var text }])
        {
            return UsualFolds;
        }

        if (!int.TryParse(text, CultureInfo.InvariantCulture, out int count) || count < 2)
        {
            result.AddError($"--cross-validate takes a number of folds, 2 or more, not '{text}'");
        }

        return count;
    }
}
