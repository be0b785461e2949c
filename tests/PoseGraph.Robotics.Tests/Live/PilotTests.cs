using PoseGraph.Geometry;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Tests.Simulation;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Tests.Live;

public class PilotTests
{
    private static readonly Twist Ahead = new(0.1, 0);

    private static ScanMessage ScanAt(double time) => new(new LidarScan(time, 0, Math.Tau / 3, [1, 1, 1]));

    [Theory]
    [InlineData("velocity")]
    [InlineData("pose")]
    [InlineData("ticks")]
    public void EachKindOfOdometryGivesTheSameArc(string kind)
    {
        var twist = new Twist(0.1, 0.5);
        Pilot pilot = NewPilot();
        Reply reply = default;
        foreach (double time in Enumerable.Range(0, 61).Select(step => step / 30.0))
        {
            // The counters are of 16 bits, and both wrap.
            WheelPair ticks = 4096 / Math.Tau * time * Rig.Thymio.Drive.SpeedsFor(twist);
            reply = pilot.Receive(kind switch
            {
                "velocity" => new VelocityMessage(time, twist),
                "pose" => new PoseMessage(time, new Pose2(5, 6, 3) * twist.Arc(time)),
                _ => new TicksMessage(time, new((ticks.Left + 65000) % 65536, (ticks.Right + 65000) % 65536)),
            });
        }

        Assert.InRange(reply.Estimate.Minus(twist.Arc(2)).Length, 0, 1e-3);
    }

    [Fact]
    public void AGyroscopeOutvotesSlippingWheelsOnceItsBiasIsKnown()
    {
        const double Bias = 0.05;
        Pilot pilot = NewPilot();
        Reply reply = default;
        for (int cycle = 0; cycle <= 100; cycle++)
        {
            pilot.Receive(new ImuMessage(cycle / 50.0, Bias));
            reply = pilot.Receive(new VelocityMessage(cycle / 50.0, cycle > 50 ? new Twist(0.1, 0.3) : default));
        }

        Assert.Equal(0, reply.Estimate.Theta, 0.02);
    }

    [Theory]
    [InlineData("silent", "no new scan")]
    [InlineData("frozen", "no new scan|stale")]
    [InlineData("stale", "stale")]
    [InlineData("no odometry", "no odometry")]
    [InlineData("backwards", "backwards")]
    [InlineData("jump", "jumped")]
    public void AFaultStopsTheRobotUntilTheSensorsAreBack(string fault, string words)
    {
        Pilot pilot = NewPilot();
        Assert.Equal(Ahead, Feed(pilot, 0).Command);
        IEnumerable<double> later = Enumerable.Range(10, 10).Select(step => step / 10.0);
        IEnumerable<SensorMessage> messages = fault switch
        {
            "silent" => later.Select(time => new VelocityMessage(time, Ahead)),
            "frozen" => later.SelectMany(time => new SensorMessage[] { ScanAt(0.9), new VelocityMessage(time, Ahead) }),
            "stale" => [ScanAt(-1)],
            "no odometry" => later.Select(ScanAt),
            "backwards" => [new VelocityMessage(0.5, Ahead)],
            _ => [new VelocityMessage(1, new Twist(50, 0))],
        };
        Reply reply = messages.Select(pilot.Receive).ToList()[^1];
        Assert.Equal(default, reply.Command);
        Assert.Matches(words, reply.Reason);
        Assert.Equal((Ahead, null), Feed(pilot, 2) is var resumed ? (resumed.Command, resumed.Reason) : default);
    }

    private static Pilot NewPilot() => new(Rig.Thymio, new Script(_ => Ahead), Pose2.Identity);

    /// <summary>Sends a second of good messages, and returns the last reply.</summary>
    private static Reply Feed(Pilot pilot, double start) => Enumerable.Range(0, 10).Select(step => start + step / 10.0)
        .SelectMany(time => new SensorMessage[] { ScanAt(time), new VelocityMessage(time, Ahead) })
        .Select(pilot.Receive).ToList()[^1];
}
