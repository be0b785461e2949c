using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Fusing;

/// <summary>What the user knows of the rig.</summary>
/// <param name="LeverArm">The antenna in the frame of the poses, in metres.</param>
/// <param name="TimeOffset">The seconds to add to the trajectory's times to get those of the GPS log.</param>
/// <param name="Threads">Null for all. The result is the same.</param>
internal sealed record FuseSettings(Point3 LeverArm = default, double TimeOffset = 0, int? Threads = null);
