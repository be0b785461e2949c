using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Linear.Threading;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// Estimates the noise and the odometry's calibration from a log. It finds the values under which the Kalman filter's
/// innovations are likeliest, by Fisher scoring. Broad priors round the given values settle what the log leaves open.
/// </summary>
internal sealed class SensorFit
{
    /// <summary>A log with fewer innovations than this says too little about its sensors.</summary>
    public const int LeastInnovations = 40;

    /// <summary>The fit looks at this much of a log, so that its cost is bounded.</summary>
    private const int MostLandmarks = 24, MostSightings = 3000;

    private const int MostIterations = 25, MostHalvings = 4;

    /// <summary>The fit ends when twice the log likelihood is predicted to rise by less than this.</summary>
    private const double LeastDecrease = 2;

    /// <summary>The χ² with eight degrees of freedom that chance exceeds once in a thousand logs.</summary>
    private const double SignificantDecrease = 26.1;

    /// <summary>The standard deviations of the priors on the logarithms of a noise and of a scale.</summary>
    private const double NoisePrior = 1.5, ScalePrior = 0.2;

    /// <summary>
    /// The standard deviations of the priors on a bias as a share of the usual velocity, on the delay, and on the
    /// ranges' errors.
    /// </summary>
    private const double BiasPrior = 0.2, DelayPrior = 0.3, OffsetPrior = 0.1, ForeshorteningPrior = 0.5;

    /// <summary>The middle of the prior of <see cref="SlamNoise.TurnSlip"/>.</summary>
    private const double UsualTurnSlip = 0.05;

    /// <summary>No value strays further from the middle of its prior than this many standard deviations.</summary>
    private const double Furthest = 4;

    private readonly Timeline timeline;
    private readonly VelocityTrend trend;
    private readonly SensorModel given;
    private readonly Twist usualVelocity;
    private readonly ParallelOptions threads;

    /// <summary>The bearing of each sighting that gives an innovation, which is all but a landmark's first.</summary>
    private readonly double[] bearings;

    private SensorFit(Timeline timeline, SensorModel given, int? threads)
    {
        this.timeline = timeline;
        this.given = given;
        this.threads = new ParallelOptions { MaxDegreeOfParallelism = Team.Size(threads) };
        trend = new VelocityTrend(timeline);
        var found = new HashSet<ulong>();
        bearings =
        [
            .. timeline.Sightings.SelectMany(seen => seen).Where(sighting => !found.Add(sighting.Landmark))
                .Select(sighting => sighting.Bearing),
        ];
        Twist[] travels = timeline.Travels(delay: 0);
        double seconds = Math.Max(timeline.Times[^1] - timeline.Times[0], 1);
        usualVelocity = new Twist(
            travels.Sum(travel => Math.Abs(travel.Speed)) / seconds,
            travels.Sum(travel => Math.Abs(travel.TurnRate)) / seconds);
    }

    /// <summary>What the fit can vary. Each is counted in standard deviations of its prior.</summary>
    private enum Parameter
    {
        SpeedNoise,
        TurnNoise,
        RangeNoise,
        BearingNoise,
        TurnSlip,
        SpeedScale,
        TurnScale,
        SpeedBias,
        TurnBias,
        Delay,
        RangeOffset,
        Foreshortening,
    }

    /// <summary>The given model with its unknown parts estimated. The sightings need identities.</summary>
    public static SensorModel Estimate(Timeline timeline, SensorModel given, Unknowns unknowns, int? threads)
    {
        if (unknowns == Unknowns.None)
        {
            return given;
        }

        var fit = new SensorFit(Sample(timeline), given, threads);
        Parameter[] all = [.. Enum.GetValues<Parameter>().Where(parameter => unknowns.HasFlag(KindOf(parameter)))];
        Trial start = fit.Try([.. all.Where(parameter => parameter < Parameter.TurnSlip)], []);
        if (start.Residuals.Count < LeastInnovations)
        {
            return given;
        }

        // The noise comes first, because it widens until the filter follows even badly calibrated odometry.
        Trial plain = fit.Minimize(start);
        Trial full = all.Length > plain.Free.Length ? fit.Minimize(fit.Try(all, plain.Values)) : plain;
        Trial best = plain.Cost - full.Cost > SignificantDecrease ? full : plain;
        return best.Model with
        {
            TailFactor = unknowns.HasFlag(Unknowns.Noise) ? TailFactor(best.Residuals) : 1,
            RangeRedundancy = unknowns.HasFlag(Unknowns.RangeNoise)
                ? Redundancy(best.Residuals, residual => residual.Error.X / Math.Sqrt(residual.Covariance.XX))
                : 1,
            BearingRedundancy = unknowns.HasFlag(Unknowns.BearingNoise)
                ? Redundancy(best.Residuals, residual => residual.Error.Y / Math.Sqrt(residual.Covariance.YY))
                : 1,
        };
    }

