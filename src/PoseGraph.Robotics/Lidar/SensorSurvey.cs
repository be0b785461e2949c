using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>Learns a lidar's traits from a sample of its own scans, so that nobody has to tune them.</summary>
internal static class SensorSurvey
{
    /// <summary>The sample has as many scans as give about this many beacons, within these bounds.</summary>
    private const int SampleBeacons = 1500, LeastScans = 16, MostScans = 150;

    /// <summary>Fewer fixes than this say too little about the lidar.</summary>
    private const int LeastFixes = 10;

    /// <summary>
    /// The options with an intensity threshold, a range offset and a σ, each as given or else as measured.
    /// </summary>
    public static LocalizerOptions Complete(LidarScan[] scans, Beacon[] beacons, LocalizerOptions options)
    {
        int size = Math.Clamp(SampleBeacons / beacons.Length, LeastScans, MostScans);
        LidarScan[] sample = [.. scans.Where((_, index) => index % (1 + (scans.Length - 1) / size) == 0)];
        if (options.MinIntensity is null && scans[0].Intensities is not null)
        {
            options = options with { MinIntensity = ThresholdOf(sample, beacons, options) };
        }

        // Those under the present options, where they are known.
        ScanResult[]? fixes = null;
        if (options.RangeOffset is null)
        {
            // Better ranges give more fixes, and those a better offset.
            options = options with { RangeOffset = 0 };
            for (int round = 0; round < 2 && fixes is null; round++)
            {
                ScanResult[] found = Fixes(sample, beacons, options);
                double change = OffsetOf(found);
                options = options with { RangeOffset = options.RangeOffset + change };
                fixes = change == 0 ? found : null;
            }
        }

        return options with
        {
            Sigma = options.Sigma ?? SigmaOf(fixes ?? Fixes(sample, beacons, options)) ?? options.AssumedSigma,
        };
    }

    /// <summary>
    /// Tries some multiples of the usual intensity, and takes the middle one of those that identify the most beacons.
    /// </summary>
    private static double ThresholdOf(LidarScan[] sample, Beacon[] beacons, LocalizerOptions options)
    {
        double usual = sample.SelectMany(scan => scan.Intensities!.Where((_, beam) => scan.HasReturn(beam)))
            .DefaultIfEmpty(0)
            .Median();
        IGrouping<int, double> best = ((double[])[0, 1.5, 2, 3, 4, 6, 9])
            .Select(contrast => contrast * usual)
            .GroupBy(
                least => Fixes(sample, beacons, options with { MinIntensity = least }).Sum(fix => fix.Matches.Length))
            .MaxBy(group => group.Key)!;
        return best.ElementAt(best.Count() / 2);
    }

    /// <summary>
    /// The fixes with three beacons or more. Where the layout is symmetric, any of the poses will do.
    /// </summary>
    private static ScanResult[] Fixes(LidarScan[] sample, Beacon[] beacons, LocalizerOptions options)
    {
        var localizer = new Localizer(beacons, options with { Tracks = false, TakesAnyOfEquals = true });
        return [.. sample.Select(scan => localizer.Locate(scan)).Where(result => result.HasFix)];
    }

    /// <summary>
    /// The change of all ranges that leaves the least residuals, or 0 unless it is three standard errors.
    /// </summary>
    private static double OffsetOf(ScanResult[] fixes)
    {
        (double Weight, double Gradient)[] terms = Array.ConvertAll(fixes, fix =>
        {
            // The residuals that a unit offset leaves after the pose has taken up what it can.
            const double Step = 1e-3;
            Pose2 pose = fix.Belief!.Value.Pose;
            Match[] stepped = Array.ConvertAll(
                fix.Matches, match => match with { Seen = (1 + Step / match.Seen.Length) * match.Seen });
            Pose2 moved = BeaconFit.Solve(stepped, pose, 1).Belief.Pose;
            Point2[] slopes =
            [
                .. stepped.Zip(
                    fix.Matches, (after, before) => 1 / Step * (after.Residual(moved) - before.Residual(pose))),
            ];
            return (
                slopes.Sum(slope => slope.LengthSquared),
                -slopes.Zip(fix.Matches, (slope, match) => slope.Dot(match.Residual(pose))).Sum());
        });
        double weight = terms.Sum(term => term.Weight);
        double offset = terms.Sum(term => term.Gradient) / weight;
        double error = Math.Sqrt(terms.Sum(term => Math.Pow(term.Gradient - offset * term.Weight, 2))) / weight;
        return fixes.Length >= LeastFixes && Math.Abs(offset) > 3 * error ? offset : 0;
    }

    private static double? SigmaOf(ScanResult[] fixes)
    {
        const double Least = 1e-3;
        double cost = fixes.Sum(fix => fix.Cost);
        return fixes.Length < LeastFixes
            ? null
            : Math.Max(Math.Sqrt(cost / fixes.Sum(fix => 2 * fix.Matches.Length - 3)), Least);
    }
}
