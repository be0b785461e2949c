namespace PoseGraph.Robotics.Wheels;

/// <summary>The robots that <c>--robot</c> names.</summary>
internal enum RobotModel
{
    /// <summary>Thymio II.</summary>
    Thymio,

    /// <summary>TurtleBot3 Burger.</summary>
    Turtlebot,
}
