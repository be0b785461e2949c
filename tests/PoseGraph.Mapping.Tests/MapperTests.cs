using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Recordings;

namespace PoseGraph.Mapping.Tests;

/// <summary>The whole mapper against a known truth.</summary>
public sealed class MapperTests
{
    [Theory]
    [InlineData(1, 1, true)]
    [InlineData(2, 1, false)]
    [InlineData(3, 0.15, true)]
    [InlineData(4, 4, true)]
    public void ARingOfAnySizeIsClosed(int seed, double scale, bool hasOdometry)
    {
        Scene scene = Scene.Ring(laps: 1.2, seed, scale);
        LaserMap map = Scene.Map(scene.Record(hasOdometry));
        Assert.InRange(scene.WorstError(map), 0, 0.08 * scale);
        Assert.InRange(map.Graph.LoopCount, 5, 1000);
        Assert.Empty(map.Doubts);
    }

    [Fact]
    public void ThreadsChangeNothing()
    {
        RecordedScan[] scans = Scene.Ring(laps: 1.3).Record();
        Assert.Equal(Scene.Map(scans).Path.Poses.Values, Scene.Map(scans, threads: 4).Path.Poses.Values);
    }

    [Fact]
    public void ABareCorridorKeepsItsLengthAndOmegaSaysWhichWayIsWeak()
    {
        Scene scene = Scene.Corridor();
        LaserMap map = Scene.Map(scene.Record());
        Assert.Equal(20, map.Path.Poses.Planar[^1].X, 0.2);
        Assert.Equal(0, map.Path.Poses.Planar[^1].Y, 0.05);
        ReadOnlySpan<double> omega = map.Graph.Relative.InformationOf(10);
        Assert.InRange(omega[3] / omega[0], 300, double.MaxValue);
        Assert.Empty(map.Doubts);
    }

    [Fact]
    public void ABareCorridorWithoutOdometryIsInDoubt() => Assert.Contains(
        Scene.Map(Scene.Corridor().Record(hasOdometry: false)).Doubts, doubt => doubt.Kind == DoubtKind.Unmeasured);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void ASlowSweepIsCorrectedWhicheverWayItRuns(int sweep)
    {
        Pose2[] weaving =
            Scene.Chain(Enumerable.Range(0, 100).Select(step => new Pose2(0.03, 0, 0.1 + 0.15 * Math.Sin(step / 8.0))));
        (Point2, Point2)[] room = [.. Scene.Box(new(-3, -3), new(4, 3.5)), .. Scene.Box(new(2.5, 2), new(3, 3))];
        var scene = new Scene(room, weaving) { Sweep = sweep };
        RecordedScan[] scans = scene.Record();
        LaserMap corrected = Scene.Map(scans);
        LaserMap bent = Scene.Map([.. scans.Select(scan => scan with { Scan = scan.Scan with { BeamInterval = 0 } })]);
        Assert.True(corrected.IsSweepCorrected);
        Assert.InRange(scene.WorstError(corrected), 0, Math.Min(0.02, scene.WorstError(bent) / 2));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AMountThatTheRecordingOmitsIsFound(bool isUpsideDown)
    {
        Scene scene = Scene.Ring(laps: 0.55) with { Mount = new Pose2(0.25, -0.1, 2) };
        int sign = isUpsideDown ? -1 : 1;
        RecordedScan[] scans = Array.ConvertAll(scene.Record(), recorded => recorded with
        {
            Scan = new LidarScan(
                recorded.Scan.Time,
                sign * recorded.Scan.FirstAngle,
                sign * recorded.Scan.AngleStep,
                recorded.Scan.Ranges),
        });
        LaserMap map = Scene.Map(scans, hasMount: false);
        Assert.Equal(isUpsideDown, map.Mount!.IsUpsideDown);
        Assert.InRange(map.Mount.Pose.Minus(scene.Mount).Length, 0, 0.04);
    }

    [Fact]
    public void OdometryThatStallsOrIsResetIsOutvoted()
    {
        Scene scene = Scene.Ring(laps: 0.5, turn: 0.25);
        RecordedScan[] scans = scene.Record();
        Pose2 stalled = scans[119].Odometry!.Value;
        Pose2 reset = scans[160].Odometry!.Value;
        for (int scan = 120; scan < scans.Length; scan++)
        {
            Pose2 own = scans[scan].Odometry!.Value;
            scans[scan] = scans[scan] with { Odometry = scan < 126 ? stalled : scan < 160 ? own : reset.Between(own) };
        }

        Assert.InRange(scene.WorstError(Scene.Map(scans)), 0, 0.08);
    }

    [Fact]
    public void ARobotThatIsCarriedBackIsFoundAgain()
    {
        Scene ring = Scene.Ring(laps: 0.7);
        Scene scene = ring with { Truth = [.. ring.Truth, .. ring.Truth[125..]] };
        RecordedScan[] first = ring.Record();
        LaserMap map = Scene.Map([.. first, .. first[125..].Select(again => again with
        {
            Scan = again.Scan with { Time = again.Scan.Time + first[^1].Scan.Time - first[124].Scan.Time },
            Odometry = first[125].Odometry!.Value.Between(again.Odometry!.Value),
        })]);
        Assert.InRange(scene.WorstError(map), 0, 0.1);
    }

    [Fact]
    public void AGapInTheScansIsCrossedByOdometry()
    {
        Scene whole = Scene.Ring(laps: 0.25);
        RecordedScan[] scans = whole.Record();
        Assert.Equal(whole.Truth[^1].X, Scene.Map([.. scans[..30], .. scans[70..]]).Path.Poses.Planar[^1].X, 0.1);
    }

    [Fact]
    public void ABlindStretchIsNamedAndBridgedByOdometry()
    {
        Scene scene = Scene.Ring(laps: 0.25);
        RecordedScan[] scans = scene.Record();
        Array.ForEach(scans[40..50], recorded => Array.Fill(recorded.Scan.Ranges, double.PositiveInfinity));
        LaserMap map = Scene.Map(scans);
        Assert.Equal(new Doubt(DoubtKind.Lost, 40, 49), Assert.Single(map.Doubts));
        Assert.InRange(scene.WorstError(map), 0, 0.08);
    }

    [Fact]
    public void OneScanIsAMapAndNoReturnsAreRefused()
    {
        RecordedScan[] scans = Scene.Ring(laps: 0).Record();
        Assert.Equal(1, Scene.Map(scans).Path.Count);
        Array.Fill(scans[0].Scan.Ranges, double.PositiveInfinity);
        Assert.Throws<InputException>(() => Scene.Map(scans));
    }
}
