using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;

namespace PoseGraph.Robotics.Worlds;

/// <summary>One side of a wall, seen from the left of its line.</summary>
/// <param name="Edge">The line that it lies along.</param>
/// <param name="Normal">The unit vector out of the wall.</param>
/// <param name="Wall">An index into <see cref="Arena.Walls"/>.</param>
internal readonly record struct Face(Segment Edge, Point2 Normal, int Wall);

/// <summary>Where a straight path comes nearest to something solid.</summary>
/// <param name="Gap">The shortest line from the path to the obstacle.</param>
/// <param name="Wall">The obstacle, or null for a beacon.</param>
internal readonly record struct Passage(Segment Gap, Wall? Wall)
{
    public double Clearance => Gap.Length;
}

/// <summary>
/// All that a robot can see and hit. Runs on several threads share one, so a robot changes only its own copy.
/// </summary>
internal sealed class Arena
{
    /// <summary>How far a panel stands out of the wall that it is fixed to, in metres.</summary>
    private const double PanelDepth = 0.001;

    public Arena(IEnumerable<Wall> walls, Beacon[]? beacons = null)
    {
        Wall[] given = [.. walls];
        Walls = Array.ConvertAll(given, wall => wall.IsReflective ? Mounted(wall, given) : wall);
        Beacons = beacons ?? [];
        Faces =
        [
            .. Walls.SelectMany(
                (wall, index) => wall.Faces().Select(edge => new Face(edge, edge.Along.Perpendicular, index))),
        ];
    }

    public Wall[] Walls { get; }

    public Beacon[] Beacons { get; }

    public Face[] Faces { get; }

    public IEnumerable<Wall> Panels => Walls.Where(wall => wall.IsReflective);

    /// <summary>The ends of the walls, each once.</summary>
    public IEnumerable<Point2> Corners => Walls.SelectMany(wall => new[] { wall.Axis.From, wall.Axis.To }).Distinct();

    /// <summary>The line from the lowest x and y of the walls to the highest.</summary>
    public Segment Diagonal => new(
        new Point2(Corners.Min(corner => corner.X), Corners.Min(corner => corner.Y)),
        new Point2(Corners.Max(corner => corner.X), Corners.Max(corner => corner.Y)));

    /// <summary>The distance to the nearest solid thing.</summary>
    public double ClearanceAt(Point2 point) => Walls.Select(wall => wall.DistanceTo(point))
        .Concat(Beacons.Select(beacon => (point - beacon.Centre).Length - beacon.Radius))
        .Append(double.PositiveInfinity)
        .Min();

    public Passage PassageOf(Segment path)
    {
        var tightest = new Passage(new Segment(path.From, new Point2(double.PositiveInfinity, 0)), null);
        foreach (Face face in Faces)
        {
            Keep(path.GapTo(face.Edge), Walls[face.Wall]);
        }

        foreach ((Point2 centre, double radius) in Beacons)
        {
            var gap = new Segment(path.Nearest(centre), centre);
            Keep(gap with { To = gap.From + Math.Max(gap.Length - radius, 0) * gap.Along }, null);
        }

        return tightest;

        void Keep(Segment gap, Wall? wall) =>
            tightest = gap.Span.LengthSquared < tightest.Gap.Span.LengthSquared ? new Passage(gap, wall) : tightest;
    }

    /// <summary>Whether there is a wall in every direction.</summary>
    public bool Surrounds(Point2 point)
    {
        var caster = new RayCaster(this, double.PositiveInfinity);
        caster.Cast(new Pose2(point, 0.001));
        return Enumerable.Range(0, RayCaster.Beams).All(beam => double.IsFinite(caster.RangeOf(beam)));
    }

    /// <summary>A panel listed along the axis of a wall would otherwise be hidden in it.</summary>
    private static Wall Mounted(Wall panel, Wall[] walls)
    {
        double behind = walls.Where(wall => !wall.IsReflective && wall.Axis.GapTo(panel.Axis).Length < PanelDepth)
            .Where(wall => Math.Abs(wall.Axis.Along.Cross(panel.Axis.Along)) < 0.1)
            .Select(wall => wall.Thickness).DefaultIfEmpty().Max();
        return panel with { Thickness = Math.Max(panel.Thickness, behind + 2 * PanelDepth) };
    }
}
