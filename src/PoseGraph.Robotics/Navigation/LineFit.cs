using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Navigation;

/// <summary>A point near the x axis.</summary>
/// <param name="Point">Where it was measured.</param>
/// <param name="Variance">The variance of its y.</param>
/// <param name="Slant">The error of x that comes with each unit of error in y, as noise acts along a beam.</param>
/// <param name="Width">The length of the axis that it stands for.</param>
internal readonly record struct LineSample(Point2 Point, double Variance, double Slant, double Width);

/// <summary>A line near the x axis, by weighted least squares.</summary>
/// <param name="Mean">The mean of its points.</param>
/// <param name="MeanVariance">The variance of that mean's y.</param>
/// <param name="Slope">The rise of y with x.</param>
/// <param name="SlopeVariance">The variance of the slope.</param>
/// <param name="Stretch">The length of the axis that its points stand for.</param>
internal readonly record struct LineFit(
    Point2 Mean, double MeanVariance, double Slope, double SlopeVariance, double Stretch)
{
    /// <summary>A point is on a line within this many standard deviations.</summary>
    private const double Gate = 2.5;

    /// <summary>Lines are tried through each pair of this many evenly picked points.</summary>
    private const int Picks = 7;

    private const int LeastPoints = 4;

    /// <summary>The line that the longest stretch of the samples agrees with, or null if there are too few.</summary>
    public static LineFit? Consensus(List<LineSample> samples)
    {
        LineFit? best = null;
        for (int one = 0; one < Picks && samples.Count >= LeastPoints; one++)
        {
            for (int other = 0; other < one; other++)
            {
                Point2 span = Pick(one) - Pick(other);
                LineFit? line = Near(samples, Pick(one), span.Y / span.X);
                best = line?.Stretch > (best?.Stretch ?? 0) ? line : best;
            }
        }

        return best is { } rough ? Near(samples, rough.Mean, rough.Slope) : null;

        Point2 Pick(int number) => samples[(2 * number + 1) * samples.Count / (2 * Picks)].Point;
    }

    /// <summary>The fit to those samples that lie on a rough line.</summary>
    private static LineFit? Near(List<LineSample> samples, Point2 through, double slope)
    {
        int count = 0;
        double stretch = 0;
        double weights = 0;
        Point2 total = default;
        Symmetric2 squares = default;
        foreach ((Point2 point, double variance, double slant, double width) in samples)
        {
            double miss = point.Y - through.Y - slope * (point.X - through.X);
            if (miss * miss <= Gate * Gate * variance)
            {
                // Noise that moves both x and y would tilt the line, so x is taken where the beam meets it.
                Point2 unslanted = point with { X = point.X - slant * miss };
                count++;
                stretch += width;
                weights += 1 / variance;
                total += 1 / variance * unslanted;
                squares += 1 / variance * Symmetric2.Outer(unslanted);
            }
        }

        Point2 mean = 1 / weights * total;
        Symmetric2 scatter = squares + -weights * Symmetric2.Outer(mean);
        return count >= LeastPoints && scatter.XX > 0
            ? new LineFit(mean, 1 / weights, scatter.XY / scatter.XX, 1 / scatter.XX, stretch)
            : null;
    }
}
