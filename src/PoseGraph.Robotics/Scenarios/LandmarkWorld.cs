using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Scenarios;

internal enum LandmarkLayout
{
    Ring,
    Line,
    Triangle,
    Random,
}

/// <summary>Landmarks, and the circle that a robot drives among them. Lengths are in metres.</summary>
internal sealed record LandmarkWorld
{
    /// <summary>
    /// How near to the circle, or to another, a random landmark may stand, as a share of the distance.
    /// </summary>
    private const double Berth = 0.1;

    public LandmarkLayout Layout { get; init; }

    /// <summary>These landmarks take the place of a layout. The circle is then round their mean.</summary>
    public Point2[]? Given { get; init; }

    /// <summary>The number of landmarks. A triangle always has three.</summary>
    public int Count { get; init; } = 12;

    /// <summary>
    /// The distance from the circle's centre to the ring, the line, the triangle's corners or the random square's
    /// sides.
    /// </summary>
    public double Distance { get; init; } = 3;

    public double Radius { get; init; } = 2;

    public double Laps { get; init; } = 2;

    /// <summary>The robot starts at the bottom of the circle.</summary>
    public Pose2 Start => new(Centre - new Point2(0, Radius), 0);

    private Point2 Centre =>
        Given is null ? default : 1.0 / Given.Length * Given.Aggregate((sum, point) => sum + point);

    /// <summary>The same world with its landmarks so many times as far from the centre.</summary>
    public LandmarkWorld Spread(double factor) => this with
    {
        Distance = factor * Distance,
        Given = Given?.Select(point => Centre + factor * (point - Centre)).ToArray(),
    };

    /// <param name="seed">Matters only to the random layout.</param>
    public Point2[] Landmarks(int seed) => Given ?? Layout switch
    {
        LandmarkLayout.Ring => Polygon(Count),
        LandmarkLayout.Triangle => Polygon(3),
        LandmarkLayout.Line =>
            [.. Enumerable.Range(0, Count).Select(index => Distance * new Point2((2 * index + 1.0) / Count - 1, -1))],
        _ => Scattered(new RandomSource(seed, RandomStream.World)),
    };

    private Point2[] Polygon(int corners) =>
        [.. Enumerable.Range(0, corners).Select(index => new Point2(0, -Distance).Rotated(Math.Tau * index / corners))];

    private Point2[] Scattered(RandomSource random)
    {
        var points = new List<Point2>();
        double apart = Berth * Distance / Math.Max(1, Math.Sqrt(Count) / 5);
        while (points.Count < Count)
        {
            var point = new Point2(random.Within(Distance), random.Within(Distance));
            if (Math.Abs(point.Length - Radius) > Berth * Distance
                && points.All(other => (other - point).Length > apart))
            {
                points.Add(point);
            }
        }

        return [.. points];
    }
}
