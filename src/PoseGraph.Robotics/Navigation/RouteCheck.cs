using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Checks a route against a map.</summary>
internal static class RouteCheck
{
    private const int MostLegsNamed = 12;

    /// <summary>Refuses a route on which the robot would touch something, naming each such leg.</summary>
    /// <param name="route">Its first point is the start.</param>
    /// <param name="map">The obstacles.</param>
    /// <param name="mapName">What messages call the file of the walls.</param>
    /// <param name="radius">The robot's radius.</param>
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
}
