using PoseGraph.IO.Graphs;
using PoseGraph.Mapping.Calibration;
using PoseGraph.Mapping.Grids;
using PoseGraph.Model;

namespace PoseGraph.Mapping;

/// <summary>What <see cref="Mapper"/> makes of a recording.</summary>
/// <param name="Path">The robot's pose at the time of every scan.</param>
/// <param name="Graph">The keyframes and the loops that were kept, with its optimum as its vertices.</param>
/// <param name="Kept">The keyframes' scans at those poses.</param>
/// <param name="RejectedLoops">How many loops were found but judged false.</param>
/// <param name="Doubts">Where the map may be wrong.</param>
internal sealed record LaserMap(Trajectory Path, Graph Graph, PosedScan[] Kept, int RejectedLoops, Doubt[] Doubts)
{
    /// <summary>The unit of length that was chosen, in metres.</summary>
    public required double Cell { get; init; }

    /// <summary>Null if the recording gave the lidar's mount, or has no odometry to compare with.</summary>
    public MountEstimate? Mount { get; init; }

    /// <summary>Whether the scans were corrected for the motion during each.</summary>
    public bool IsSweepCorrected { get; init; }

    /// <summary>The graph with a <c>ROBOTLASER1</c> record for each pose, to be saved.</summary>
    public Graph GraphWithScans() => Graph with
    {
        Scans = [.. Kept.Select((one, pose) => new LaserScan(pose, 0, RobotLaserWriter.Format(one.Scan, one.Robot)))],
    };
}
