using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Live;

/// <summary>Turns odometry of any kind, and a gyroscope if there is one, into a velocity for each interval.</summary>
/// <param name="robot">Gives the wheels' sizes.</param>
/// <param name="ticksPerTurn">The ticks in one turn of a wheel.</param>
internal sealed class Odometer(Robot robot, double ticksPerTurn)
{
    /// <summary>Below these, in m/s and rad/s, the wheels stand still, and the gyroscope reads its own bias.</summary>
    private const double RestSpeed = 1e-3, RestTurnRate = 1e-2;

    /// <summary>The bias is the mean of at most this many readings at rest.</summary>
    private const int BiasMemory = 200;

    private double gyroscopeSum;
    private int gyroscopeCount;
    private double bias;
    private int biasCount;

    /// <summary>The latest odometry, or null before the first.</summary>
    public SensorMessage? Latest { get; private set; }

    public void Add(ImuMessage message)
    {
        gyroscopeSum += message.TurnRate;
        gyroscopeCount++;
    }

    /// <summary>
    /// The mean velocity since the message before. It is null unless that was earlier and of this kind.
    /// </summary>
    public Twist? Advance(SensorMessage message)
    {
        double seconds = message.Time - (Latest?.Time ?? message.Time);
        Twist? travel = (Latest, message) switch
        {
            (VelocityMessage, VelocityMessage now) => seconds * now.Twist,
            (PoseMessage before, PoseMessage now) => TravelOf(before.Pose.Between(now.Pose)),
            (TicksMessage before, TicksMessage now) => robot.Drive.TwistOf(
                new WheelPair(Turned(before.Ticks.Left, now.Ticks.Left), Turned(before.Ticks.Right, now.Ticks.Right))),
            _ => null,
        };
        Latest = message;
        return seconds > 0 ? 1 / seconds * travel : null;
    }

    /// <summary>The gyroscope's mean turn rate since the last call, or null if it has nothing to add.</summary>
    public double? TakeTurnRate(Twist wheels)
    {
        double? measured = gyroscopeCount > 0 ? gyroscopeSum / gyroscopeCount : null;
        gyroscopeSum = 0;
        gyroscopeCount = 0;
        if (measured is { } rate && Math.Abs(wheels.Speed) < RestSpeed && Math.Abs(wheels.TurnRate) < RestTurnRate)
        {
            biasCount = Math.Min(biasCount + 1, BiasMemory);
            bias += (rate - bias) / biasCount;
            return null;
        }

        return measured - bias;
    }

    private static Twist TravelOf(Pose2 move) => new(move.Position.Rotated(-move.Theta / 2).X, move.Theta);

    /// <summary>A counter of 16 or 32 bits may wrap between two readings.</summary>
    private double Turned(double before, double now)
    {
        double change = Math.IEEERemainder(now - before, 1L << 32);
        bool wraps16 = Math.Max(Math.Abs(before), Math.Abs(now)) < 1 << 16;
        return Math.Tau / ticksPerTurn * (wraps16 ? Math.IEEERemainder(change, 1 << 16) : change);
    }
}
