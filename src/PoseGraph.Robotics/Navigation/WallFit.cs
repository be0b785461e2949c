using System.Runtime.InteropServices;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Navigation;

/// <summary>
/// Corrects a pose by the walls that a scan shows. A wall may stand a little off its expected place and askew, and its
/// points share that error. So each wall gives only two measurements, its mean offset and its slope. How far walls are
/// off is learnt from how much they disagree with each other.
/// </summary>
/// <param name="noise">The standard deviation of a range, in metres.</param>
/// <param name="displacement">The first guess of <see cref="Displacement"/>.</param>
internal sealed class WallFit(double noise, double displacement)
{
    /// <summary>No wall is trusted to be truer than this, in metres and radians.</summary>
    private const double LeastDisplacement = 0.001, LeastSkew = 0.002;

    /// <summary>The share by which one scan moves the estimates of the walls' errors.</summary>
    private const double LearningRate = 0.05;

    /// <summary>A measurement counts for less once it is this many standard deviations off.</summary>
    private const double Gate = 3;

    private readonly Dictionary<long, Sums> walls = [];
    private readonly List<Measurement> offsets = [];
    private readonly List<Measurement> slopes = [];

    /// <summary>The standard deviation of a wall's direction, in radians.</summary>
    private double skew = 0.03;

    /// <summary>The standard deviation of a wall's place, in metres.</summary>
    public double Displacement { get; private set; } = displacement;

    /// <param name="wall">Tells one wall from another.</param>
    /// <param name="arm">The vector from the robot to the point, along the world's axes.</param>
    /// <param name="normal">The wall's unit normal.</param>
    /// <param name="offset">The distance of the point from the wall's expected place, along that normal.</param>
    public void Add(long wall, Point2 arm, Point2 normal, double offset)
    {
        ref Sums sums = ref CollectionsMarshal.GetValueRefOrAddDefault(walls, wall, out _);
        var pair = new Point2(arm.Cross(normal), offset);
        sums = new Sums(normal, sums.Count + 1, sums.Total + pair, sums.Squares + Symmetric2.Outer(pair));
    }

    /// <summary>Corrects the filter by the points added since the last call.</summary>
    /// <param name="filter">It is still at the pose from which the points were placed.</param>
    /// <param name="leastPoints">A wall with fewer points is taken for strays.</param>
    public void Correct(MotionFilter filter, int leastPoints)
    {
        offsets.Clear();
        slopes.Clear();
        foreach (Sums sums in walls.Values.Where(sums => sums.Count >= leastPoints))
        {
            Measure(sums);
        }

        walls.Clear();
        Pose2 before = filter.Pose;
        IEnumerable<Measurement> surestFirst = offsets.Concat(slopes).OrderBy(each => each.Variance);
        foreach ((Point3 gradient, double value, double variance) in surestFirst)
        {
            double innovation = -value - gradient.Dot(filter.Pose.Minus(before));
            double expected = gradient.Dot(filter.PoseCovariance * gradient);
            double widened = Math.Max(variance, innovation * innovation / (Gate * Gate) - expected);
            filter.CorrectAlong(gradient, innovation, Math.Sqrt(widened));
        }

        Learn();
    }

    /// <summary>The factor that brings a standard deviation a little nearer to what some residuals show.</summary>
    private static double Adjustment(List<Measurement> measurements, Point3 fit, int unknowns)
    {
        double squares = measurements.Sum(
            each => Math.Min(Math.Pow(each.Value - each.Gradient.Dot(fit), 2) / each.Variance, Gate * Gate));
        return measurements.Count > unknowns
            ? Math.Sqrt(1 + LearningRate * (squares / (measurements.Count - unknowns) - 1))
            : 1;
    }

    private void Measure(in Sums sums)
    {
        double variance = noise * noise + LeastDisplacement * LeastDisplacement;
        Point2 mean = 1.0 / sums.Count * sums.Total;
        Symmetric2 scatter = sums.Squares + -sums.Count * Symmetric2.Outer(mean);
        var gradient = new Point3(sums.Normal.X, sums.Normal.Y, mean.X);
        offsets.Add(new Measurement(gradient, mean.Y, variance / sums.Count + Displacement * Displacement));

        // Noise along slanting beams tilts the fitted line by up to this much, which matters for a short wall.
        double tilt = variance * sums.Count / scatter.XX;
        if (sums.Count > 2 && tilt is > 0 and < 0.25)
        {
            slopes.Add(new Measurement(
                new Point3(0, 0, 1), scatter.XY / scatter.XX, variance / scatter.XX + tilt * tilt + skew * skew));
        }
    }

    /// <summary>
    /// The residuals are those of this scan's own best pose, so an error of the filter is not blamed on walls.
    /// </summary>
    private void Learn()
    {
        Matrix3 information = Matrix3.Diagonal(1);
        Point3 weighted = default;
        foreach ((Point3 gradient, double value, double variance) in offsets.Concat(slopes))
        {
            information += 1 / variance * Matrix3.Outer(gradient, gradient);
            weighted += value / variance * gradient;
        }

        Point3 fit = information.Inverse() * weighted;
        Displacement = Math.Max(Displacement * Adjustment(offsets, fit, unknowns: 2), LeastDisplacement);
        skew = Math.Max(skew * Adjustment(slopes, fit, unknowns: 1), LeastSkew);
    }

    /// <summary>The sums over a wall's points of the pair (lever of the heading, offset), and of its square.</summary>
    private readonly record struct Sums(Point2 Normal, int Count, Point2 Total, Symmetric2 Squares);

    /// <summary>A value that would be zero at the true pose, and its gradient by x, y and θ.</summary>
    private readonly record struct Measurement(Point3 Gradient, double Value, double Variance);
}
