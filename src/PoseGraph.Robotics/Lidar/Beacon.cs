using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>An upright cylinder at a known place. Lengths are in metres.</summary>
internal readonly record struct Beacon(Point2 Centre, double Radius);
