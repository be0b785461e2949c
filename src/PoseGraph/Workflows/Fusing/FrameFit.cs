using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Fusing;

/// <summary>The change of frame that lays a path over its fixes, whatever a minority of them say.</summary>
/// <param name="Change">From the path's frame to that of the fixes.</param>
/// <param name="Misfit">The median distance that remains, in metres.</param>
internal sealed record FrameFit(Similarity Change, double Misfit)
{
    private const int SampleSize = 200, Refits = 3;

    /// <summary>The share of the fixes that each refit uses.</summary>
    private const double Trusted = 0.6;

    /// <summary>Uses least trimmed squares, from seeded random starts (Rousseeuw and Van Driessen, 2006).</summary>
    /// <param name="antennas">The path's antenna at each fix.</param>
    /// <param name="fixes">As many, of the same dimension.</param>
    /// <param name="alignment">Whether the path may be scaled.</param>
    /// <param name="starts">The first is the fit to all fixes, which is enough when none is far off.</param>
    public static FrameFit Of(PoseList antennas, PoseList fixes, Alignment alignment, int starts = 30)
    {
        int[] sample = EvenlyAlong(antennas);
        int trusted = Math.Max((int)Math.Ceiling(Trusted * sample.Length), PlacedFix.Least + 1);
        var random = new Random(1);
        return Enumerable.Range(0, starts)
            .Select(start => Refine(start == 0 ? sample : random.GetItems(sample, PlacedFix.Least)))
            .MinBy(fit => double.IsNaN(fit.Misfit) ? double.PositiveInfinity : fit.Misfit)!;

        FrameFit Refine(int[] chosen)
        {
            Similarity change = Similarity.Identity;
            for (int refit = 0; refit <= Refits; refit++)
            {
                change = Similarity.Fit(antennas.Subset(chosen), fixes.Subset(chosen), alignment);
                chosen = [.. sample.OrderBy(Distance).Take(trusted)];
            }

            return new FrameFit(change, sample.Select(Distance).Median());

            double Distance(int fix) => (change.Apply(antennas.Position(fix)) - fixes.Position(fix)).Length;
        }
    }

    /// <summary>Gives points as unturned poses, without their heights in the plane.</summary>
    public static PoseList AsPoses(IEnumerable<Point3> points, int dimension) => dimension == 2
        ? PoseList.Of([.. points.Select(point => new Pose2(point.X, point.Y, 0))])
        : PoseList.Of([.. points.Select(point => new Pose3(point, Rotation3.Identity))]);

    /// <summary>Samples by distance, or the fixes of a long stop would outvote those of the drive.</summary>
    private static int[] EvenlyAlong(PoseList antennas)
    {
        double[] travelled = PoseErrors.Travelled(antennas);
        int[] all = [.. Enumerable.Range(0, antennas.Count)];
        int[] sample = [.. all.DistinctBy(fix => Math.Floor(SampleSize * travelled[fix] / travelled[^1]))];
        return sample.Length < PlacedFix.Least ? all : sample;
    }
}
