using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;

namespace PoseGraph.Robotics.Simulation;

/// <summary>How one run went, judged by the truth. Lengths are in metres.</summary>
/// <param name="Seed">Gives this run again.</param>
/// <param name="Outcome">How it ended.</param>
/// <param name="Seconds">The simulated time that it took.</param>
/// <param name="Distance">The distance driven.</param>
/// <param name="Clearance">The least gap between the robot's rim and anything solid, up to 1 m.</param>
/// <param name="PoseError">The root mean square distance between the estimated position and the true one.</param>
/// <param name="End">The last true pose.</param>
internal sealed record Run(
    int Seed, Outcome Outcome, double Seconds, double Distance, double Clearance, double PoseError, Pose2 End)
{
    /// <summary>
    /// The distance from the docking spot, or the largest at any waypoint, where the robot got so far.
    /// </summary>
    public double? PositionError { get; init; }

    /// <summary>The angle from the docking heading, in radians and without sign.</summary>
    public double? HeadingError { get; init; }

    /// <summary>How many boxes that were not on the map stood on the route.</summary>
    public int Obstacles { get; init; }

    /// <summary>Every cycle of the run, or null if it was not recorded.</summary>
    public Recording? Recording { get; init; }

    /// <summary>What the robot was to reach: waypoints in order, goal cells' centres or a docking spot.</summary>
    public Point2[] Targets { get; init; } = [];
}
