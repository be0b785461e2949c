using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Common.Studies;

/// <summary>A graph as it was read, how it was solved, and its study.</summary>
internal sealed record StudiedGraph(Graph Read, SolverOptions Options, Study Study, double? MaxGap)
{
    public bool MissesGap => ProofOptions.Misses(Study.Optimality.Gap, MaxGap);

    public bool MeetsAll => Study.Solution.Converged && !MissesGap;
}

/// <summary>The options that <c>analyze</c> and <c>report</c> share.</summary>
/// <param name="usualStarts">How many perturbed starts a small graph gets unasked.</param>
internal sealed class StudyOptions(int usualStarts = 0)
{
    /// <summary>A descent from a poor start takes hundreds of steps, which a larger graph would make slow.</summary>
    private const int MostUnknownsForUsualStarts = 5000;

    private readonly WeightOptions weights = new();
    private readonly RobustOptions robust = new();
    private readonly SolveOptions solving = new();

    private readonly Option<int?> starts = Flags.Whole(
        "--starts",
        "Also descend from N perturbed starts, and list the distinct minima "
            + (usualStarts == 0 ? "[default: 0]" : $"[default: {usualStarts} for a small graph]"),
        0,
        100_000);

    private readonly Option<int?> seed = Flags.Seed();

    private readonly Option<double?> maxGap = new ProofOptions().MaxGap;

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [.. weights.Symbols, starts, seed, maxGap, .. robust.Solving, .. solving.Symbols];

    /// <summary>Reads a graph, solves it as <c>optimize</c> would, and studies the result.</summary>
    public StudiedGraph Run(Job job, string path)
    {
        Weighting weighting = weights.Read(job);
        (Graph read, SolverOptions options) = solving.Read(job, path, robust.Read(job));
        weights.CheckSigma(job, read);
        var solve = WeightedSolve.Of(read, SolveOptions.AnalyseIfPlain(job, read, options), weighting, options);
        NoiseReport.Warn(solve, job.Diagnostics);
        options = options with { Observer = _ => job.Progress.Show($"analysing {read.Name}") };
        int unasked = solve.Problem.Structure.Layout.Size <= MostUnknownsForUsualStarts ? usualStarts : 0;
        var study = new Study(solve, options, job.Get(starts) ?? unasked, job.Get(seed) ?? 1);
        return new StudiedGraph(read, options, study, job.Get(maxGap));
    }
}
