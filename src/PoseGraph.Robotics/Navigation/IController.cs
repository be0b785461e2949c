using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Navigation;

/// <summary>How a run ended.</summary>
internal enum Outcome
{
    Reached,

    /// <summary>The controller believed that it had arrived, and was wrong by more than the tolerance.</summary>
    Missed,
    Collided,
    TimedOut,

    /// <summary>A wall follower came back to where it had been.</summary>
    Circling,

    /// <summary>Walls shut the goal off.</summary>
    NoWay,

    /// <summary>The search for a reflective panel was given up.</summary>
    NoPanel,
}

/// <summary>All that a controller learns in a cycle. Nothing in it leads to the true pose.</summary>
/// <param name="Filter">Follows the wheels; the controller may correct it.</param>
/// <param name="Scan">
/// Null between scans. It has 360 beams anticlockwise from straight ahead, and is overwritten by the next.
/// </param>
internal readonly record struct Senses(MotionFilter Filter, LidarScan? Scan);

/// <summary>What drives a robot, simulated or real.</summary>
internal interface IController
{
    /// <summary>Null while it has work to do.</summary>
    Outcome? Conclusion { get; }

    /// <summary>Is called every <see cref="Robot.Cycle"/> until there is a conclusion, and gives v and ω.</summary>
    Twist Step(in Senses senses);
}
