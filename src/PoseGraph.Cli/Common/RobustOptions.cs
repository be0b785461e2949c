using System.CommandLine;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Solving;
using PoseGraph.Workflows;

namespace PoseGraph.Cli.Common;

/// <summary>The options that distrust loop closures, and what commands say of the result.</summary>
internal sealed class RobustOptions
{
    private readonly Option<bool> robust = Flags.Switch("--robust", "Find the false loop closures, and leave them out");

    private readonly Option<RobustMethod?> method =
        Flags.Choice<RobustMethod>("--robust-method", "How; implies --robust [default: auto]");

    private readonly Option<double?> width = Flags.Positive(
        "--robust-width", "W", "δ of huber and cauchy, or the cost where dcs and gnc give way [default: by the noise]");

    private readonly Option<bool> drop = Flags.Switch("--drop-rejected", "Leave rejected loops out of a saved graph");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [robust, method, width, drop];

    /// <summary>For a command that saves no graph.</summary>
    public Symbol[] Solving => [robust, method, width];

    /// <summary>One line, or none for a plain solve.</summary>
    public static IEnumerable<string> Summary(RobustOutcome? outcome, int loops) => outcome is null
        ? []
        :
        [
            $"rejected {outcome.RejectedLoops.Length:N0} of {Numerals.Count(loops, "loop closure")}"
                + (outcome.Width is { } used ? $" ({Json.Word(outcome.Method)} at width {used:G4})" : ""),
        ];

    public static JsonObject? ToJson(RobustOutcome? outcome) => outcome is null
        ? null
        : new JsonObject
        {
            ["method"] = Json.Word(outcome.Method),
            ["width"] = Json.Number(outcome.Width),
            ["noise_scale"] = Json.Number(outcome.NoiseScale),
        };

    /// <summary>Null for a plain solve. Call it before the work.</summary>
    public RobustSettings? Read(Job job)
    {
        RobustMethod? chosen = job.Get(method) ?? (job.Get(robust) ? RobustMethod.Auto : null);
        if (job.Get(width) is not null && chosen is null or RobustMethod.Auto)
        {
            throw new InputException(
                "--robust-width needs a method that has a width", "add --robust-method huber, cauchy, dcs or gnc");
        }

        if (job.Get(drop) && chosen is null)
        {
            throw new InputException("without --robust no loop is rejected", "add it, or drop --drop-rejected");
        }

        return chosen is null ? null : new RobustSettings(chosen.Value, job.Get(width));
    }

    /// <summary>For a run that saves its graph, which would else pass for a clean one.</summary>
    public void HintAtRejected(Job job, Solution solution)
    {
        if (solution.RejectedLoops.Length > 0 && !job.Get(drop))
        {
            job.Diagnostics.Hint(
                "the saved graph still holds the rejected loop closures; add --drop-rejected to leave them out");
        }
    }

    /// <summary>The graph that the user wants saved.</summary>
    public Graph ToSave(Job job, WeightedSolve solve) => job.Get(drop) ? solve.Problem.Graph : solve.Graph;
}