    private static Unknowns KindOf(Parameter parameter) => parameter switch
    {
        Parameter.SpeedNoise => Unknowns.SpeedNoise,
        Parameter.TurnNoise or Parameter.TurnSlip => Unknowns.TurnNoise,
        Parameter.RangeNoise => Unknowns.RangeNoise,
        Parameter.BearingNoise => Unknowns.BearingNoise,
        Parameter.SpeedScale or Parameter.TurnScale => Unknowns.Scale,
        Parameter.SpeedBias or Parameter.TurnBias => Unknowns.Bias,
        Parameter.Delay => Unknowns.Delay,
        _ => Unknowns.Ranges,
    };

    /// <summary>The start of a timeline, with only the landmarks that are seen most often.</summary>
    private static Timeline Sample(Timeline timeline)
    {
        HashSet<ulong> kept =
        [
            .. timeline.Sightings.SelectMany(seen => seen).CountBy(sighting => sighting.Landmark)
                .OrderByDescending(count => count.Value).Take(MostLandmarks).Select(count => count.Key),
        ];
        return timeline.Relabelled(landmark => kept.Contains(landmark) ? landmark : null).Head(MostSightings);
    }

    /// <summary>
    /// (1 + ρ) / (1 − ρ), where ρ is the correlation of each normalized innovation with the landmark's one before. A
    /// correlation within three standard errors of none counts as none.
    /// </summary>
    private static double Redundancy(List<Residual> residuals, Func<Residual, double> normalized)
    {
        const double Largest = 3, MostCorrelation = 0.98;
        double[][] series =
        [
            .. residuals.GroupBy(residual => residual.Landmark)
                .Select(group => group.Select(each => Math.Clamp(normalized(each), -Largest, Largest)).ToArray()),
        ];
        double products = series.Sum(errors => errors.Zip(errors.Skip(1), (one, next) => one * next).Sum());
        double squares = series.Sum(errors => errors.Sum(error => error * error));
        double correlation = Math.Min(products / squares, MostCorrelation);
        return correlation > 3 / Math.Sqrt(residuals.Count) ? (1 + correlation) / (1 - correlation) : 1;
    }

    /// <summary>Sets the innovation that one in 500 exceeds against that of a Gaussian.</summary>
    private static double TailFactor(List<Residual> residuals)
    {
        const double Share = 0.002, Most = 2;
        double distance = residuals.Select(residual => residual.Distance).Quantile(1 - Share);
        return Math.Clamp(Math.Sqrt(distance / (-2 * Math.Log(Share))), 1, Most);
    }

    /// <summary>The trace of the product of two symmetric matrices.</summary>
    private static double TraceOf(Symmetric2 one, Symmetric2 other) =>
        one.XX * other.XX + 2 * one.XY * other.XY + one.YY * other.YY;

    private Trial Minimize(Trial trial)
    {
        for (int iteration = 0; iteration < MostIterations && trial.Free.Length > 0; iteration++)
        {
            (Vector<double> gradient, Matrix<double> information) = Linearize(trial);
            Vector<double> step = -information.Solve(gradient);
            if (!(-step.DotProduct(gradient) / 2 > LeastDecrease))
            {
                break;
            }

            Trial next = SearchAlong(trial, step / Math.Max(step.InfinityNorm(), 1));
            bool hasStalled = trial.Cost - next.Cost < LeastDecrease;
            trial = next;
            if (hasStalled)
            {
                break;
            }
        }

        return trial;
    }

    /// <summary>The first of a step and its halves that lowers the cost, or else the start.</summary>
    private Trial SearchAlong(Trial start, Vector<double> step) => Enumerable.Range(0, MostHalvings)
        .Select(halvings => Try(start.Free, [.. start.Values.Select((value, index) =>
            Math.Clamp(value + Math.ScaleB(step[index], -halvings), -Furthest, Furthest))]))
        .FirstOrDefault(trial => trial.Cost < start.Cost, start);

