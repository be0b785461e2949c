using System.Reflection;
using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Mazes;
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
        double[] ranges = [.. Enumerable.Range(0, 3000).Select(_ => scanner.Scan(default).Ranges[0])];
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
    public void TheLoggedScansAreThoseThatTheControllerGot()
    {
        var seen = new List<double[]>();
        Simulator simulator = Rig.Start(Rig.Thymio, WallAhead, records: true);
        simulator.Drive(new Script(Look), 2.1);
        Assert.Equal(11, seen.Count);
        Assert.Equal(seen, simulator.Recording!.Scans().Scans.Select(scan => scan.Ranges));

        Twist Look(Senses senses)
        {
            seen.AddRange(senses.Scan is { } scan ? [[.. scan.Ranges]] : []);
            return new Twist(0.1, 0.5);
        }
    }

    [Fact]
    public void NoStepAllocates()
    {
        Maze maze = MazeGenerator.Generate(new MazeGrid(12, 12, 0.7, 0.02), 0, seed: 1);
        Simulator simulator = Rig.Start(Rig.Thymio, new Arena(maze.Walls), new Pose2(0.35, 0.35, 0));
        var runner = new MazeRunner(Rig.Thymio, maze.Grid, maze.Goals, MazeStrategy.Left);
        simulator.Drive(runner, 20);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Outcome outcome = simulator.Drive(runner, 100);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
        Assert.Equal(Outcome.TimedOut, outcome);
    }

    [Fact]
    public void NoControllerCanReachTheSimulator()
    {
        const BindingFlags All =
            BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
        Assembly robotics = typeof(IController).Assembly;
        var reached = new HashSet<Type>();
        var waiting = new Queue<Type>(
            robotics.GetTypes().Where(type => type.IsAssignableTo(typeof(IController))).Append(typeof(Senses)));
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
    public void AWallFitCorrectsAsItsPointsWouldOneByOne()
    {
        var random = new RandomSource(1, RandomStream.World);
        MotionFilter summed = Uncertain(), single = Uncertain();
        WallFit fit = default;
        for (int point = 0; point < 30; point++)
        {
            Point2 arm = new(random.Within(2), random.Within(2)), normal = Point2.FromPolar(1, random.Within(3));
            (double offset, Point3 gradient) =
                (random.Within(0.05), new Point3(normal.X, normal.Y, normal.Dot(arm.Perpendicular)));
            fit.Add(arm, normal, offset);
            single.CorrectAlong(gradient, -offset - gradient.Dot(single.Pose.Minus(default)), 0.01);
        }

        fit.Correct(summed, 0.01);
        Assert.InRange(summed.Pose.Minus(single.Pose).Length, 0, 1e-8);
        Assert.Equal(single.PoseCovariance.Trace, summed.PoseCovariance.Trace, 1e-10);

        static MotionFilter Uncertain() => new(default, new MotionNoise(), Matrix3.Diagonal(1e-4));
    }
}
