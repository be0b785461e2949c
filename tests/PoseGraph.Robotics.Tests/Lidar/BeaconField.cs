using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;

namespace PoseGraph.Robotics.Tests.Lidar;

/// <summary>A hundred beacons on a square of 15 m, each off its place in a grid, and a drive along one aisle.</summary>
internal static class BeaconField
{
    public static Beacon[] Beacons(double unevenness = 0.8)
    {
        var random = new Random(1);
        return CylinderScene.Cylinders(
        [
            .. Enumerable.Range(0, 100).Select(index =>
                1.5 * new Point2(index % 10, index / 10)
                + unevenness * new Point2(random.NextDouble(), random.NextDouble())),
        ]);
    }

    public static Pose2 PoseAt(int scan) => new(7 + 5 * Math.Sin(scan / 100.0), 7.15, scan / 30.0);
}
