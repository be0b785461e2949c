using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Navigation;

internal enum TurnState
{
    /// <summary>No turn is under way.</summary>
    Ended,

    /// <summary>Coming to rest.</summary>
    Starting,

    Turning,

    /// <summary>Close to the aim, and settling on it.</summary>
    Finishing,
}

/// <summary>A turn on the spot, the shorter way round.</summary>
internal sealed class Turn(Robot robot)
{
    private const double RestSpeed = 0.01, FinishingAngle = 0.2;

    private double tolerance;

    public TurnState State { get; private set; }

    /// <summary>The heading to end with.</summary>
    public double Aim { get; private set; }

    /// <param name="aim">The aim, in radians.</param>
    /// <param name="within">How near to it the turn ends.</param>
    public void Begin(double aim, double within = 0.02)
    {
        Aim = aim;
        tolerance = within;
        State = TurnState.Starting;
    }

    /// <summary>Aims at the multiple of 90° nearest to so many quarter turns anticlockwise from a heading.</summary>
    public void BeginQuarters(double heading, int quarters) =>
        Begin(Angle.Wrap((Math.Round(heading / (Math.PI / 2)) + quarters) * Math.PI / 2));

    public void Cancel() => State = TurnState.Ended;

    public Twist Step(MotionFilter filter)
    {
        double error = Angle.Wrap(Aim - filter.Pose.Theta);
        (double speed, double turnRate) = filter.Twist;
        State = State switch
        {
            TurnState.Starting when Math.Abs(speed) < RestSpeed => TurnState.Turning,
            TurnState.Turning when Math.Abs(error) < FinishingAngle => TurnState.Finishing,
            TurnState.Finishing when Math.Abs(error) < tolerance && Math.Abs(turnRate) < 3 * robot.Gain * tolerance =>
                TurnState.Ended,
            _ => State,
        };
        return State is TurnState.Turning or TurnState.Finishing ? new Twist(0, robot.TurnRateFor(error)) : default;
    }
}
