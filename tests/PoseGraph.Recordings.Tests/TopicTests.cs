using PoseGraph.Geometry;
using PoseGraph.IO.Trajectories;

namespace PoseGraph.Recordings.Tests;

/// <summary>What the messages of a ROS recording mean, and how a topic is chosen.</summary>
public sealed class TopicTests : RecordingTest
{
    private static readonly Pose3 Tilted = new(new Point3(1, 2, 3), new Rotation3(0.6, 0, 0, 0.8));

    [Fact]
    public void SeveralTopicsOfPosesAreListedWithTheOption()
    {
        Recording recording = Open([.. Drive, Wire.Pose("/vicon", 5, Tilted)]);
        AssertRefused("/odom, /vicon; choose one, as in --topic", () => recording.ReadPath(null));
        AssertRefused("one of /odom, /vicon", () => recording.ReadPath("/scan"));
        Assert.Equal([1, 2, 3, 0.6, 0, 0, 0.8], recording.ReadPath("vicon").Path.Poses.Values);
    }

    [Fact]
    public void TheUsualScanTopicIsTakenAndTheOthersAreNamed()
    {
        Assert.Equal("/scan", Open([.. Drive, Wire.Scan("/rear", 101, 1)]).ReadScans(null, null).Topic);
        Assert.Contains("--scan-topic can choose /rear", Assert.Single(Diagnostics.Hints), StringComparison.Ordinal);
        AssertRefused(
            "/front, /rear", () => Open(Wire.Scan("/front", 1, 1), Wire.Scan("/rear", 1, 1)).ReadScans(null, null));
        AssertRefused("/camera (sensor_msgs/msg/Image)", () => Open(Drive[2]).ReadScans(null, null));
    }

    [Fact]
    public void MessagesAreOrderedByTheirStamps()
    {
        Recording recording = Open([.. Enumerable.Reverse(Drive)]);
        Assert.Equal(0, recording.ReadPath(null).Path.Poses.Planar[0].X);
        Assert.Equal(
            Enumerable.Range(0, 40).Select(step => 100.5 + step),
            recording.ReadScans(null, null).Scans.Select(recorded => recorded.Scan.Time));
    }

    [Fact]
    public void AMissingStampAndAPoseThatIsNotFiniteGetWarnings()
    {
        Recording recording =
            Open(Wire.Odometry("/odom", 0, default), Wire.Odometry("/odom", 1, new(double.NaN, 0, 0)));
        Assert.Equal(Wire.LogSeconds, Assert.Single(recording.ReadPath(null).Path.Times!), 1e-6);
        Assert.Equal(2, Diagnostics.Warnings.Count);
    }

    [Fact]
    public void RangesOutsideTheLimitsAreNoReturn() => Assert.Equal(
        [false, false, true, false, false, false],
        Open(Wire.Scan("/scan", 1, 0, 0.05f, 5, 10, float.NaN, float.NegativeInfinity))
            .ReadScans(null, null).Scans.Single().Scan.Ranges.Select(double.IsFinite));

    [Fact]
    public void TransformsGiveTheOdometryAndAMountThatIsUpsideDown()
    {
        var roll = new Rotation3(1, 0, 0, 0);
        Recording recording = Open(
            Wire.Transform(0, "base_link", "plate", new Pose2(0.2, 0, Math.PI / 2).Lift()),
            Wire.Transform(0, "plate", "laser", new Pose3(new Point3(0.1, 0, 0.3), roll)),
            Wire.Transform(1, "map", "odom", new Pose2(7, 7, 0).Lift()),
            Wire.Transform(2, "map", "odom", new Pose2(9, 7, 0).Lift()),
            Wire.Transform(1, "odom", "base_link", new Pose2(0, 0, 3).Lift()),
            Wire.Transform(2, "odom", "base_link", new Pose2(4, 0, -3).Lift()),
            Wire.Scan("/scan", 1.25, 2));
        ScanSource source = recording.ReadScans(null, null);
        (LidarScan scan, Pose2? odometry) = source.Scans.Single();
        Assert.Equal("/tf:odom.base_link", source.OdometryTopic);
        AssertNear(new Pose2(1, 0, 3 + (Math.Tau - 6) / 4), odometry!.Value);

        // The beam at −1 rad to the lidar is at +1 rad from above, from a lidar that faces the robot's left.
        Point2 hit = new Point2(0.2, 0.1) + Point2.FromPolar(2, Math.PI / 2 + 1);
        Assert.InRange((scan.Mount.ToWorld(scan.PointOf(0)) - hit).Length, 0, 1e-6);
        AssertNear(new Pose2(13, 7, -3), recording.ReadPath("/tf:map.base_link").Path.Poses.Planar[1]);
        AssertRefused("no transforms join", () => recording.ReadPath("/tf:map.moon"));
    }

    [Fact]
    public void OdometryOnAnotherClockIsLeftOutWithAWarning()
    {
        Assert.Null(Open(Drive[0], Wire.Scan("/scan", 5000, 1)).ReadScans(null, null).Scans.Single().Odometry);
        Assert.Contains("do not overlap", Warnings, StringComparison.Ordinal);
    }

    [Fact]
    public void TheLastPathIsTheWholePath()
    {
        Trajectory path =
            Open(Wire.Path((1, default)), Wire.Path((1, new(1, 0, 0)), (2, new(2, 0, 1)))).ReadPath(null).Path;
        Assert.Equal([1, 2], path.Times!);
        AssertNear(new Pose2(2, 0, 1), path.Poses.Planar[1]);
        Assert.Null(Open(Wire.Path((0, default), (0, default))).ReadPath(null).Path.Times);
    }

    [Theory]
    [InlineData("bag none")]
    [InlineData("mcap none")]
    public void FixesBecomeMetresFromTheFirst(string kind)
    {
        Recording recording = Open(
            Recorder.Record(kind, Wire.Fix(1, 0, 0, 10, 9), Wire.Fix(2, -1, 5, 5, 9), Wire.Fix(3, 2, 0, 10.001, 9)));
        GpsFix[] fixes = recording.ReadFixes(null).Fixes;
        Assert.Equal([1, 3], fixes.Select(fix => fix.Time));

        // A thousandth of a degree along the equator, whose radius is 6,378,137 m.
        Assert.Equal(111.32, fixes[1].Position.X, 0.01);
        Assert.Equal(new Point3(3, 3, 6), fixes[1].Sigma);
        Assert.NotNull(recording.ReadPath(null).Gps);
    }
}
