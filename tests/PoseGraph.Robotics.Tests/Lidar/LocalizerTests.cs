using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Robotics.Tests.Lidar;

public sealed class LocalizerTests
{
    private static readonly Beacon[] Uneven = CylinderScene.Uneven, Corners = CylinderScene.Corners;
    private static readonly LocalizerOptions Contest = LocalizerOptions.ForContest(Corners);
    private readonly CylinderScene scene = new(seed: 1);

    [Theory]
    [InlineData(0.3, 0)]
    [InlineData(3, 0.001)]
    [InlineData(1, 2)]
    public void ACentreIsFoundAtAnyRangeAndAcrossTheSeam(double range, double bearing)
    {
        Point2 centre = Point2.FromPolar(range, bearing);
        Candidate seen =
            Assert.Single(new BeaconDetector(Uneven, Contest).Find(scene.Scan(default, [new Beacon(centre, 0.05)])));
        Assert.InRange((seen.Centre - centre).Length, 0, 0.008);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AHundredBeaconsGiveTheRightFixes(bool tracks)
    {
        Beacon[] beacons = BeaconField.Beacons();
        var field = new CylinderScene(seed: 1);
        var localizer = new Localizer(beacons, new LocalizerOptions { Tracks = tracks });
        Assert.All(Enumerable.Range(0, 30).Select(BeaconField.PoseAt), truth =>
            Assert.InRange(
                localizer.Locate(field.Scan(truth, beacons)).Belief!.Value.Pose.Minus(truth).Length, 0, 0.02));
    }

    [Fact]
    public void AGridOfBeaconsIsAmbiguousUnlessTheStartIsKnown()
    {
        Beacon[] beacons = BeaconField.Beacons(unevenness: 0);
        Pose2 truth = BeaconField.PoseAt(0);
        LidarScan scan = scene.Scan(truth, beacons);
        Assert.Equal(FixStatus.Ambiguous, new Localizer(beacons, new LocalizerOptions()).Locate(scan).Status);
        ScanResult started = new Localizer(beacons, new LocalizerOptions { Start = truth }).Locate(scan);
        Assert.InRange(started.Belief!.Value.Pose.Minus(truth).Length, 0, 0.02);
    }

    [Fact]
    public void ObjectsOfAnotherSizeOrTooFarOrTooDimAreLeftOut()
    {
        var thin = new Beacon(new(-1, 0), 0.008);
        LidarScan scan = scene.Scan(
            default,
            [.. CylinderScene.Cylinders(new(1, 0), new(0, -4), new(1, 1)), new(new(0, 1), 0.2), thin]);
        scan = scan with { Intensities = [.. scan.Ranges.Select(range => range < 1.2 ? 900.0 : 100)] };
        Assert.Equal(2, new BeaconDetector(Uneven, Contest).Find(scan).Length);
        Assert.Equal(
            1,
            Assert.Single(new BeaconDetector(Uneven, Contest with { MinIntensity = 500 }).Find(scan)).Centre.X,
            0.01);
    }

    [Fact]
    public void AHalfHiddenBeaconKeepsItsCentre()
    {
        LidarScan scan = scene.Scan(default, [new(new(2, 0), 0.05), new(new(1, 0.2), 0.2)]);
        Assert.InRange(
            (Assert.Single(new BeaconDetector(Uneven, Contest).Find(scan)).Centre - new Point2(2, 0)).Length, 0, 0.008);
    }

    [Fact]
    public void TheFitIsTheClosedFormMinimumAndItsCovarianceIsConsistent()
    {
        const int Trials = 500;
        var random = new Random(1);
        double sum = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            Pose2 truth = scene.AnyPose();
            Match[] matches =
            [
                .. Uneven.Select(
                    (beacon, index) => new Match(index, truth.ToBody(beacon.Centre) + Noise(), beacon.Centre)),
            ];
            (Pose2 pose, Matrix3 covariance) =
                BeaconFit.Solve(matches, truth.Shifted(new(0.5, -0.5, 1.5)), 0.01).Belief;
            var exact = Similarity.Fit(
                matches.Select(match => match.Seen), matches.Select(match => match.Known), Alignment.Rigid);
            Assert.InRange(pose.Minus(exact.Motion.Flatten()).Length, 0, 1e-6);
            sum += pose.Minus(truth).Dot(covariance.Inverse() * pose.Minus(truth));
        }

        Assert.InRange(sum, ChiSquared.InvCDF(3 * Trials, 0.0005), ChiSquared.InvCDF(3 * Trials, 0.9995));

        Point2 Noise() => new(Normal.Sample(random, 0, 0.01), Normal.Sample(random, 0, 0.01));
    }

    [Theory]
    [InlineData(4, 0, 1440, 200)]
    [InlineData(3, 0, 1440, 200)]
    [InlineData(4, 10, 360, 190)]
    [InlineData(4, 50, 360, 180)]
    [InlineData(4, 50, 1440, 190)]
    [InlineData(2, 3, 1440, 0)]
    [InlineData(2, 50, 1440, 0)]
    [InlineData(0, 10, 1440, 0)]
    [InlineData(0, 50, 360, 0)]
    public void ALostRobotIsFoundAmongStraysOrNotAtAll(int present, int strays, int beams, int leastFixes)
    {
        var table = new CylinderScene(seed: 1, beams);
        var localizer = new Localizer(Uneven, Contest with { Tracks = false });
        (int right, int wrong) = (0, 0);
        for (int trial = 0; trial < 200; trial++)
        {
            Pose2 truth = table.AnyPose();
            Beacon[] cylinders = [.. Uneven[..present], .. table.Strays(strays, truth, Uneven[..present])];
            if (localizer.Locate(table.Scan(truth, cylinders)).Belief is { } fix)
            {
                _ = fix.Pose.Minus(truth).Length < 0.15 ? right++ : wrong++;
            }
        }

        Assert.True(right >= leastFixes && wrong == 0, $"{right} right, {wrong} wrong");
    }

