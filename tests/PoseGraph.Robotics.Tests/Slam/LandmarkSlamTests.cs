using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Tests.Slam;

public sealed class LandmarkSlamTests
{
    private static readonly SlamNoise Noise = new(0.02, 0.02, 0.05, 0.02);

    /// <summary>Round a circle of radius 4 m about (0, 4).</summary>
    private static readonly Dictionary<ulong, Point2> Ring = Enumerable.Range(0, 10)
        .ToDictionary(
            index => (ulong)index + 1, index => new Point2(0, 4) + Point2.FromPolar(5, Math.Tau * index / 10 - 1.5));

    public static TheoryData<string> Methods => [.. Enum.GetNames<SlamMethod>()];

    [Fact]
    public void TheKalmanFilterEqualsADenseInvariantOne()
    {
        Step[] steps = Timeline.Of(Drive(0.25, Noise).Log).Steps(Options("Ekf").Model)[..80];
        var filter = new EkfSlam(default, Noise);
        Vector<double> mean = Vector<double>.Build.Dense(3);
        Matrix<double> covariance = Matrix<double>.Build.Dense(3, 3);
        Matrix<double> sensor =
            Matrix<double>.Build.DenseOfDiagonalArray([Noise.Range * Noise.Range, Noise.Bearing * Noise.Bearing]);
        List<ulong> ids = [];
        foreach (Step step in steps)
        {
            filter.Predict(step.Motion);
            Matrix3 drift = step.Motion.Covariance;
            Extend(Matrix<double>.Build.Dense(3, 3, (row, column) => drift[row][column]), (state, error) =>
            {
                Pose2 moved = PoseOf(state) * step.Motion.Move * PoseOf(error);
                return [moved.X, moved.Y, state[2] + step.Motion.Move.Theta + error[2], .. state[3..]];
            });
            foreach (Sighting seen in step.Sightings)
            {
                See(seen);
            }
        }

        Assert.True(ids.Count > 3);
        Assert.InRange(filter.Pose.Minus(PoseOf([.. mean])).Length, 0, 1e-6);
        Assert.Equal(covariance[1, 2], filter.PoseCovariance.Y.Z, 1e-7);
        Assert.Equal(mean[mean.Count - 1], filter.PositionOf(ids.Count - 1).Y, 1e-6);
        Assert.Equal(covariance[5, 6], filter.CovarianceOf(1).XY, 1e-7);

        void See(Sighting seen)
        {
            if (ids.IndexOf(seen.Landmark) is >= 0 and int index)
            {
                filter.Correct(index, seen);
                Matrix<double> slope = Jacobian([.. mean], Expected);
                Matrix<double> gain =
                    covariance * slope.Transpose() * (slope * covariance * slope.Transpose() + sensor).Inverse();
                double[] expected = Expected([.. mean]);
                Vector<double> error =
                    Vector<double>.Build.Dense([seen.Range - expected[0], seen.Bearing - expected[1]]);

                // The invariant error is what the update leaves alone, so the covariance is carried through it.
                Matrix<double> toInvariant =
                    Jacobian(new double[mean.Count], change => Moved([.. mean], change)).Inverse();
                covariance = toInvariant * (covariance - gain * slope * covariance) * toInvariant.Transpose();
                mean = Vector<double>.Build.Dense(Moved([.. mean], [.. toInvariant * gain * error]));
                Matrix<double> back = Jacobian(new double[mean.Count], change => Moved([.. mean], change));
                covariance = back * covariance * back.Transpose();
                return;
            }

            ids.Add(seen.Landmark);
            filter.Add(seen);
            Extend(sensor, (state, error) =>
                PoseOf(state).ToWorld(Point2.FromPolar(seen.Range + error[0], seen.Bearing + error[1])) is var (x, y)
                    ? [.. state, x, y]
                    : []);

            double[] Expected(double[] state) =>
                PoseOf(state).ToBody(new(state[3 + 2 * index], state[4 + 2 * index])) is var local
                    ? [local.Length, local.Direction]
                    : [];
        }

        void Extend(Matrix<double> noise, Func<double[], double[], double[]> model)
        {
            double[] state = [.. mean], none = new double[noise.RowCount];
            Matrix<double> byState = Jacobian(state, values => model(values, none));
            Matrix<double> byError = Jacobian(none, error => model(state, error));
            covariance = byState * covariance * byState.Transpose() + byError * noise * byError.Transpose();
            mean = Vector<double>.Build.Dense(model(state, none));
        }

        static Pose2 PoseOf(double[] state) => new(state[0], state[1], state[2]);

        // Each point is moved by a rigid motion of its own, and all of those share their turn.
        static double[] Moved(double[] state, double[] change)
        {
            double[] moved = [.. state];
            moved[2] += change[2];
            for (int slot = 0; slot < state.Length; slot += slot == 0 ? 3 : 2)
            {
                (moved[slot], moved[slot + 1]) = Pose2.Exp(new(change[slot], change[slot + 1]), change[2])
                    .ToWorld(new(state[slot], state[slot + 1]));
            }

            return moved;
        }
    }

