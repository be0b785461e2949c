using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>A <c>PARAMS_SE2OFFSET</c> or <c>PARAMS_SE3OFFSET</c> record.</summary>
/// <param name="Id">In the id space of parameters.</param>
/// <param name="Value">One pose: the sensor as seen from the robot.</param>
internal sealed record SensorOffset(ulong Id, PoseList Value);
