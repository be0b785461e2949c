using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Tests.Simulation;

public class TourTests
{
    private readonly Arena course = new(WallList.Read(Rig.Sample("course/walls.csv")));
    private readonly PointList route = PointList.Read(Rig.Sample("course/route.csv"));

    [Fact]
    public void TheTightestLegPassesAt61MillimetresUntilItIsBent()
    {
        Assert.Equal(0.061, Tightest(route.Points), 0.0005);
        Waypoint[] plan = RoutePlanner.SteerClear(route.Points, course, 0.055);
        Assert.InRange(Tightest([.. plan.Select(waypoint => waypoint.Point)]), 0.08, 0.1);
        Assert.Equal(route.Points, plan.Where(waypoint => waypoint.IsStop).Select(waypoint => waypoint.Point));

        double Tightest(Point2[] points) => Segment.Chain(points).Min(leg => course.PassageOf(leg).Clearance);
    }

    [Fact]
    public void TheCourseIsTouredWithTheLidarAndNotWithout()
    {
        var tour = new Tour(Rig.Thymio, course, route.Points, 0.01);
        Run[] runs = [.. Enumerable.Range(1, 10).Select(seed => tour.Drive(seed, usesLidar: true, records: true))];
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
            () => RoutePlanner.Check(PointList.Read(Rig.TableOf(points)), course, "w", 0.055)).Message);
}
