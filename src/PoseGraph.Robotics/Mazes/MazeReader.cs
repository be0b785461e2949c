using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Mazes;

/// <summary>Reads a maze, drawn in text or listed wall by wall.</summary>
internal static class MazeReader
{
    /// <summary>How far the end of a listed wall may be from a corner of a cell, as a share of the cell.</summary>
    private const double Tolerance = 0.04;

    private const double LeastCellSize = 0.12, SmallCellSize = 0.17;

    /// <param name="stream">The file.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="cellSize">
    /// The size of a cell in metres. Null is the usual one for a drawing, and a list's is then found from its walls.
    /// </param>
    /// <param name="thickness">
    /// The walls' thickness in metres. Null is the usual one for a drawing, and none for a list.
    /// </param>
    public static MazeDraft Read(Stream stream, string name, double? cellSize, double? thickness)
    {
        ReadOnlyMemory<byte> text = TextFile.Read(stream, name);
        double size = cellSize ?? MazeGrid.UsualCellSize;
        double width = thickness ?? MazeGrid.UsualWallThickness;
        if (MazeText.Read(text.Span, name, size, width) is { } drawn)
        {
            return drawn;
        }

        return text.Span.ContainsAnyInRange((byte)'0', (byte)'9')
            ? FromWalls(name, WallList.Read(Table.Of(text, name), thickness ?? 0), cellSize)
            : throw new InputException(
                name, 0, "there is no maze here", "draw one with o---o and |, or list walls as x1,y1,x2,y2");
    }

    private static MazeDraft FromWalls(string name, Wall[] walls, double? cellSize)
    {
        Wall[] plain = Array.FindAll(walls, wall => !wall.IsReflective);
        if (plain.Length == 0 || new Arena(plain).Diagonal is not { Span: { X: > 0, Y: > 0 } span } diagonal)
        {
            throw new InputException(name, 0, "these walls enclose no cell", "list walls along both x and y");
        }

        // The usual size if it fits, else the largest that does, else the one that fits most, to name a wall by.
        IEnumerable<double> dividing = Enumerable.Range(1, MazeGrid.MostCells)
            .Select(count => Math.Max(span.X, span.Y) / count).Where(size => size >= LeastCellSize);
        double[] sizes = cellSize is { } given ? [given] : [MazeGrid.UsualCellSize, .. dividing];
        double thickness = plain.Select(wall => wall.Thickness).Order().ElementAt(plain.Length / 2);
        MazeGrid[] grids = Array.ConvertAll(
            sizes,
            size => new MazeGrid(
                (int)Math.Round(span.X / size), (int)Math.Round(span.Y / size), size, thickness, diagonal.From));
        MazeGrid? exact = Array.Find(grids, grid => plain.All(wall => Snap(grid, wall) is not null));

        // Walls off a coarse grid can still lie on a fine one by chance, so a rough fit of larger cells comes first.
        CellWalls? rough = sizes.TakeWhile(
            size => exact is null || size > 2 * exact.CellSize && exact.CellSize < SmallCellSize)
            .Select(size => RoughGrid.Fit(plain, diagonal, size, thickness)).FirstOrDefault(sides => sides is not null);
        if (rough is not null)
        {
            return new MazeDraft(name, rough, walls);
        }

        MazeGrid grid = exact ?? grids.MaxBy(grid => plain.Count(wall => Snap(grid, wall) is not null))!;
        if (Math.Max(grid.Columns, grid.Rows) > MazeGrid.MostCells || Math.Min(grid.Columns, grid.Rows) < 1)
        {
            throw new InputException(
                name,
                0,
                $"cells of {grid.CellSize:0.###} m make {grid.Columns} × {grid.Rows} of them",
                $"choose a --cell-size that gives 1 to {MazeGrid.MostCells} a side");
        }

        var sides = new CellWalls(grid);
        foreach (Wall wall in plain)
        {
            (Cell low, Cell high) = Snap(grid, wall) ?? throw new InputException(
                name,
                wall.Line,
                $"this wall is not on a grid of {grid.CellSize:0.###} m cells from {PointList.Show(grid.Origin)}",
                "move it to within a fifth of a cell of a line of the grid, or give another --cell-size");
            Compass along = low.Row == high.Row ? Compass.East : Compass.North;
            for (Cell cell = low; cell != high; cell = cell.Next(along))
            {
                sides[cell, along == Compass.East ? Compass.South : Compass.West] = true;
            }
        }

        return new MazeDraft(name, sides, walls);
    }

    /// <summary>The cells whose bottom left corners are the wall's ends, or null if it is off the grid.</summary>
    private static (Cell Low, Cell High)? Snap(MazeGrid grid, Wall wall)
    {
        (Point2 low, Point2 high) = wall.Axis.Span.X + wall.Axis.Span.Y >= 0
            ? (wall.Axis.From, wall.Axis.To)
            : (wall.Axis.To, wall.Axis.From);
        return Corner(low) is { } first && Corner(high) is { } last
            && (first.Row == last.Row || first.Column == last.Column)
            && (first != last || wall.Axis.Length <= wall.Thickness)
            ? (first, last)
            : null;

        Cell? Corner(Point2 point)
        {
            Cell cell = grid.CellAt(point + 0.5 * new Point2(grid.CellSize, grid.CellSize));
            Point2 off = point - grid.At(cell.Column, cell.Row);
            return Math.Max(Math.Abs(off.X), Math.Abs(off.Y)) <= Tolerance * Math.Min(grid.CellSize, 1) ? cell : null;
        }
    }
}