    [Fact]
    public void ASymmetricTableNeedsAStart()
    {
        var truth = new Pose2(0.5, 0.6, 1);
        LidarScan scan = scene.Scan(truth, Corners);
        ScanResult lost = new Localizer(Corners, Contest).Locate(scan);
        Assert.Equal((FixStatus.Ambiguous, null), (lost.Status, lost.Belief));
        AssertAt(
            truth,
            FixStatus.Tracked,
            new Localizer(Corners, Contest with { Start = new Pose2(0.6, 0.5, 1.05) }).Locate(scan));
        AssertAt(
            truth,
            FixStatus.Found,
            new Localizer(Corners, Contest with { Start = new Pose2(0.9, 0.9, 1.5) }).Locate(scan));
    }

    [Fact]
    public void TwoBeaconsKeepATrackAndAKidnappedRobotIsFoundAgain()
    {
        var localizer = new Localizer(Uneven, Contest);
        Pose2 first = new(1, 1, 0), second = new(1.1, 1, 0.1), elsewhere = new(2.5, 0.4, -2);
        Assert.Equal(FixStatus.TooFew, localizer.Locate(scene.Scan(first, Uneven[..2])).Status);
        AssertAt(first, FixStatus.Found, localizer.Locate(scene.Scan(first, Uneven)));
        AssertAt(
            second,
            FixStatus.Tracked,
            localizer.Locate(scene.Scan(second, [.. Uneven, new(new(2.5, 0.85), 0.2), new(new(1.15, 1.7), 0.2)])));
        Assert.Null(localizer.Locate(scene.Scan(elsewhere, Uneven[..2])).Belief);
        AssertAt(elsewhere, FixStatus.Found, localizer.Locate(scene.Scan(elsewhere, Uneven)));
    }

    [Theory]
    [InlineData(0.45, 0, 1)]
    [InlineData(0.55, 0, 0)]
    [InlineData(0, 0.22, 1)]
    [InlineData(0, 0.28, 0)]
    public void TheWindowIsPolarAndAtMostHalfAMetre(double further, double aside, int expected)
    {
        Beacon[] beacons = CylinderScene.Cylinders(new(2, 0), new(-9, 0), new(0, 9));
        Candidate[] objects = [new(Point2.FromPolar(2 + further, aside), 0.05)];
        Assert.Equal(
            expected, new BeaconSearch(beacons, new()).InWindows(objects, new Belief(default, Matrix3.Identity)).Count);
    }

    [Fact]
    public void WheelsBridgeBlindScansAndAnOffsetLidarAndRangeBiasAreAllowedFor()
    {
        var drive = DifferentialDrive.Of(RobotModel.Thymio);
        var mount = new Pose2(0.1, 0.02, 2);
        double[] times = [.. Enumerable.Range(0, 100).Select(row => 0.1 * row)];
        var wheels = new WheelLog(drive, times, [.. times.Select(_ => 0.1 * drive.SpeedsFor(new Twist(0.3, 0.5)))]);
        Pose2[] truth = wheels.DeadReckon(new Pose2(1.5, 0.4, 0));
        LidarScan[] scans =
        [
            .. truth.Select(
                (pose, row) => scene.Scan(
                    pose * mount,
                    row is >= 40 and < 50 ? [] : row is >= 50 and < 55 ? Uneven[..1] : Uneven,
                    times[row],
                    bias: -0.03)),
        ];
        var run = Localization.Run(
            new ScanLog(scans), Uneven, new() { Mount = mount }, (wheels, [.. times.Select(time => 10 * time)]));
        run = run with { Body = mount.Inverse() };
        Assert.Equal((100, 90), (run.Placed.Length, run.FixCount));
        Assert.Equal(0.03, run.Options.RangeOffset!.Value, 0.003);
        Assert.All(run.Placed, scan => Assert.InRange(run.BeliefAt(scan).Pose.Minus(truth[scan]).Length, 0, 0.02));
        Assert.True(run.BeliefAt(49).Covariance.Trace > 10 * run.BeliefAt(39).Covariance.Trace);
    }

    [Fact]
    public void ASureFixOverridesSlippingWheels()
    {
        var localizer = new Localizer(Uneven, Contest with { Sigma = 0.005 });
        var stuck = new Pose2(1, 1, 0);
        localizer.Locate(scene.Scan(stuck, Uneven), default(Motion));
        ScanResult result = localizer.Locate(scene.Scan(stuck, Uneven), new Drift().Of(new Pose2(0.3, 0, 0), 0.1));
        AssertAt(stuck, FixStatus.Found, result);
        Assert.True(result.HasSlipped);
    }

    private static void AssertAt(Pose2 truth, FixStatus status, ScanResult result)
    {
        Assert.Equal(status, result.Status);
        Assert.InRange(result.Belief!.Value.Pose.Minus(truth).Length, 0, 0.015);
    }
}
