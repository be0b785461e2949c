using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Checks a route against a map, and bends its tight legs away from the walls.</summary>
internal static class RoutePlanner
{
    /// <summary>The room, in metres, to keep between the robot and a wall where there is any.</summary>
    private const double Margin = 0.03;

    private const int MostLegsNamed = 12, MostBends = 3;

    /// <summary>Refuses a route on which the robot would touch something, naming each such leg.</summary>
    /// <param name="route">Its first point is the start.</param>
    /// <param name="map">The obstacles.</param>
    /// <param name="mapName">What messages call the file of the walls.</param>
    /// <param name="radius">Of the robot.</param>
    public static void Check(PointList route, Arena map, string mapName, double radius)
    {
        Point2[] points = route.Points;
        if (points.Length < 2)
        {
            throw route.Fault(0, "a route needs a start and at least one more point", "add a row of x and y");
        }

        (int Index, Passage Passage)[] blocked =
            [.. Segment.Chain(points).Select(map.PassageOf).Index().Where(leg => leg.Item.Clearance <= radius)];
        if (blocked.Length == 0)
        {
            return;
        }

        string legs = string.Join(", ", blocked.Take(MostLegsNamed).Select(Describe))
            + (blocked.Length > MostLegsNamed ? $", and {blocked.Length - MostLegsNamed} more" : "");
        int[] strays =
        [
            .. blocked.Where(leg => leg.Passage.Clearance == 0).SelectMany(leg => new[] { leg.Index, leg.Index + 1 })
                .Where(end => !map.Surrounds(points[end])),
        ];
        if (strays is [int stray, ..] && points.Any(map.Surrounds))
        {
            throw route.Fault(
                stray,
                $"point {stray + 1} {PointList.Show(points[stray])} lies outside the walls: {legs}",
                "move it inside");
        }

        throw route.Fault(
            blocked[0].Index + 1,
            $"a robot of radius {1000 * radius:0} mm cannot drive this route: {legs}",
            "move these points or add some that lead round, or use a smaller --robot");

        string Describe((int Index, Passage Passage) leg)
        {
            string what = leg.Passage.Wall switch
            {
                null => "a beacon",
                { Line: int line } => $"the wall at {mapName}:{line}",
            };
            string how = leg.Passage.Clearance == 0 ? "crosses" : $"passes {1000 * leg.Passage.Clearance:0} mm from";
            return $"leg {leg.Index + 1}-{leg.Index + 2} {how} {what}";
        }
    }

    /// <summary>The points of a checked route, with others between them that give the robot more room.</summary>
    public static Waypoint[] SteerClear(Point2[] points, Arena map, double radius) =>
    [
        new(points[0]),
        .. Segment.Chain(points).SelectMany(leg => Bends(leg, map, radius + Margin, MostBends)
            .Select(bend => new Waypoint(bend, IsStop: false)).Append(new Waypoint(leg.To))),
    ];

    /// <summary>
    /// Pushes the tightest place straight out from its wall, as far as helps, and then does each half.
    /// </summary>
    private static IEnumerable<Point2> Bends(Segment leg, Arena map, double wanted, int depth)
    {
        const double LeastGain = 0.002;
        Passage tightest = map.PassageOf(leg);
        if (depth == 0 || tightest.Clearance > wanted - LeastGain)
        {
            return [];
        }

        Point2 bend = Enumerable.Range(1, 4)
            .Select(step => tightest.Gap.From - step / 4.0 * (wanted - tightest.Clearance) * tightest.Gap.Along)
            .MaxBy(ClearanceVia);
        return ClearanceVia(bend) < tightest.Clearance + LeastGain
            ? []
            : [.. Half(leg with { To = bend }), bend, .. Half(leg with { From = bend })];

        IEnumerable<Point2> Half(Segment half) => Bends(half, map, wanted, depth - 1);

        double ClearanceVia(Point2 point) =>
            Segment.Chain([leg.From, point, leg.To]).Min(half => map.PassageOf(half).Clearance);
    }
}
