using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Plotting.Pages;

/// <summary>One estimate of a <see cref="Track"/>, with what is known of its poses and edges.</summary>
internal sealed record TrackState(Estimate Estimate)
{
    /// <summary>The weights, in a sweep.</summary>
    public string Label { get; init; } = "";

    /// <summary>The cost of a solution, or its score in a sweep.</summary>
    public string Verdict { get; init; } = "";

    public bool IsBest { get; init; }

    /// <summary>rᵀΩr of every edge, in the order of <see cref="Track.ShownEdges"/>.</summary>
    public double[]? Costs { get; init; }

    /// <summary>The unweighted residuals of the pose-to-pose edges.</summary>
    public PoseErrors? Residuals { get; init; }

    /// <summary>Indices into <see cref="Costs"/>, where the pose-to-pose edges come first.</summary>
    public IReadOnlyCollection<int> Rejected { get; init; } = [];

    public Marginals? Marginals { get; init; }

    /// <summary>Each pose's distance from the truth; NaN where there is none.</summary>
    public double[]? Errors { get; init; }

    /// <summary>With the cost and the residual of each edge of a graph.</summary>
    public static TrackState Of(Graph graph, Estimate estimate) => new(estimate)
    {
        Costs =
        [
            .. Track.ShownEdges(graph).SelectMany(edges => Solving.Residuals.Squares(edges, graph.Frame, estimate)),
        ],
        Residuals = ResidualsOf(graph, estimate.Poses),
    };

    public static PoseErrors ResidualsOf(Graph graph, PoseList poses) =>
        ResidualSizes.Of(graph.Relative, poses, [.. Enumerable.Range(0, graph.Relative.Count)]);
}
