using PoseGraph.Cli.Common;
using PoseGraph.Cli.Common.Studies;
using PoseGraph.Model;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Studies;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Reporting;

/// <summary>All that a report knows of one graph.</summary>
/// <param name="Name">What the report calls it.</param>
/// <param name="Studied">Under the user's own weights.</param>
/// <param name="Backdrop">Its floor plan, if one was given.</param>
/// <param name="Truth">Null if none was given.</param>
/// <param name="Alignment">How a path is moved onto the truth.</param>
internal sealed record ReportedGraph(
    string Name, StudiedGraph Studied, Backdrop Backdrop, PairedTruth? Truth, Alignment Alignment)
{
    public Study Study => Studied.Study;

    public Graph Graph => Study.Graph;

    public WeightStudy Weights => field ??= new(Studied.Read, Study.Solve, Studied.Options, Truth, Alignment);

    public FileCheck Check => field ??= FileCheck.Of(Studied.Read, Study.Solve, Weights, Studied.Options);

    /// <summary>The solution under the chosen Ω.</summary>
    public Estimate Result => Weights.WithChosen.Solution.Estimate;

    /// <summary>The distance of each pose that has a true one from it, after alignment. Null without a truth.</summary>
    public ErrorSeries? ErrorsOf(Estimate estimate) => Truth is null
        ? null
        : PoseErrors.Distances(estimate.Poses.Subset(Truth.Poses), Truth.ToPoseList(), Alignment);
}
