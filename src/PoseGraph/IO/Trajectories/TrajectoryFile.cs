using PoseGraph.Model;

namespace PoseGraph.IO.Trajectories;

/// <summary>What <see cref="TrajectoryReader"/> found in a file.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Path">For a graph, its <see cref="StoredEstimate"/>.</param>
/// <param name="Graph">Null for a table of poses.</param>
internal sealed record TrajectoryFile(string Name, Trajectory Path, Graph? Graph = null)
{
    /// <summary>The file has the form of a landmark map, so its order is not that of a drive.</summary>
    public bool HoldsLandmarks { get; init; }

    /// <summary>The fixes that the path was made from, if the file holds latitudes and longitudes.</summary>
    public GpsLog? Gps { get; init; }

    /// <summary>The topic that the user chose, if the file is a recording.</summary>
    public string? Topic { get; init; }
}
