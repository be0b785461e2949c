using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>The scans of one run.</summary>
/// <param name="Scans">The scans in the order in which they were taken.</param>
/// <param name="IsTimed">False when the source has no clock, and each scan's time is its number from 0.</param>
internal sealed record ScanLog(LidarScan[] Scans, bool IsTimed = true);