    /// <summary>
    /// The gradient of the cost and its expected Hessian, from finite differences of the innovations.
    /// </summary>
    private (Vector<double> Gradient, Matrix<double> Information) Linearize(Trial trial)
    {
        const double Increment = 1e-3;
        int count = trial.Free.Length;
        var perturbed = new Trial[count];
        Parallel.For(0, count, threads, axis => perturbed[axis] =
            Try(trial.Free, [.. trial.Values.Select((value, index) => index == axis ? value + Increment : value)]));

        double[] gradient = Array.ConvertAll(trial.Values, value => 2 * value);
        var information = new double[count, count];
        var errorSlopes = new Point2[count];
        var covarianceSlopes = new Symmetric2[count];
        foreach ((int index, Residual residual) in trial.Residuals.Index())
        {
            Symmetric2 inverse = residual.Covariance.Inverse();
            Point2 weighted = inverse * residual.Error;
            double weight = Misfit.Weight(residual.Distance);
            for (int row = 0; row < count; row++)
            {
                Residual moved = perturbed[row].Residuals[index];
                Point2 change = moved.Error - residual.Error;
                errorSlopes[row] = 1 / Increment * new Point2(change.X, Angle.Wrap(change.Y));
                covarianceSlopes[row] = 1 / Increment * (moved.Covariance + -1 * residual.Covariance);
                gradient[row] += TraceOf(inverse, covarianceSlopes[row])
                    + weight * (2 * weighted.Dot(errorSlopes[row]) - covarianceSlopes[row].Form(weighted));
                Symmetric2 whitened =
                    covarianceSlopes[row].Mapped(new(inverse.XX, inverse.XY), new(inverse.XY, inverse.YY));
                for (int column = 0; column <= row; column++)
                {
                    information[row, column] += TraceOf(whitened, covarianceSlopes[column])
                        + 2 * weight * errorSlopes[column].Dot(inverse * errorSlopes[row]);
                }
            }
        }

        return (
            Vector<double>.Build.Dense(gradient),
            Matrix<double>.Build.Dense(count, count, (row, column) =>
                information[Math.Max(row, column), Math.Min(row, column)] + (row == column ? 2 : 0)));
    }

    /// <summary>Runs the filter. Parameters beyond the end of <paramref name="values"/> start at their prior.</summary>
    private Trial Try(Parameter[] free, double[] values)
    {
        values = [.. values, .. new double[free.Length - values.Length]];
        (SlamNoise noise, OdometryCalibration calibration) = given;
        var model = new SensorModel(
            new SlamNoise(
                noise.Speed * Factor(Parameter.SpeedNoise, NoisePrior),
                noise.TurnRate * Factor(Parameter.TurnNoise, NoisePrior),
                noise.Range * Factor(Parameter.RangeNoise, NoisePrior),
                noise.Bearing * Factor(Parameter.BearingNoise, NoisePrior))
            {
                TurnSlip =
                    free.Contains(Parameter.TurnSlip) ? UsualTurnSlip * Factor(Parameter.TurnSlip, NoisePrior) : 0,
            },
            new OdometryCalibration(
                new Twist(
                    calibration.Scale.Speed * Factor(Parameter.SpeedScale, ScalePrior),
                    calibration.Scale.TurnRate * Factor(Parameter.TurnScale, ScalePrior)),
                calibration.Bias + BiasPrior * new Twist(
                    usualVelocity.Speed * Value(Parameter.SpeedBias),
                    usualVelocity.TurnRate * Value(Parameter.TurnBias)),
                calibration.Delay + DelayPrior * Value(Parameter.Delay)))
        {
            Ranges = new RangeCalibration(
                given.Ranges.Offset + OffsetPrior * Value(Parameter.RangeOffset),
                given.Ranges.Foreshortening + ForeshorteningPrior * Value(Parameter.Foreshortening)),
        };
        List<Residual> residuals = EkfSlam.Residuals(timeline.Steps(model, trend), model.Noise);
        return new Trial(free, values, model, [.. residuals.Zip(bearings, AsMeasured)]);

        // The likelihood is that of the logged ranges. Otherwise shrinking them would seem to shrink their errors.
        Residual AsMeasured(Residual residual, double bearing)
        {
            double shrink = 1 / model.Ranges.StretchAt(bearing);
            return new Residual(
                residual.Landmark,
                residual.Error with { X = shrink * residual.Error.X },
                residual.Covariance.Mapped(new Point2(shrink, 0), new Point2(0, 1)));
        }

        double Value(Parameter parameter) => free.Contains(parameter) ? values[Array.IndexOf(free, parameter)] : 0;

        double Factor(Parameter parameter, double prior) => Math.Exp(prior * Value(parameter));
    }

    /// <summary>A value for each free parameter, and the innovations that follow from them.</summary>
    private sealed record Trial(Parameter[] Free, double[] Values, SensorModel Model, List<Residual> Residuals)
    {
        /// <summary>Twice the negative log posterior, up to a constant.</summary>
        public double Cost { get; } = Residuals.Sum(residual => residual.Cost) + Values.Sum(value => value * value);
    }
}
