using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Tests.Simulation;

public class TourTests
{
    private readonly Arena course = new(WallList.Read(Rig.Sample("course/walls.csv")));
    private readonly PointList route = PointList.Read(Rig.Sample("course/route.csv"));

    [Fact]
    public void AMapThatIsOffAndABoxThatIsNotOnItAreCopedWith()
    {
        var robot = new SimulatedRobot(Rig.Thymio, Rig.SlowLidar);
        var tour = new Tour(robot, course, route.Points, 0.07) { MapError = 0.03, Obstacles = 1 };
        Run[] runs = [.. Enumerable.Range(1, 4).Select(seed => tour.Drive(seed, usesLidar: true))];
        Rig.AssertArrive(runs);
        Assert.All(runs, run => Assert.Equal(1, run.Obstacles));
    }

    [Fact]
    public void ThePoseIsTruerThanTheMap()
    {
        var tour = new Tour(Rig.Thymio, course, route.Points, 0.025) { MapError = 0.04 };
        Run[] runs = [.. Enumerable.Range(1, 4).Select(seed => tour.Drive(seed, usesLidar: true))];
        Rig.AssertArrive(runs);
        Assert.InRange(runs.Average(run => run.PoseError), 0, 0.008);
    }

    [Fact]
    public void ALineIsFoundBehindABoxThatHasMorePoints()
    {
        // The box is 5 cm in front of the wall y = 0.01 + 0.1 x, and its beams are ten times as dense.
        List<LineSample> samples =
        [
            .. Enumerable.Range(0, 40).Select(beam => new LineSample(new(0.002 * beam, 0.06), 1e-5, 0, 0.002)),
            .. Enumerable.Range(5, 25)
                .Select(beam => new LineSample(new(0.02 * beam, 0.01 + 0.002 * beam), 1e-5, 0, 0.02)),
        ];
        LineFit line = LineFit.Consensus(samples)!.Value;
        Assert.Equal(0.1, line.Slope, 1e-9);
        Assert.Equal(0.01, line.Mean.Y - 0.1 * line.Mean.X, 1e-9);
        Assert.Equal(0.5, line.Stretch, 1e-9);
    }

    [Fact]
    public void SmoothingForANoisyLidarKeepsACorner()
    {
        var corner = new Point2(0.05, 0.05);
        var world = new Arena(Wall.Chain(new(0.05, 1), corner, new(1, 0.05)));
        var obstacles = new ObstacleMap(new Arena([]), noise: 0.03);
        LidarScan scan = new Scanner(Rig.Thymio with { LidarNoise = 0 }, world, 1).Scan(Pose2.Identity);
        obstacles.Update(Pose2.Identity, PointCloud.AtRest(scan));
        Assert.Equal(corner.Length, obstacles.ClearanceOf(default, limit: 1), 0.003);
    }

    [Fact]
    public void ARobotThatHasDriftedOffItsLegBrakesForTheWall()
    {
        Robot robot = Rig.Thymio;
        var world = new Arena(Wall.Chain(new(-2, 0.07), new(2, 0.07)));
        var follower = new RouteFollower(robot, [new(0, 0), new(1.5, 0)], new Arena([]));
        var cloud = PointCloud.AtRest(new Scanner(robot with { LidarNoise = 0 }, world, 1).Scan(Pose2.Identity));
        double SpeedAt(Pose2 pose, PointCloud? seen = null) =>
            follower.Step(new Senses(new MotionFilter(pose, robot.FilterNoise), seen, Robot.Cycle)).Speed;

        Assert.Equal(robot.TopSpeed.Speed, SpeedAt(Pose2.Identity, cloud));
        Assert.Equal(0, SpeedAt(new Pose2(0.1, 0.012, 0.2)));
    }

    [Theory]
    [InlineData(0.2, "Reached")]
    [InlineData(0.8, "NoWay")]
    public void AWallThatIsNotOnTheMapIsDrivenRoundIfItCanBe(double end, string outcome)
    {
        Wall[] room = [.. Wall.Chain(new(-1, -0.8), new(2, -0.8), new(2, 0.8), new(-1, 0.8), new(-1, -0.8))];
        var world = new Arena([.. room, .. Wall.Chain(new(0.5, -0.8), new(0.5, end))]);
        var tour = new Tour(Rig.Named("Turtlebot"), world, [new(0, 0), new(1.2, 0)], 0.02) { Map = new Arena(room) };
        Assert.Equal(outcome, tour.Drive(1, usesLidar: true).Outcome.ToString());
    }

    [Fact]
    public void TheCourseIsTouredWithTheLidarAndNotWithout()
    {
        var tour = new Tour(Rig.Thymio, course, route.Points, 0.01);
        Run[] runs = [.. Enumerable.Range(1, 5).Select(seed => tour.Drive(seed, usesLidar: true, records: true))];
        Rig.AssertArrive(runs);
        Assert.All(runs, run => Assert.All(
            route.Points,
            point => Assert.InRange(run.Recording!.Truth.Min(pose => (pose.Position - point).Length), 0, 0.01)));
        Assert.DoesNotContain(Outcome.Reached, runs.Select(run => tour.Drive(run.Seed, usesLidar: false).Outcome));
    }

    [Fact]
    public void StoppingOutsideTheToleranceIsAMiss() =>
        Assert.Equal(
            Outcome.Missed, new Tour(Rig.Thymio, course, route.Points, 0.0005).Drive(1, usesLidar: true).Outcome);

    [Fact]
    public void RepeatedPointsTinyLegsAndReversalsAreDriven()
    {
        Point2[] points =
        [
            new(-0.5, 0.125), new(-0.5, 0.125), new(-0.2, 0.125), new(-0.2, 0.125), new(-0.2, 0.131), new(-0.6, 0.125),
        ];
        Rig.AssertArrive(
            Enumerable.Range(1, 5)
                .Select(seed => new Tour(Rig.Thymio, course, points, 0.01).Drive(seed, usesLidar: true)));
    }

    [Theory]
    [InlineData(
        "-0.15,0.125\n-0.15,0.9\n0.574,0.574",
        "in.csv:2: point 2 (-0.15, 0.9) lies outside the walls: leg 1-2 crosses")]
    [InlineData(
        "-0.15,0.125\n-0.15,0.4\n0.15,0.4",
        "in.csv:3: a robot of radius 55 mm cannot drive this route: leg 2-3 crosses the wall at w:13;")]
    [InlineData("0.134,-0.54\n-0.083,-0.54", "leg 1-2 passes 40 mm from the wall at w:13;")]
    [InlineData("-0.15,0.125", "a route needs a start and at least one more point")]
    public void ALegThatCannotBeDrivenIsNamed(string points, string message) => Assert.Contains(
        message,
        Assert.Throws<InputException>(
            () => RouteCheck.Check(PointList.Read(Rig.TableOf(points)), course, "w", 0.055)).Message);
}
