using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;
using PoseGraph.Model;

namespace PoseGraph.IO.Trajectories;

/// <summary>One pose of a trajectory as seen from another.</summary>
/// <param name="From">An index into the trajectory.</param>
/// <param name="To">Another.</param>
/// <param name="Motion">The second pose as seen from the first.</param>
/// <param name="Information">The upper triangle of its Ω, or null if the file gives none.</param>
/// <param name="Line">In the file.</param>
internal sealed record LoopClosure(int From, int To, Pose3 Motion, double[]? Information, int Line);

/// <summary>Reads the loop closures of a trajectory, from a graph's edges or from a table.</summary>
internal static class LoopReader
{
    /// <summary>Ends are ids, or places from 0 for poses without ids. In a table they may be times.</summary>
    public static LoopClosure[] Read(Stream stream, string name, TrajectoryFile file, Diagnostics diagnostics)
    {
        ReadOnlyMemory<byte> text = TextFile.Read(stream, name);
        return GraphReader.IsGraph(text.Span, name)
            ? FromGraph(GraphReader.Read(text, name, new ReadOptions(), diagnostics), file)
            : FromTable(Table.Of(text, name).RequireEvenRows(), file, diagnostics);
    }

    /// <summary>A whole graph may be given: its edges between neighbours are passed over.</summary>
    private static LoopClosure[] FromGraph(Graph graph, TrajectoryFile file)
    {
        EdgeSet edges = graph.Relative;
        RequireDimension(graph.Name, graph.Dimension, file);
        var motions = new PoseList(graph.Dimension, edges.Measurements);
        bool hasWeights = graph.HasOwnWeights && graph.Dimension == file.Path.Dimension;
        return
        [
            .. Enumerable.Range(0, edges.Count)
                .Select(edge => new LoopClosure(
                    PoseOf(graph.PoseIds[edges.From[edge]], file, graph.Name, edges.Lines[edge]),
                    PoseOf(graph.PoseIds[edges.To[edge]], file, graph.Name, edges.Lines[edge]),
                    motions[edge],
                    hasWeights ? edges.InformationOf(edge).ToArray() : null,
                    edges.Lines[edge]))
                .Where(loop => Math.Abs(loop.From - loop.To) > 1),
        ];
    }

    private static LoopClosure[] FromTable(Table table, TrajectoryFile file, Diagnostics diagnostics)
    {
        PoseList motions = PairTable.Motions(table, ends: 2, weights: 0, diagnostics);
        RequireDimension(table.Name, motions.Dimension, file);
        int[] ends = PairTable.Ends(table, PairTable.From, PairTable.To);
        TimedPath? timed = NamesTimes(table, ends, file.Path, diagnostics) ? new TimedPath(file.Path) : null;
        return [.. table.Rows.Select((row, index) =>
        {
            (int from, Pose3 fromEnd) = End(row, ends[0]);
            (int to, Pose3 toEnd) = End(row, ends[1]);
            return from != to
                ? new LoopClosure(from, to, fromEnd * motions[index] * toEnd.Inverse(), null, row.Line)
                : throw row.Fault("both ends of this loop are the same pose", "correct or delete it");
        })];

        // An end between two poses is given as seen from the nearer.
        (int Pose, Pose3 Seen) End(TableRow row, int column)
        {
            if (timed is null)
            {
                return (PoseOf(row.Id(column), file, table.Name, row.Line), Pose3.Identity);
            }

            double time = TimeIn(row, column);
            (int before, int after, double share) = timed.Covers(time, slack: 0.01)
                ? timed.Bracket(time)
                : throw row.Fault(
                    $"time {time} is outside {file.Name}, which runs from {timed.Start} to {timed.End} s",
                    "check that both are of one run");
            int pose = share <= 0.5 ? before : after;
            return (pose, file.Path.Poses[pose].Between(timed.At(time)));
        }
    }

    private static double TimeIn(TableRow row, int column) =>
        IsoTime.TryParse(row.Bytes(column), out double seconds) ? seconds : Epoch.ToSeconds([row.Number(column)])[0];

    /// <summary>The header decides, and otherwise the values. Whole numbers that could be either are ids.</summary>
    private static bool NamesTimes(Table table, int[] columns, Trajectory path, Diagnostics diagnostics)
    {
        string first = ColumnName.Key(table.Header?[columns[0]] ?? "");
        if (path.Times is null || first.Contains("id", StringComparison.Ordinal) || first is "i")
        {
            return false;
        }

        double highest = path.Ids?[^1] ?? (ulong)(path.Count - 1);
        double[] ends = [.. table.Rows.SelectMany(row => columns.Select(column => TimeIn(row, column)))];
        if (first.StartsWith('t') || first.Contains("time", StringComparison.Ordinal)
            || !Array.TrueForAll(ends, end => double.IsInteger(end) && (end <= highest || end < path.Times[0])))
        {
            return true;
        }

        bool timesDiffer = path.Times.Index().Any(pose => pose.Item != (path.Ids?[pose.Index] ?? (ulong)pose.Index));
        if (timesDiffer && ends.Min() >= path.Times[0] && ends.Max() <= path.Times[^1])
        {
            diagnostics.Warn(
                "ambiguous ends",
                table.Name,
                0,
                "the ends of the loops were read as pose numbers, but may be times",
                "name the first two columns id1,id2 or time1,time2 in a header");
        }

        return false;
    }

    /// <summary>A planar path that was saved as TUM or KITTI still takes planar loops.</summary>
    private static void RequireDimension(string name, int dimension, TrajectoryFile file)
    {
        Trajectory path = file.Path;
        if (dimension != path.Dimension
            && !(dimension == 2 && path.Poses.Spatial.ToArray().All(pose => pose.Rotation is { X: 0, Y: 0 })))
        {
            throw new InputException(
                name, 0, $"these loops are {dimension}D, and {file.Name} is {path.Dimension}D", "make both the same");
        }
    }

    private static int PoseOf(ulong id, TrajectoryFile file, string name, int line)
    {
        ulong[]? ids = file.Path.Ids;
        int pose = ids is not null ? Array.BinarySearch(ids, id) : id < (ulong)file.Path.Count ? (int)id : -1;
        return pose >= 0
            ? pose
            : throw new InputException(
                name,
                line,
                $"{file.Name} has no pose {id}",
                $"its poses are numbered from {ids?[0] ?? 0} to {ids?[^1] ?? (ulong)(file.Path.Count - 1)}");
    }
}
