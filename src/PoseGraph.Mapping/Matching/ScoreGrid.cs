using System.Numerics;
using PoseGraph.Geometry;

namespace PoseGraph.Mapping.Matching;

/// <summary>
/// Scores a point by where it falls among a few scans: high on a wall, low where beams passed, and neutral where none
/// came. Level n holds the highest score of each square of 2ⁿ cells, which bounds a search (Hess et al., 2016).
/// </summary>
internal sealed class ScoreGrid
{
    public const int Side = 320;
    public const int Levels = 6;
    public const int Unknown = 6;
    public const int Wall = 16;

    private const int Free = 0;
    private const int BesideWall = 13;
    private const int DiagonalToWall = 10;

    private readonly byte[][] levels = [.. Enumerable.Range(0, Levels).Select(_ => new byte[Side * Side])];

    /// <param name="cell">The map's unit of length.</param>
    public ScoreGrid(double cell) => Resolution = 1.5 * cell;

    /// <summary>The side of a cell in metres. The origin is in the middle of the grid.</summary>
    public double Resolution { get; }

    /// <summary>How far from the origin the grid holds what was seen.</summary>
    public double Radius => (Side / 2 - (1 << (Levels - 1)) - 2) * Resolution;

    /// <summary>The cells of a level, by rows.</summary>
    public byte[] Level(int level) => levels[level];

    /// <summary>Replaces the grid's content by the clouds, each seen from its pose.</summary>
    public void Draw(IReadOnlyList<(PointCloud Cloud, Pose2 Pose)> views)
    {
        byte[] cells = levels[0];
        Array.Fill(cells, (byte)Unknown);
        List<int> walls = [];
        foreach ((PointCloud cloud, Pose2 pose) in views)
        {
            Point2 turn = Point2.FromPolar(1, pose.Theta);
            Point2 from = pose.ToWorld(cloud.Viewpoint);
            if (!Holds(from))
            {
                continue;
            }

            foreach (SurfacePoint point in cloud.Points)
            {
                Point2 to = pose.Position + point.Position.RotatedBy(turn);
                if (Holds(to))
                {
                    Clear(ToCells(from), ToCells(to));
                    walls.Add(IndexOf(ToCells(to)));
                }
            }
        }

        foreach (int wall in walls)
        {
            MarkWall(wall);
        }

        for (int level = 1; level < Levels; level++)
        {
            Pool(levels[level - 1], levels[level], 1 << (level - 1));
        }
    }

    /// <summary>The same point in cells from the grid's corner.</summary>
    public Point2 ToCells(Point2 point) => 1 / Resolution * point + new Point2(Side / 2, Side / 2);

    private static int IndexOf(Point2 cells) =>
        double.ConvertToIntegerNative<int>(cells.Y) * Side + double.ConvertToIntegerNative<int>(cells.X);

    private static void Pool(byte[] fine, byte[] coarse, int shift)
    {
        Array.Fill(coarse, (byte)Unknown);
        for (int at = 0; at + shift * (Side + 1) + Vector<byte>.Count <= fine.Length; at += Vector<byte>.Count)
        {
            var lower = Vector.Max(new Vector<byte>(fine, at), new Vector<byte>(fine, at + shift));
            int above = at + shift * Side;
            var upper = Vector.Max(new Vector<byte>(fine, above), new Vector<byte>(fine, above + shift));
            Vector.Max(lower, upper).CopyTo(coarse, at);
        }
    }

    private bool Holds(Point2 point) => Math.Abs(point.X) < Radius && Math.Abs(point.Y) < Radius;

    private void Clear(Point2 from, Point2 to)
    {
        byte[] cells = levels[0];
        Point2 beam = to - from;
        int steps = (int)Math.Max(Math.Abs(beam.X), Math.Abs(beam.Y));
        Point2 stride = 1.0 / Math.Max(1, steps) * beam;
        for (int step = 0; step < steps - 1; step++)
        {
            cells[IndexOf(from)] = Free;
            from += stride;
        }
    }

    private void MarkWall(int index)
    {
        byte[] cells = levels[0];
        if (cells[index] == Wall)
        {
            return;
        }

        for (int row = -1; row <= 1; row++)
        {
            for (int column = -1; column <= 1; column++)
            {
                int score = (row * row + column * column) switch { 0 => Wall, 1 => BesideWall, _ => DiagonalToWall };
                ref byte near = ref cells[index + row * Side + column];
                near = (byte)Math.Max(near, score);
            }
        }
    }
}