    [Fact]
    public void SightingsNeverTellHowTheWholeMapIsTurned()
    {
        // The robot drives blind for 5 s, which leaves its heading with a variance that nothing later can remove.
        LandmarkLog log = Drive(0.25, Noise).Log;
        log = log with { Sightings = Array.FindAll(log.Sightings, seen => seen.Time >= 5) };
        SlamResult result = LandmarkSlam.Run(log, Options("Ekf"));
        Assert.InRange(result.Covariances[^1].Z.Z / (5 * Noise.TurnRate * Noise.TurnRate), 1, 2);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    public void TheNoiseIsEstimatedAndAWrongOneShowsInTheInnovations(double factor)
    {
        SlamNoise noise = Noise.Times(factor);
        LandmarkLog log = Drive(0.25, noise).Log;
        SlamResult result = LandmarkSlam.Run(log, Options("Ekf") with { Noise = new(), Unknowns = Unknowns.All });
        Assert.Equal(1, result.Model.Noise.Range / noise.Range, 0.15);
        Assert.Equal(1, result.Model.Noise.Bearing / noise.Bearing, 0.15);
        Assert.Equal(1, result.Model.Noise.TurnRate / noise.TurnRate, 0.35);
        Assert.Equal(OdometryCalibration.None, result.Model.Calibration);
        Assert.Equal(1, LandmarkSlam.Run(log, Options("Ekf")).InnovationRatio!.Value / factor, 0.2);
    }

    [Theory]
    [InlineData("Known")]
    [InlineData("Mahalanobis")]
    public void ScaledOdometryAndDepthsInPlaceOfRangesAreCorrected(string association)
    {
        (LandmarkLog log, SlamTruth truth) = Drive(0.25, Noise);
        log = new LandmarkLog(
            [.. log.Odometry.Select(row =>
                row with { Twist = new(1.15 * row.Twist.Speed, row.Twist.TurnRate - 0.035) })],
            [.. log.Sightings.Select(seen =>
                seen with { Range = seen.Range * Math.Exp(0.1 * (Math.Cos(seen.Bearing) - 1)) })]);
        SlamOptions options = Options("Graph") with { Association = Enum.Parse<Association>(association) };
        options = options with { Noise = new(), Unknowns = Unknowns.All };
        SensorModel model = LandmarkSlam.Run(log, options).Model;
        Twist corrected = model.Calibration.Corrected(new Twist(1.15, 0.215));
        Assert.Equal(1, corrected.Speed, 0.02);
        Assert.Equal(0.25, corrected.TurnRate, 0.008);
        Assert.Equal(0.1, model.Ranges.Foreshortening, 0.02);
        AssertMapped(log, truth, options);
    }

    [Fact]
    public void ALandmarkThatWasFoundedTwiceIsMergedAndTrueOnesAreNot()
    {
        LandmarkLog log = Drive(0.25, Noise).Log;
        var split = Timeline.Of(log with
        {
            Sightings = [.. log.Sightings.Select(seen =>
                seen is { Landmark: 3, Time: > 25 } ? seen with { Landmark = 0 } : seen)],
        });
        Point2[] map = [Ring[3] + new Point2(0.1, 0), .. Ring.Values];
        Timeline merged = Duplicates.Merge(split, map, Options("Ekf").Model, new IdentityPrior(split));
        Assert.Equal(log.Sightings.Length, merged.SightingCount);
        Assert.Equal(Ring.Count, merged.Sightings.SelectMany(seen => seen).DistinctBy(seen => seen.Landmark).Count());
    }

    [Fact]
    public void ALandmarkMadeOfTheSightingsOfSeveralIsGivenBackToThem()
    {
        LandmarkLog log = Drive(0.25, Noise).Log;
        var split = Timeline.Of(log with
        {
            Sightings = [.. log.Sightings.Select((seen, index) =>
                seen is { Landmark: 3 or 4, Time: > 25 } && index % 7 == 0 ? seen with { Landmark = 0 } : seen)],
        });
        Point2[] map = [0.5 * (Ring[3] + Ring[4]), .. Ring.Values];
        Timeline merged = Duplicates.Merge(split, map, Options("Ekf").Model, new IdentityPrior(split));
        Assert.Equal(
            log.Sightings.CountBy(seen => seen.Landmark).Select(count => count.Value),
            merged.Sightings.SelectMany(seen => seen).CountBy(seen => seen.Landmark).Select(count => count.Value));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AStraightDriveWithoutNoiseIsRecovered(string method)
    {
        (LandmarkLog log, SlamTruth truth) = Drive(0, new SlamNoise(0, 0, 0, 0));
        SlamResult result =
            LandmarkSlam.Run(log, Options(method) with { Noise = new SlamNoise(1e-5, 1e-5, 1e-3, 1e-3) });
        Assert.InRange(result.Poses[^1].Minus(truth.Path!.Poses.Planar[^1]).Length, 0, 0.01);
        Assert.NotEmpty(result.Landmarks);
        Assert.All(
            result.Landmarks, landmark => Assert.InRange((landmark.Position - Ring[landmark.Id]).Length, 0, 1e-3));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ARingIsMappedWithOrWithoutIdentities(string method)
    {
        (LandmarkLog log, SlamTruth truth) = Drive(0.25, Noise);
        AssertMapped(log, truth, Options(method));
        AssertMapped(
            log with { Sightings = Array.ConvertAll(log.Sightings, seen => seen with { Landmark = 0 }) },
            truth,
            Options(method) with { Association = Association.Mahalanobis });
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void MisreadIdentitiesDoLittleHarmEvenAsFirstSightings(string method)
    {
        (LandmarkLog log, SlamTruth truth) = Drive(0.25, Noise);
        Sighting[] misread =
        [
            .. log.Sightings.Select(
                (seen, index) => index % 30 == 7 ? seen with { Landmark = (seen.Landmark + 2) % 10 + 1 } : seen),
        ];
        AssertMapped(log with { Sightings = misread }, truth, Options(method));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ABumpThatOdometryMissesIsOvercome(string method)
    {
        (LandmarkLog log, SlamTruth truth) = Drive(0.25, Noise);
        log.Odometry[350] = log.Odometry[350] with { Twist = new Twist(1, 4) };
        SlamScore score = SlamScore.Of(LandmarkSlam.Run(log, Options(method)), truth, Association.Known);
        Assert.InRange(score.Path!.Absolute.Translation.Median, 0, 0.2);
    }

    [Fact]
    public void ClosingTheLoopShrinksTheLastLandmarksUncertainty()
    {
        SlamResult result = LandmarkSlam.Run(Drive(0.25, Noise).Log, Options("Ekf"));
        (double Time, double Sigma)[] history = result.Landmarks.MaxBy(landmark => landmark.History[0].Time)!.History;
        Assert.Contains(
            history.Zip(history.Skip(1)),
            change => change.Second.Sigma < 0.6 * change.First.Sigma && change.Second.Time > 20);
    }

    [Fact]
    public void TheSeedDecidesFastSlamAndOptionsNarrowTheSightings()
    {
        LandmarkLog log = Drive(0.25, Noise).Log;
        SlamOptions options = Options("Fastslam");
        Assert.Equal(LandmarkSlam.Run(log, options).Poses, LandmarkSlam.Run(log, options).Poses);
        Assert.NotEqual(LandmarkSlam.Run(log, options).Poses, LandmarkSlam.Run(log, options with { Seed = 2 }).Poses);
        Assert.Equal(
            log.Sightings.Count(seen => seen.Range <= 2), LandmarkSlam.Run(log, options with { MaxRange = 2 }).Used);
        Assert.InRange(
            LandmarkSlam.Run(log, Options("Ekf") with { Gate = 4.6 }).Rejected,
            0.05 * log.Sightings.Length,
            0.3 * log.Sightings.Length);
    }

    private static SlamOptions Options(string method) =>
        new() { Method = Enum.Parse<SlamMethod>(method), Noise = Noise, Particles = 100 };

    private static void AssertMapped(LandmarkLog log, SlamTruth truth, SlamOptions options)
    {
        SlamResult result = LandmarkSlam.Run(log, options);
        var score = SlamScore.Of(result, truth, options.Association);
        Assert.Equal(Ring.Count, result.Landmarks.Length);
        Assert.InRange(score.Map!.Rmse, 0, options.Method == SlamMethod.Fastslam ? 0.15 : 0.05);
        Assert.InRange(score.Path!.Absolute.Translation.Rmse, 0, options.Method == SlamMethod.Graph ? 0.05 : 0.15);
    }

    /// <summary>A minute at 1 m/s, with odometry at 10 Hz and sightings within 3 m at 5 Hz.</summary>
    private static (LandmarkLog Log, SlamTruth Truth) Drive(double turnRate, SlamNoise noise)
    {
        var random = new Random(1);
        double[] times = [.. Enumerable.Range(0, 601).Select(row => row / 10.0)];
        Pose2[] poses = Array.ConvertAll(times, new Twist(1, turnRate).Arc);
        TwistReading[] odometry = Array.ConvertAll(times, time => new TwistReading(
            time, new Twist(Blur(1, noise.Speed / Math.Sqrt(0.1)), Blur(turnRate, noise.TurnRate / Math.Sqrt(0.1)))));
        IEnumerable<Sighting> sightings =
            from row in Enumerable.Range(0, 301)
            from landmark in Ring
            let seen = poses[2 * row].ToBody(landmark.Value)
            where seen.Length < 3
            select new Sighting(
                times[2 * row], landmark.Key, Blur(seen.Length, noise.Range), Blur(seen.Direction, noise.Bearing));
        return (
            new LandmarkLog(odometry, [.. sightings]),
            new SlamTruth(new Trajectory(PoseList.Of(poses), Times: times), Ring));

        double Blur(double value, double sigma) => Normal.Sample(random, value, sigma);
    }

    private static Matrix<double> Jacobian(double[] point, Func<double[], double[]> function)
    {
        const double Nudge = 1e-6;
        return Matrix<double>.Build.DenseOfColumnVectors(
            point.Select((_, axis) => (At(axis, Nudge) - At(axis, -Nudge)) / (2 * Nudge)));

        Vector<double> At(int axis, double shift) =>
            Vector<double>.Build.Dense(
                function([.. point.Select((value, index) => index == axis ? value + shift : value)]));
    }
}
