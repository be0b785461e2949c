using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Drives along a straight line to its end, and turns on the spot whenever it points too far off.</summary>
/// <param name="robot">What it drives.</param>
/// <param name="homes">Whether to steer at the very end when near it, at the price of arriving askew.</param>
internal sealed class LegDriver(Robot robot, bool homes = true)
{
    /// <summary>Heading errors, in radians, above which it aligns: at the start of a leg, and on the way.</summary>
    private const double AlignAngle = 0.1, RealignAngle = 0.45;

    private const double LeastLookAhead = 0.025;

    private readonly Turn turn = new(robot);
    private double direction;
    private bool isStarting;

    public Point2 End { get; private set; }

    public bool IsAligning => turn.State != TurnState.Ended;

    public void Begin(Segment leg)
    {
        Retarget(leg);
        turn.Cancel();
        isStarting = true;
    }

    /// <summary>Moves the line without stopping to align.</summary>
    public void Retarget(Segment leg)
    {
        End = leg.To;
        direction = leg.Span.Direction;
    }

    /// <summary>Where the end is from a point: X along the leg, and Y to its left.</summary>
    public Point2 Remaining(Point2 point) => (End - point).Rotated(-direction);

    /// <summary>
    /// Whether the robot has all but stopped within <paramref name="tolerance"/> of the end. If it is level with the
    /// end but beside it, a short leg to there begins.
    /// </summary>
    public bool HasArrived(MotionFilter filter, double tolerance)
    {
        Point2 position = filter.Pose.Position;
        Point2 remaining = Remaining(position);
        if (Math.Abs(remaining.X) > tolerance / 2 || Math.Abs(filter.Twist.Speed) > 2 * robot.Gain * tolerance)
        {
            return false;
        }

        if (remaining.Length > tolerance)
        {
            Begin(new Segment(position, End));
        }

        return remaining.Length <= tolerance;
    }

    public Twist Step(MotionFilter filter)
    {
        Pose2 pose = filter.Pose;
        Point2 remaining = Remaining(pose.Position);

        // Steering at a point this far ahead on the line brings the robot onto it with little overshoot.
        double lookAhead = 2 * robot.TopSpeed.Speed / robot.Gain;
        lookAhead = homes ? Math.Max(Math.Min(lookAhead, remaining.X), LeastLookAhead) : lookAhead;
        double aim = direction + Math.Atan(remaining.Y / lookAhead);
        double error = Angle.Wrap(aim - pose.Theta);
        if (!IsAligning && Math.Abs(error) > (isStarting ? AlignAngle : RealignAngle))
        {
            turn.Begin(aim);
        }

        isStarting = false;
        return IsAligning ? turn.Step(filter) : new Twist(robot.SpeedFor(remaining.X), robot.TurnRateFor(error));
    }
}
