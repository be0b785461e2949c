using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>All that a SLAM method may know of a run. Both lists are in order of time.</summary>
internal sealed record LandmarkLog(TwistReading[] Odometry, Sighting[] Sightings);

/// <summary>A measured velocity, which holds from <paramref name="Time"/> until the next reading.</summary>
/// <param name="Time">The time, in seconds.</param>
/// <param name="Twist">The velocity.</param>
internal readonly record struct TwistReading(double Time, Twist Twist);

/// <summary>A landmark as seen from the robot.</summary>
/// <param name="Time">The time, in seconds.</param>
/// <param name="Landmark">Its identity.</param>
/// <param name="Range">The range, in metres.</param>
/// <param name="Bearing">The direction in radians, anticlockwise from the heading.</param>
internal readonly record struct Sighting(double Time, ulong Landmark, double Range, double Bearing);

/// <summary>What really happened, as far as it is known. It only ever scores a result.</summary>
/// <param name="Path">Timed 2D poses.</param>
/// <param name="Landmarks">Positions by identity.</param>
internal sealed record SlamTruth(Trajectory? Path, IReadOnlyDictionary<ulong, Point2>? Landmarks);
