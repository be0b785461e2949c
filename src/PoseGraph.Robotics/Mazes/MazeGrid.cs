using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Mazes;

/// <summary>The lattice that a maze stands on: all that its robot is told, apart from the start and the goal.</summary>
/// <param name="Columns">Cells along x.</param>
/// <param name="Rows">Cells along y.</param>
/// <param name="CellSize">The distance from one wall's centre line to the next, in metres.</param>
/// <param name="WallThickness">The wall thickness, in metres.</param>
/// <param name="Origin">The bottom left corner.</param>
internal sealed record MazeGrid(int Columns, int Rows, double CellSize, double WallThickness, Point2 Origin = default)
{
    public const double UsualCellSize = 0.7, UsualWallThickness = 0.02;

    /// <summary>A maze has at most this many cells along either side.</summary>
    public const int MostCells = 100;

    /// <summary>The cells of the maze and of a ring round it, to which an exit leads.</summary>
    public int Count => (Columns + 2) * (Rows + 2);

    /// <summary>Row by row from the bottom, the ring included.</summary>
    public IEnumerable<Cell> Cells =>
        Enumerable.Range(0, Count).Select(index => new Cell(index % (Columns + 2) - 1, index / (Columns + 2) - 1));

    /// <summary>The cells round the maze.</summary>
    public Cell[] Ring => [.. Cells.Where(cell => !IsInside(cell))];

    /// <summary>The free width of a corridor, in metres.</summary>
    public double Width => CellSize - WallThickness;

    public bool IsInside(Cell cell) => (uint)cell.Column < Columns && (uint)cell.Row < Rows;

    /// <summary>Whether it is inside or on the ring.</summary>
    public bool Has(Cell cell) => (uint)(cell.Column + 1) < Columns + 2 && (uint)(cell.Row + 1) < Rows + 2;

    public int IndexOf(Cell cell) => (cell.Row + 1) * (Columns + 2) + cell.Column + 1;

    /// <summary>A point given in cells from the origin, without the rounding error that would show in a file.</summary>
    public Point2 At(double column, double row) =>
        new(Math.Round(Origin.X + column * CellSize, 9), Math.Round(Origin.Y + row * CellSize, 9));

    public Point2 CentreOf(Cell cell) => At(cell.Column + 0.5, cell.Row + 0.5);

    /// <summary>The cell of a point that an option gave, or a refusal if it is not in the maze.</summary>
    public Cell CellOf(Point2 point, string option) => IsInside(CellAt(point))
        ? CellAt(point)
        : throw new InputException(
            $"{option} {PointList.Show(point)} is not in the maze",
            $"give a point between {PointList.Show(Origin)} and {PointList.Show(At(Columns, Rows))}, in metres");

    /// <summary>Refuses cells that leave a robot less than a centimetre on each side.</summary>
    public void RequireRoomFor(double radius)
    {
        const double LeastRoom = 0.01;
        double least = 2 * (radius + LeastRoom) + WallThickness;
        if (CellSize < least - 1e-9)
        {
            throw new InputException(
                $"a robot of radius {radius} m does not fit cells of {CellSize:0.###} m "
                + $"with walls {WallThickness} m thick",
                $"use cells of {least:0.###} m or more (--cell-size), or a smaller --robot");
        }
    }

    public Cell CellAt(Point2 point) =>
        new((int)Math.Floor((point.X - Origin.X) / CellSize), (int)Math.Floor((point.Y - Origin.Y) / CellSize));
}
