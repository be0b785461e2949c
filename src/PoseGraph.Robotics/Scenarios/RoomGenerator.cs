using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Scenarios;

/// <summary>
/// Makes rooms to dock in: longer than the lidar reaches, with a panel on a wall and crates that hide it.
/// </summary>
internal static class RoomGenerator
{
    private const int Crates = 3;

    /// <summary>The least gap, in metres, between a crate and a wall or another crate.</summary>
    private const double Aisle = 0.5;

    /// <param name="seed">Decides the room.</param>
    /// <param name="standoff">The floor is kept free to beyond this distance from the panel.</param>
    /// <param name="hasPanel">False gives the same room without its panel.</param>
    public static Arena Generate(int seed, double standoff, bool hasPanel = true)
    {
        var random = new RandomSource(seed, RandomStream.World);
        var size = new Point2(Math.Round(random.Between(4.5, 6), 1), Math.Round(random.Between(3, 4), 1));
        List<Wall> walls = [.. Outline(new Pose2(0.5 * size, 0), size)];
        Segment side = walls[random.Below(4)].Axis;
        var panel = new Pose2(
            side.From + random.Between(0.5, side.Length - 0.5) * side.Along, side.Along.Perpendicular.Direction);
        var lane = new Segment(panel.Position, panel.ToWorld(new Point2(standoff, 0)));

        var placed = new List<(Point2 Centre, double Radius)>();
        for (int attempt = 0; attempt < 100 && placed.Count < Crates; attempt++)
        {
            var crate = new Point2(random.Between(0.3, 1.2), random.Between(0.2, 0.6));
            double radius = crate.Length / 2;
            double margin = radius + Aisle;
            var centre = new Point2(random.Between(margin, size.X - margin), random.Between(margin, size.Y - margin));
            if (lane.DistanceTo(centre) > margin
                && placed.All(other => (other.Centre - centre).Length > other.Radius + margin))
            {
                placed.Add((centre, radius));
                walls.AddRange(Outline(new Pose2(centre, random.Within(Math.PI)), crate));
            }
        }

        return new Arena(hasPanel ? [.. walls, Docking.PanelAt(panel)] : walls);
    }

    /// <summary>A rectangle, anticlockwise.</summary>
    private static IEnumerable<Wall> Outline(Pose2 centre, Point2 size)
    {
        (double x, double y) = 0.5 * size;
        Point2[] corners = [new(-x, -y), new(x, -y), new(x, y), new(-x, y), new(-x, -y)];
        return Wall.Chain(Array.ConvertAll(corners, centre.ToWorld));
    }
}
