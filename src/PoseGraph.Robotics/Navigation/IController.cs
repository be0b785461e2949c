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
/// <param name="Cloud">The new scan, or null between scans. The next one overwrites it.</param>
/// <param name="Seconds">The time since the step before.</param>
internal readonly record struct Senses(MotionFilter Filter, PointCloud? Cloud, double Seconds);

/// <summary>What drives a robot, simulated or real.</summary>
internal interface IController
{
    /// <summary>How its work ended, or null while it has work to do.</summary>
    Outcome? Conclusion { get; }

    /// <summary>How many points of a route it has stopped at, the start included.</summary>
    int Stops => 0;

    /// <summary>Is called for each reading of the odometry until there is a conclusion, and gives v and ω.</summary>
    Twist Step(in Senses senses);
}
