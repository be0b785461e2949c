using PoseGraph.Geometry;
using PoseGraph.Mapping.Matching;
using PoseGraph.Recordings;

namespace PoseGraph.Mapping.Tracking;

/// <summary>A scan that is kept, and becomes a pose of the graph.</summary>
/// <param name="Index">Its place among all the scans.</param>
/// <param name="Recorded">The scan.</param>
/// <param name="Cloud">Its points.</param>
/// <param name="Pose">Its pose by tracking alone, before any loop is closed.</param>
/// <param name="Step">Its pose as seen from the keyframe before.</param>
internal sealed record Keyframe(int Index, RecordedScan Recorded, PointCloud Cloud, Pose2 Pose, UncertainPose Step)
{
    /// <summary>Whether nothing ties it to the keyframe before, so that the two must not share a local map.</summary>
    public bool IsCutOff(double cell) => Symmetric2.PositionBlock(Step.Covariance).Trace > 1000 * cell * cell;
}
