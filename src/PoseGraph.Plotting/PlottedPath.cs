using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Plotting.Layers;
using PoseGraph.Plotting.Pages;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Plotting;

/// <summary>One of the paths of <c>plot</c>.</summary>
/// <param name="Label">For the legend.</param>
/// <param name="Path">In the frame of the picture.</param>
internal sealed record PlottedPath(string Label, Trajectory Path)
{
    /// <summary>The edges between the poses, if they came from a graph.</summary>
    public GraphSketch? Sketch { get; init; }

    /// <summary>The poses before they were moved onto a reference. Null if they were not.</summary>
    public Estimate? Unaligned { get; init; }

    public Point3[] Landmarks { get; init; } = [];

    /// <summary>Its poses stand for landmarks: they are marked, not joined, and have no start.</summary>
    public bool IsMap { get; init; }

    /// <summary>Drawn dashed and black, beside each of the others.</summary>
    public bool IsReference { get; init; }

    /// <summary>With the reference, if the two were compared.</summary>
    public Comparison? Comparison { get; init; }

    /// <summary>What goes under this path alone, such as the occupancy grid that it gives.</summary>
    public Layer? Underlay { get; init; }

    public Estimate Estimate => Estimate.Of(Path.Poses, Landmarks);

    public string Caption => Comparison is null
        ? Label
        : $"{Label} (ATE {Numerals.Short(Comparison.Absolute.Translation.Rmse, 3)} m)";

    /// <summary>Moved onto its reference as <paramref name="comparison"/> found.</summary>
    public PlottedPath Aligned(Comparison comparison) => this with
    {
        Comparison = comparison,
        Unaligned = Estimate,
        Path = Path.WithPoses(comparison.Change.Apply(Path.Poses)),
        Landmarks = Array.ConvertAll(Landmarks, comparison.Change.Apply),
    };

    /// <summary>For an interactive page. Residuals are those before any alignment, which priors would feel.</summary>
    public Track ToTrack(ScottPlot.Color color)
    {
        Graph? graph = Sketch?.Graph;
        TrackState state = graph is null ? new(Estimate) : TrackState.Of(graph, WithOthers(Unaligned ?? Estimate));
        state = state with { Estimate = Estimate, Errors = Comparison is null ? null : Errors() };
        return new Track(IsReference ? $"truth: {Label}" : Caption, color, [state])
        {
            Ids = Path.Ids,
            Times = Path.Times,
            IsReference = IsReference,
            Graph = graph,
            Odometry = graph is not null && Unaligned is null && graph.HasVertex.Contains(true)
                ? OdometryChain.Of(graph)
                : null,
            Scans = graph is null || IsReference ? null : GraphScans.Of(graph),
        };

        // Edges may also reach variables that are not drawn, such as planes.
        Estimate WithOthers(Estimate drawn) =>
            new(drawn.Poses, drawn.Landmarks.Values, StoredEstimate.Of(graph).Lists[2..]);
    }

    /// <summary>One item a pose, with <paramref name="gap"/> wherever a graph's odometry breaks.</summary>
    public TItem[] WithGaps<TItem>(TItem[] items, TItem gap) => Sketch?.WithGaps(items, gap) ?? items;

    /// <summary>
    /// The position error of each pose. It is interpolated between the pairs of a sparser reference, and NaN where the
    /// reference has a hole.
    /// </summary>
    public double[] Errors()
    {
        var errors = new double[Path.Poses.Count];
        Array.Fill(errors, double.NaN);
        int[] poses = Comparison?.Pairs.Estimate ?? [];
        double[] known = Comparison?.Absolute.Translation.Values ?? [];
        int[] steps = [.. poses.Skip(1).Zip(poses, (pose, before) => pose - before).Order()];
        for (int pair = 0; pair < poses.Length; pair++)
        {
            errors[poses[pair]] = known[pair];
            int step = pair == 0 ? 0 : poses[pair] - poses[pair - 1];
            for (int back = 1; back < step && step <= 4 * steps[steps.Length / 2]; back++)
            {
                errors[poses[pair] - back] = double.Lerp(known[pair], known[pair - 1], (double)back / step);
            }
        }

        return errors;
    }
}
