using PoseGraph.Geometry;

namespace PoseGraph.Recordings;

/// <summary>A scan, and where the robot believed itself to be when it began.</summary>
/// <param name="Scan">The scan, with the lidar's mount.</param>
/// <param name="Odometry">The robot's pose in the odometry's frame, or null where the recording has none.</param>
internal readonly record struct RecordedScan(LidarScan Scan, Pose2? Odometry);
