using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Plotting.Pages;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Plotting.Sweeps;

/// <summary>A whole sweep as one interactive page, on which the reader steps through each graph's settings.</summary>
internal static class SweepPage
{
    /// <summary>Settings are sampled so that a graph brings at most about this many numbers.</summary>
    private const int MostNumbers = 6_000_000;

    private const int MostSettings = 1000, LeastSettings = 4;

    /// <param name="rankings">Each with a solved run.</param>
    public static Figure Of(Ranking[] rankings) => new($"Sweep of {string.Join(", ", rankings.Select(NameOf))}")
    {
        Subtitle = "all paths of a graph are in one frame",
        Scenes = () => [.. rankings.Select(SceneOf), .. rankings.SelectMany(Charts)],
    };

    private static string NameOf(Ranking ranking) => Path.GetFileName(ranking.Graph.Name);

    private static IEnumerable<Scene> Charts(Ranking ranking) =>
        new[] { SweepCurves.AgainstGamma(ranking), SweepCurves.AgainstOmega(ranking) }.OfType<Figure>()
            .Select(figure => Scene.OfChart(figure.Title, figure));

    private static Scene SceneOf(Ranking ranking)
    {
        Graph graph = ranking.Graph.ToGraph();
        SweepRun[] solved = Array.FindAll(ranking.Runs, run => run.Solved is not null);
        int most = MostNumbers / (4 * graph.PoseCount + 2 * graph.Relative.Count);
        SweepRun[] shown = ranking.Sample(solved, Math.Clamp(most, LeastSettings, MostSettings));
        double[] odometry = ranking.Graph.Odometry;
        var track = new Track("path", Palette.Blue, Array.ConvertAll(shown, run => StateOf(ranking, graph, run)))
        {
            Ids = graph.PoseIds,
            Graph = graph,
            Odometry = odometry is [] ? null : new Estimate(new PoseList(graph.Dimension, odometry), []),
        };
        List<string> notes = [.. SweepLabels.Caveats(ranking), SweepLabels.Criterion(ranking)];
        if (shown.Length < ranking.Runs.Length)
        {
            notes.Add($"{shown.Length} of {ranking.Runs.Length} settings are shown");
        }

        var scene = new Scene(NameOf(ranking))
        {
            View = Projection.PlaneOf(track.States[0].Estimate.Poses) ?? Projection.Oblique,
            Notes = notes,
            Tracks = [track],
        };
        if (ranking.AlignedTruth() is { } truth)
        {
            ulong[] ids = Array.ConvertAll(ranking.Graph.Truth!.Poses, pose => graph.PoseIds[pose]);
            scene.Tracks.Insert(0, Track.OfTruth(new Trajectory(truth, ids)));
        }

        return scene;
    }

    private static TrackState StateOf(Ranking ranking, Graph graph, SweepRun run) => new(ranking.Aligned(run))
    {
        Label = SweepLabels.Of(run),
        Verdict = SweepLabels.Verdict(ranking, run),
        IsBest = ranking.IsBest(run),
        Rejected = run.Solved!.RejectedLoops,
        Residuals = ranking.Graph.Measurements is []
            ? null
            : TrackState.ResidualsOf(graph, new PoseList(graph.Dimension, run.Solved.Poses)),
    };
}
