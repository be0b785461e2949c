using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;
using PoseGraph.Model;

namespace PoseGraph.IO.Trajectories;

/// <summary>Reads a path from any file that holds one. The format is told from the content.</summary>
internal static class TrajectoryReader
{
    /// <summary>
    /// At least one pose, by rising id or time where the file has them, and the graph if the file holds one. By default
    /// unknown records are skipped. The stream stays open.
    /// </summary>
    public static TrajectoryFile ReadFile(
        Stream stream,
        string name,
        Diagnostics diagnostics,
        ReadOptions? options = null,
        bool needsHeadings = true,
        TableReading? table = null)
    {
        ReadOnlyMemory<byte> text = TextFile.Read(stream, name);
        if (!GraphReader.IsGraph(text.Span, name))
        {
            return TrajectoryTable.ReadFile(
                Table.Of(text, name), table ?? new TableReading(), diagnostics, needsHeadings);
        }

        ReadOptions reading = options ?? new ReadOptions(SkipUnknown: true);
        Graph graph = GraphReader.Read(text, name, reading with { EdgesAreOptional = true }, diagnostics);
        return graph.PoseCount > 0
            ? new TrajectoryFile(
                name, new Trajectory(StoredEstimate.Of(graph).Poses, graph.PoseIds, ScanTimes.Of(graph)), graph)
            : throw new InputException(name, 0, "this graph has no poses", "check that this is the right file");
    }
}
