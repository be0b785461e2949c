using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>The distance from each square of a patch of floor to the nearest obstacle, up to a limit.</summary>
internal sealed class ClearanceGrid
{
    /// <summary>A larger patch gets larger squares.</summary>
    private const int MostSquares = 200_000;

    private readonly Point2 origin;
    private readonly int columns;
    private readonly int rows;
    private readonly double[] clearances;

    /// <param name="obstacles">What is in the way.</param>
    /// <param name="way">The patch holds it.</param>
    /// <param name="border">The metres by which the patch reaches beyond the way.</param>
    /// <param name="size">The side of a square.</param>
    /// <param name="limit">Larger distances are not told apart.</param>
    public ClearanceGrid(ObstacleMap obstacles, Segment way, double border, double size, double limit)
    {
        var extent = new Point2(Math.Abs(way.Span.X) + 2 * border, Math.Abs(way.Span.Y) + 2 * border);
        Size = Math.Max(size, Math.Sqrt(extent.X * extent.Y / MostSquares));
        origin = way.Middle - 0.5 * extent;
        columns = 2 + (int)(extent.X / Size);
        rows = 2 + (int)(extent.Y / Size);
        clearances = new double[columns * rows];
        Array.Fill(clearances, limit);
        int reach = 1 + (int)(limit / Size);
        foreach (Point2 point in obstacles.Near(new Segment(way.Middle, way.Middle), extent.Length / 2 + limit))
        {
            (int column, int row) = PlaceOf(point);
            for (int y = Math.Max(row - reach, 0); y <= Math.Min(row + reach, rows - 1); y++)
            {
                for (int x = Math.Max(column - reach, 0); x <= Math.Min(column + reach, columns - 1); x++)
                {
                    double distance = (origin + Size * new Point2(x, y) - point).Length;
                    clearances[y * columns + x] = Math.Min(clearances[y * columns + x], distance);
                }
            }
        }
    }

    /// <summary>The side of a square, in metres.</summary>
    public double Size { get; }

    public int Count => clearances.Length;

    public double this[int square] => clearances[square];

    public Point2 CentreOf(int square) => origin + Size * new Point2(square % columns, square / columns);

    /// <summary>The square of a point within the patch.</summary>
    public int SquareOf(Point2 point) => PlaceOf(point).Row * columns + PlaceOf(point).Column;

    /// <summary>The eight squares round one, or none for a square on the patch's edge.</summary>
    public int[] Neighbours(int square) =>
        square % columns == 0 || square % columns == columns - 1 || square < columns || square >= Count - columns
            ? []
            :
            [
                square - 1, square + 1, square - columns, square + columns,
                square - columns - 1, square - columns + 1, square + columns - 1, square + columns + 1,
            ];

    /// <summary>The least clearance of the squares that a straight path crosses.</summary>
    public double ClearanceOf(Segment path)
    {
        int pieces = 1 + (int)(path.Length / Size);
        return Enumerable.Range(0, pieces + 1)
            .Min(piece => this[SquareOf(path.From + (double)piece / pieces * path.Span)]);
    }

    private (int Column, int Row) PlaceOf(Point2 point) =>
        ((int)Math.Round((point.X - origin.X) / Size), (int)Math.Round((point.Y - origin.Y) / Size));
}
