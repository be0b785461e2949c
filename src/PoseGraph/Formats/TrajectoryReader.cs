using PoseGraph.Geometry;
using PoseGraph.Graphs;
using PoseGraph.Input;

namespace PoseGraph.Formats;

/// <summary>Reads a path from any file that holds one. The format is told from the content.</summary>
internal static class TrajectoryReader
{
    /// <summary>At least one pose, by rising id or time where the file has them. The stream stays open.</summary>
    public static Trajectory Read(Stream stream, string name, Diagnostics diagnostics)
    {
        ReadOnlyMemory<byte> text = TextFile.Read(stream, name);
        if (!GraphReader.IsGraph(text.Span, name))
        {
            return TrajectoryTable.Read(Table.Of(text, name), diagnostics);
        }

        Graph graph = GraphReader.Read(text, name, new ReadOptions(SkipUnknown: true, EdgesAreOptional: true), diagnostics);
        return new Trajectory(StoredEstimate.Of(graph).Poses, graph.PoseIds);
    }
}
