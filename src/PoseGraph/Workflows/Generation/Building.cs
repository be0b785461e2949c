using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Generation;

/// <summary>A floor of corridors on an uneven grid, with rooms on both sides of those that run along x.</summary>
internal sealed class Building
{
    private const double Step = 0.5, RoomWidth = 4, RoomDepth = 3.6, DoorDepth = 1.4;

    /// <summary>Enough for each block's corridors to be driven about twice, rooms included.</summary>
    private const double PosesPerBlock = 260;

    private readonly Random random;
    private readonly double[] columns, rows;
    private readonly Dictionary<(Junction, Junction), int> passes = [];

    private Building(int poses, Random random)
    {
        this.random = random;
        double blocks = poses / PosesPerBlock;
        int rowCount = Math.Max((int)Math.Round(Math.Sqrt(blocks)), 1);
        int columnCount = Math.Max((int)Math.Round(blocks / rowCount), 1);
        columns = Lines(columnCount, () => RoomWidth * random.Next(3, 6));
        rows = Lines(rowCount, () => random.Next(9, 13));
    }

    /// <summary>
    /// An endless patrol that takes the least driven corridor at each junction, and looks into some rooms.
    /// </summary>
    public static Route Patrol(int poses, Random random) => new(new Building(poses, random).Corners(), Step, Sight: 1);

    private static double[] Lines(int gaps, Func<double> gap)
    {
        var lines = new double[gaps + 1];
        for (int line = 1; line <= gaps; line++)
        {
            lines[line] = lines[line - 1] + gap();
        }

        return lines;
    }

    private static (Junction, Junction) Corridor(Junction one, Junction other) =>
        one.Column + one.Row < other.Column + other.Row ? (one, other) : (other, one);

    private IEnumerable<Point3> Corners()
    {
        yield return new Point3(1, 0, 0);
        for (Junction from = new(0, 0), to = new(1, 0); ; (from, to) = (to, Next(from, to)))
        {
            passes[Corridor(from, to)] = passes.GetValueOrDefault(Corridor(from, to)) + 1;
            foreach (Point2 corner in Along(PlaceOf(from), PlaceOf(to)))
            {
                yield return new Point3(corner.X + Sway(), corner.Y + Sway(), 0);
            }
        }
    }

    private Junction Next(Junction previous, Junction here)
    {
        (int column, int row) = here;
        Junction[] ways = [new(column + 1, row), new(column, row + 1), new(column - 1, row), new(column, row - 1)];
        return ways
            .Where(way => way != previous && (uint)way.Column < columns.Length && (uint)way.Row < rows.Length)
            .MinBy(way => passes.GetValueOrDefault(Corridor(here, way)) + random.NextDouble());
    }

    private IEnumerable<Point2> Along(Point2 start, Point2 end)
    {
        var forward = new Point2(Math.Sign(end.X - start.X), 0);
        for (double distance = RoomWidth; distance < Math.Abs(end.X - start.X); distance += RoomWidth)
        {
            if (random.NextDouble() < 0.4)
            {
                Point2 door = start + distance * forward, inward = new(0, 2 * random.Next(2) - 1);
                foreach (Point2 corner in RoundRoom(door, 0.35 * RoomWidth * forward, inward))
                {
                    yield return corner;
                }
            }
        }

        yield return end;
    }

    private static Point2[] RoundRoom(Point2 door, Point2 halfWidth, Point2 inward)
    {
        Point2 near = door + DoorDepth * inward, far = door + RoomDepth * inward;
        return [door, near, near + halfWidth, far + halfWidth, far - halfWidth, near - halfWidth, near, door];
    }

    private Point2 PlaceOf(Junction junction) => new(columns[junction.Column], rows[junction.Row]);

    /// <summary>No two passes follow quite the same line.</summary>
    private double Sway() => 0.3 * (random.NextDouble() - 0.5);

    private readonly record struct Junction(int Column, int Row);
}
