using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Tests.Simulation;

public class RayCasterTests
{
    [Fact]
    public void RangesAgreeWithMarchingAlongEachBeam()
    {
        var random = new RandomSource(3, RandomStream.World);
        Point2 Anywhere() => new(random.Within(4), random.Within(4));
        var arena = new Arena(
            Enumerable.Range(0, 12).Select(index => new Wall(new Segment(Anywhere(), Anywhere()), index % 2 * 0.1)),
            [new Beacon(Anywhere(), 0.3), new Beacon(Anywhere(), 0.05)]);
        var caster = new RayCaster(arena, 3);
        Point2 place = default;
        for (int scan = 0; scan < 20; scan++)
        {
            // Short moves reuse the list of nearby faces, and long ones renew it.
            place = scan % 4 == 0 ? Anywhere() : place + 0.05 * Anywhere();
            var pose = new Pose2(place, random.Within(Math.PI));
            caster.Cast(pose);
            for (int beam = 0; beam < 360 && arena.ClearanceAt(place) > 0; beam += 7)
            {
                double range = 0;
                for (double step = 1; step > 1e-10 && range < 3; range += step)
                {
                    step = arena.ClearanceAt(pose.ToWorld(Point2.FromPolar(range, double.DegreesToRadians(beam))));
                }

                Assert.Equal(Math.Min(range, 3), Math.Min(caster.RangeOf(beam), 3), 1e-6);
            }
        }
    }

    [Fact]
    public void NoBeamSlipsThroughACorner()
    {
        var room = new Arena(Wall.Chain(new(-1, -1), new(1, -1), new(1, 1), new(-1, 1), new(-1, -1)));
        var caster = new RayCaster(room, 5);
        caster.Cast(Pose2.Identity);
        Assert.All([45, 135, 225, 315], beam => Assert.Equal(Math.Sqrt(2), caster.RangeOf(beam), 1e-12));
        Assert.True(room.Surrounds(default));
        Assert.False(room.Surrounds(new Point2(1.1, 0)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    public void APanelOnTheAxisOfAWallShows(double thickness)
    {
        var arena = new Arena(
        [
            new Wall(new Segment(new(1, -1), new(1, 1)), thickness),
            new Wall(new Segment(new(1, -0.1), new(1, 0.1)), IsReflective: true),
        ]);
        var caster = new RayCaster(arena, 5);
        caster.Cast(Pose2.Identity);
        Assert.Equal((1, 0), (arena.Faces[caster.FaceOf(0)].Wall, arena.Faces[caster.FaceOf(30)].Wall));
    }
}
