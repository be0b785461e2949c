using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Tests.Wheels;

public sealed class OdometryTests
{
    private const double Period = 0.05;
    private static readonly DifferentialDrive Thymio = DifferentialDrive.Of(RobotModel.Thymio);

    [Fact]
    public void AStepIsTakenAtTheMidHeading()
    {
        // The wheels roll 21 mm and 63 mm.
        Pose2 step = Thymio.Step(new WheelPair(1, 3));
        double turn = 0.042 / 0.108;
        Assert.Equal(turn, step.Theta, 12);
        Assert.Equal(0.042 * Math.Cos(turn / 2), step.X, 12);
        Assert.Equal(0.042 * Math.Sin(turn / 2), step.Y, 12);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(20)]
    [InlineData(50)]
    public void TheFilterFollowsACircleAtAnyRate(double rate)
    {
        WheelLog log = Drive(Thymio, Enumerable.Repeat(new Twist(0.2, 0.4), 200));
        var path = OdometryPath.Filtered(log, default, new Drift(), new MotionNoise(), rate);
        Assert.Equal(10 * rate + 1, path.Times.Length);
        foreach ((double time, Pose2 pose) in path.Times.Zip(path.Poses))
        {
            var expected = new Pose2(0.5 * Math.Sin(0.4 * time), 0.5 - 0.5 * Math.Cos(0.4 * time), 0.4 * time);
            Assert.InRange(pose.Minus(expected).Length, 0, 1e-4);
        }
    }

    [Fact]
    public void RowsThatShareATimeLoseNoTicks()
    {
        var log = new WheelLog(Thymio, [0, 0, 1, 1, 2], [default, new(1, 1), new(1, 1), new(1, 1), new(1, 1)]);
        Assert.Equal(4 * 0.021, OdometryPath.Filtered(log, default, new Drift(), new MotionNoise(), 50).Poses[^1].X, 4);
        Assert.Equal(4 * 0.021, log.MotionBetween(0, Clock.Place(log.Times, 9), new Drift()).Move.X, 12);
        Assert.Equal(
            0.021 / 2,
            log.MotionBetween(Clock.Place(log.Times, 1.25), Clock.Place(log.Times, 1.75), new Drift()).Move.X,
            12);
    }

    /// <summary>
    /// The mean of 300 NEES values with 3 degrees of freedom is within these bounds 99.9% of the time.
    /// </summary>
    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void TheFiltersCovarianceIsConsistentOnlyWithTheTrueNoise(double noiseFactor, bool isConsistent)
    {
        const int Runs = 300;
        var random = new Random(1);
        var drift = new Drift(0.01, 0.02);
        var noise = new MotionNoise { Acceleration = 0.05, TurnAcceleration = 0.1 };
        Twist sigma = drift.SigmaOver(Period);
        double[] sums = new double[2];
        for (int run = 0; run < Runs; run++)
        {
            Twist twist = new(0.3, 0.3);
            Twist[] twists =
            [
                .. Enumerable.Range(0, 120).Select(
                    _ => twist = Blurred(twist, noise.Acceleration, noise.TurnAcceleration, Math.Sqrt(Period))),
            ];
            Pose2[] truth = Drive(Thymio, twists).Truth!;
            WheelLog measured =
                Drive(Thymio, twists.Select(exact => Blurred(exact, sigma.Speed, sigma.TurnRate, noiseFactor)));
            var path = OdometryPath.Filtered(measured, default, drift, noise, 50);
            foreach ((int index, int second) in ((int[])[3, 6]).Index())
            {
                Point3 error = path.Poses[50 * second].Minus(truth[20 * second]);
                sums[index] += error.Dot(path.Covariances[50 * second].Inverse() * error);
            }
        }

        (double low, double high) = (ChiSquared.InvCDF(3 * Runs, 0.0005), ChiSquared.InvCDF(3 * Runs, 0.9995));
        Assert.All(sums, sum => Assert.True(isConsistent == (sum > low && sum < high), $"mean NEES {sum / Runs}"));

        Twist Blurred(Twist exact, double speed, double turnRate, double scale) => new(
            Normal.Sample(random, exact.Speed, scale * speed), Normal.Sample(random, exact.TurnRate, scale * turnRate));
    }

    [Theory]
    [InlineData(0.021, 0.108)]
    [InlineData(0.03, 0.08)]
    public void CalibrationFindsTheTrueSizesFromAPoorGuess(double radius, double track)
    {
        var real = new DifferentialDrive(0.0212, 0.0207, 0.111);
        DifferentialDrive fitted =
            Calibration.Fit([Drive(real, Slalom()) with { Drive = new(radius, radius, track) }])!;
        Assert.Equal(real.LeftRadius, fitted.LeftRadius, 7);
        Assert.Equal(real.RightRadius, fitted.RightRadius, 7);
        Assert.Equal(real.Track, fitted.Track, 6);
    }

    [Fact]
    public void SlipsAreNotExplainedByAbsurdSizes()
    {
        IEnumerable<Twist> laps =
            Enumerable.Range(0, 1200).Select(row => row % 150 < 120 ? new Twist(0.2, 0) : new Twist(0, 1));
        WheelLog exact = Drive(Thymio, laps);
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            WheelPair[] slipped = Array.ConvertAll(
                exact.Turns,
                turns => turns + 0.03 * new WheelPair(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1)));
            Assert.InRange(Calibration.Fit([exact with { Turns = slipped }])!.Track, 0.102, 0.114);
        }
    }

    [Fact]
    public void CalibrationGivesUpOnRunsThatCannotSettleIt()
    {
        Assert.Null(Calibration.Fit([Drive(Thymio, Enumerable.Repeat(new Twist(0.2, 0), 300))]));
        Assert.Null(Calibration.Fit([Drive(Thymio, Enumerable.Repeat(new Twist(0, 1), 300))]));
        WheelLog log = Drive(Thymio, Slalom());
        Assert.Null(
            Calibration.Fit(
                [log with { Turns = Array.ConvertAll(log.Turns, turns => new WheelPair(turns.Right, turns.Left)) }]));
    }

    [Fact]
    public void AMotionSeenFromAnotherPartHasTheLeverInItsCovariance()
    {
        Motion turning =
            new Motion(new Pose2(0, 0, Math.PI / 2), Covariances.Diagonal(0, 0, 0.01)).Of(new Pose2(2, 0, 0));
        Assert.InRange(turning.Move.Minus(new Pose2(-2, 2, Math.PI / 2)).Length, 0, 1e-12);
        Assert.Equal(
            [0, 0, 0, 0.04, 0.02, 0.01],
            turning.Covariance.UpperTriangle(),
            (one, other) => Math.Abs(one - other) < 1e-12);
    }

    private static IEnumerable<Twist> Slalom() =>
        Enumerable.Range(0, 1500).Select(row => new Twist(0.2, 0.3 + Math.Sin(row / 40.0)));

    /// <summary>A log without noise, whose truth is its own dead reckoning.</summary>
    private static WheelLog Drive(DifferentialDrive drive, IEnumerable<Twist> twists)
    {
        WheelPair[] turns = [default, .. twists.Select(twist => Period * drive.SpeedsFor(twist))];
        var log = new WheelLog(drive, [.. turns.Select((_, row) => row * Period)], turns);
        return log with { Truth = log.DeadReckon(default) };
    }
}
