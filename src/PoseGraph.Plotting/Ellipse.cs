using PoseGraph.Analysis;
using PoseGraph.Geometry;

namespace PoseGraph.Plotting;

/// <summary>An ellipse by its half axes, the first of which points along <paramref name="Direction"/>.</summary>
internal readonly record struct Ellipse(Point2 Centre, double Major, double Minor, double Direction)
{
    /// <summary>The standard deviations within which 95% of a 2D Gaussian lies: √(−2 ln 0.05).</summary>
    public const double Sigmas95 = 2.4477468306808166;

    public static Ellipse Circle(Point2 centre, double radius) => new(centre, radius, radius, 0);

    /// <summary>The contour of a Gaussian with the given covariance; by default it holds 95%.</summary>
    public static Ellipse OfCovariance(Point2 centre, Symmetric2 covariance, double sigmas = Sigmas95)
    {
        (double major, double minor, double direction) = covariance.Axes;
        return new Ellipse(centre, sigmas * major, sigmas * minor, direction);
    }

    /// <summary>Evenly spaced indices, the last among them: few enough for their ellipses to be told apart.</summary>
    public static IEnumerable<int> Spaced(int count, int most) =>
        Enumerable.Range(0, count).Where(index => (count - 1 - index) % ((count + most - 1) / most) == 0);

    /// <summary>The 95% contours of some poses' positions, seen from above. None for null.</summary>
    public static Ellipse[] OfPoses(Marginals? marginals) =>
        marginals is null ? [] : OfSome(MapPanel.Positions(marginals.Estimate.Poses), marginals.OfPose, most: 60);

    public static Ellipse[] OfLandmarks(Marginals? marginals) =>
        marginals is null ? [] : OfSome(marginals.Estimate.LandmarksFromAbove(), marginals.OfLandmark, most: 2000);

    /// <summary>A closed polygon: the last point repeats the first.</summary>
    public IEnumerable<Point2> Outline()
    {
        const int Sides = 48;
        Point2 turn = Point2.FromPolar(1, Direction);
        for (int corner = 0; corner <= Sides; corner++)
        {
            (double sine, double cosine) = Math.SinCos(Math.Tau * corner / Sides);
            yield return Centre + new Point2(Major * cosine, Minor * sine).RotatedBy(turn);
        }
    }

    private static Ellipse[] OfSome(Point2[] centres, Func<int, double[]> triangleOf, int most) =>
        [.. Spaced(centres.Length, most).Select(index => OfTriangle(centres[index], triangleOf(index)))];

    /// <summary>For the upper triangle of a covariance whose first two axes are x and y.</summary>
    private static Ellipse OfTriangle(Point2 centre, double[] triangle) =>
        OfCovariance(centre, new Symmetric2(triangle[0], triangle[1], triangle[UpperTriangle.OrderOf(triangle)]));
}
