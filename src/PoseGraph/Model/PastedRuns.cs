using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Model;

/// <summary>Recognises the graphs of two runs that were pasted into one file, with the same ids.</summary>
internal static class PastedRuns
{
    private const string Remedy = "save each run in its own file, and join them with `posegraph merge`";

    /// <summary>Two sensors on one drive agree to within this share of the distance driven.</summary>
    private const double Drift = 0.1;

    /// <summary>Refuses vertices that start again from the first, and go on to repeat others.</summary>
    /// <param name="name">Of the file.</param>
    /// <param name="indices">The vertex that each line gives a value, in the order of the file.</param>
    /// <param name="lines">The number of each of those lines.</param>
    public static void RefuseVertices(string name, int[] indices, Column<int> lines)
    {
        int restart = Array.IndexOf(indices, indices[0], 1);
        if (restart > 1 && indices.Length - indices.Distinct().Count() > 1)
        {
            throw new InputException(
                name,
                lines[restart],
                $"the vertex ids of line {lines[0]} start again here with other values, "
                + "as if two runs were pasted together",
                Remedy);
        }
    }

    /// <summary>Warns of odometry that starts again and takes another way, where no vertices tell.</summary>
    public static void WarnOfOdometry(Graph graph, Diagnostics diagnostics)
    {
        EdgeSet edges = graph.Relative;
        if (edges.Count - graph.LoopCount > graph.PoseCount && Restart(graph) is { } line)
        {
            diagnostics.Warn(
                "pasted_runs",
                graph.Name,
                line,
                "the odometry starts again here and takes another way, as if two runs were pasted together",
                Remedy);
        }
    }

    private static int? Restart(Graph graph)
    {
        EdgeSet edges = graph.Relative;
        int[] steps = graph.EdgesOf(loops: false);
        int restart = Array.FindIndex(steps, 1, edge => AreTwins(edge, steps[0]));
        if (restart < 2)
        {
            return null;
        }

        var motions = new PoseList(graph.Dimension, edges.Measurements);
        Pose3 first = Pose3.Identity, second = Pose3.Identity;
        double driven = 0, furthest = 0;
        IEnumerable<(int First, int Second)> pairs = steps[..restart].Zip(steps[restart..]);
        foreach ((int one, int other) in pairs.TakeWhile(pair => AreTwins(pair.First, pair.Second)))
        {
            first *= motions[one];
            second *= motions[other];
            driven += motions[one].Position.Length;
            furthest = Math.Max(furthest, (first.Position - second.Position).Length);
        }

        return furthest > Drift * driven ? edges.Lines[steps[restart]] : null;

        bool AreTwins(int one, int other) => edges.From[one] == edges.From[other] && edges.To[one] == edges.To[other];
    }
}
