using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Navigation;

/// <summary>
/// Drives anticlockwise round a circle, as fast as the outer wheel allows, counting laps by the wheels.
/// </summary>
internal sealed class CircleDriver(Robot robot, double radius, double laps) : IController
{
    private double turned;

    public Outcome? Conclusion { get; private set; }

    public Twist Step(in Senses senses)
    {
        turned += senses.Filter.Twist.TurnRate * senses.Seconds;
        Conclusion = turned >= laps * Math.Tau ? Outcome.Reached : null;
        return new Twist(robot.TopSpeed.Speed, robot.TopSpeed.Speed / radius);
    }
}
