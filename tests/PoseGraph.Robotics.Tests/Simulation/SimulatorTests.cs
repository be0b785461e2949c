using System.Reflection;
using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Live;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Tests.Simulation;

public class SimulatorTests
{
    private static Arena WallAhead => new(Wall.Chain(new(1, -1), new(1, 1)));

    [Fact]
    public void ACommandActsLateAndWithinTheLimits()
    {
        var chassis = new Chassis(Rig.Flawless with { Latency = 0.1 }, default, seed: 1);
        double[] speeds =
            [.. Enumerable.Range(0, 50).Select(_ => chassis.Advance(new Twist(10, 0)).Left * 0.021 / 0.02)];
        Assert.All(
            speeds.Index(), step => Assert.Equal(Math.Clamp(0.01 * (step.Index - 4), 0, 0.16), step.Item, 1e-12));
        Assert.Equal(0.02 * speeds.Sum(), chassis.Pose.X, 1e-12);
    }

    [Fact]
    public void SlipSpreadsTheHeadingAsStated()
    {
        IEnumerable<double> headings = Enumerable.Range(0, 600).Select(seed =>
        {
            var chassis = new Chassis(Rig.Thymio, default, seed);
            while (chassis.Distance < 1)
            {
                chassis.Advance(new Twist(0.16, 0));
            }

            return chassis.Pose.Theta;
        });

        // Each wheel: 2 mm in 10 cm, ten times over, and 0.2% of the metre.
        double expected = Math.Sqrt(2 * (10 * 0.002 * 0.002 + 0.002 * 0.002)) / 0.108;
        Assert.Equal(expected, headings.StandardDeviation(), 0.1 * expected);
    }

    [Fact]
    public void RangesHaveTheStatedNoiseAndSomeAreLost()
    {
        var scanner = new Scanner(Rig.Thymio, WallAhead, seed: 1);
        double[] ranges = [.. Enumerable.Range(0, 3000).Select(_ => scanner.Scan(Pose2.Identity).Ranges[0])];
        Assert.Equal(1, ranges.Where(double.IsFinite).Mean(), 0.001);
        Assert.Equal(0.01, ranges.Where(double.IsFinite).StandardDeviation(), 0.0005);
        Assert.InRange(ranges.Count(double.IsInfinity), 15, 50);
    }

    [Theory]
    [InlineData(false, 1 - 0.055)]
    [InlineData(true, 0.4 - 0.055)]
    public void ARunEndsWhereTheRimTouches(bool hasBeacon, double expected)
    {
        Simulator simulator =
            Rig.Start(Rig.Flawless, new Arena(WallAhead.Walls, hasBeacon ? [new Beacon(new(0.5, 0), 0.1)] : []));
        Assert.Equal(Outcome.Collided, simulator.Drive(new Script(_ => new Twist(1, 0)), 60));
        Assert.InRange(simulator.Truth.X, expected, expected + 0.16 * Robot.Cycle);
    }

    [Fact]
    public void TheClearanceIsTheLeastOfTheWholePath()
    {
        Simulator simulator = Rig.Start(Rig.Thymio, WallAhead, records: true);
        Run run = simulator.Report(simulator.Drive(new Script(_ => new Twist(0.1, 0.25)), 40));
        Assert.Equal(Outcome.TimedOut, run.Outcome);
        Assert.Equal(run.Recording!.Truth.Min(pose => 1 - 0.055 - pose.X), run.Clearance, 1e-12);
    }

    [Fact]
    public void TheLoggedScansAreThoseThatThePilotGot()
    {
        var pilot = new Listener();
        Simulator simulator = Rig.Start(new(Rig.Thymio, Rig.SlowLidar), WallAhead, records: true);
        simulator.Drive(pilot, default, 2.2);
        Assert.Equal(10, pilot.Scans.Count);
        Assert.Equal(
            pilot.Scans.Select(scan => scan.Ranges), simulator.Recording!.Scans().Scans.Select(scan => scan.Ranges));
    }

    [Fact]
    public void ASlowLateScanIsBentAndThePilotStraightensIt()
    {
        var errors = new List<double>();
        Simulator simulator = Rig.Start(new(Rig.Flawless, Rig.SlowLidar), WallAhead, records: true);
        simulator.Drive(new Script(Look), 3);
        Assert.InRange(errors.Count, 500, 2000);
        Assert.InRange(errors.Max(), 0, 0.004);

        Recording run = simulator.Recording!;
        Assert.Contains(
            run.Scans().Scans,
            scan => scan.Points()
                .Any(point => Math.Abs(run.Truth[(int)Math.Round(50 * scan.Time)].ToWorld(point).X - 1) > 0.1));

        Twist Look(Senses senses)
        {
            ScanPoint[] points = senses.Cloud?.Points.ToArray() ?? [];
            errors.AddRange(points.Select(point => Math.Abs(simulator.Truth.ToWorld(point.Position).X - 1)));
            return new Twist(0.05, 1.5);
        }
    }

    [Fact]
    public void NoControllerCanReachTheSimulator()
    {
        const BindingFlags All =
            BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
        Assembly robotics = typeof(IController).Assembly;
        var reached = new HashSet<Type>();
        var waiting = new Queue<Type>(
            robotics.GetTypes().Where(type => type.IsAssignableTo(typeof(IController))).Append(typeof(Pilot)));
        while (waiting.TryDequeue(out Type? type))
        {
            if (reached.Add(type))
            {
                IEnumerable<Type> held = type.Assembly == robotics
                    ? type.GetFields(All).Select(field => field.FieldType)
                    : [];
                foreach (Type next in held.Concat(type.GenericTypeArguments).Append(type.GetElementType() ?? type))
                {
                    waiting.Enqueue(next);
                }
            }
        }

        Assert.Contains(typeof(MotionFilter), reached);
        Assert.DoesNotContain(
            reached, type => type.Namespace == typeof(Simulator).Namespace || type.IsAssignableTo(typeof(Delegate)));
    }

    [Fact]
    public void AWallFitFindsThePoseAndHowFarOffTheWallsAre()
    {
        var random = new RandomSource(1, RandomStream.World);
        var filter = new MotionFilter(default, new MotionNoise(), Matrix3.Diagonal(1e-2));
        var fit = new WallFit(noise: 0.001, displacement: 0.005);
        var truth = new Point3(0.03, -0.02, 0.01);
        for (int scan = 0; scan < 300; scan++)
        {
            for (int wall = 0; wall < 8; wall++)
            {
                Point2 normal = Point2.FromPolar(1, wall * Math.Tau / 8);
                double displacement = random.Gaussian(0.02);
                for (int place = -5; place <= 5; place++)
                {
                    Point2 arm = 0.1 * place * normal.Perpendicular - normal;
                    var gradient = new Point3(normal.X, normal.Y, arm.Cross(normal));
                    fit.Add(wall, arm, normal, displacement + gradient.Dot(filter.Pose.Minus(default) - truth));
                }
            }

            fit.Correct(filter, leastPoints: 3);
        }

        Assert.InRange((filter.Pose.Minus(default) - truth).Length, 0, 0.005);
        Assert.Equal(0.02, fit.Displacement, 0.004);
    }

    /// <summary>Drives in a circle and keeps the scans.</summary>
    private sealed class Listener : IPilot
    {
        public List<LidarScan> Scans { get; } = [];

        public Reply Receive(SensorMessage message)
        {
            Scans.AddRange(message is ScanMessage { Scan: var scan } ? [scan] : []);
            return new Reply(message.Time, new Twist(0.1, 0.5), default);
        }
    }
}
