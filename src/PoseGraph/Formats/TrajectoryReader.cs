using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Formats;

/// <summary>Reads a path from any file that holds one. The format is told from the content.</summary>
internal static class TrajectoryReader
{
    /// <summary>At least one pose, by rising id or time where the file has them. The stream stays open.</summary>
    public static Trajectory Read(Stream stream, string name, Diagnostics diagnostics) =>
        TrajectoryTable.Read(Table.Read(stream, name), diagnostics);
}
