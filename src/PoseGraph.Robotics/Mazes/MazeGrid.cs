using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Mazes;

/// <summary>The lattice that a maze stands on: all that its robot is told, apart from the start and the goal.</summary>
/// <param name="Columns">Cells along x.</param>
/// <param name="Rows">Cells along y.</param>
/// <param name="CellSize">From one wall's centre line to the next, in metres.</param>
/// <param name="WallThickness">In metres.</param>
/// <param name="Origin">The bottom left corner.</param>
internal sealed record MazeGrid(int Columns, int Rows, double CellSize, double WallThickness, Point2 Origin = default)
{
    public const double UsualCellSize = 0.7, UsualWallThickness = 0.02;

    /// <summary>Along either side.</summary>
    public const int MostCells = 100;

    /// <summary>The cells of the maze and of a ring round it, to which an exit leads.</summary>
    public int Count => (Columns + 2) * (Rows + 2);

    /// <summary>Row by row from the bottom, the ring included.</summary>
    public IEnumerable<Cell> Cells =>
        Enumerable.Range(0, Count).Select(index => new Cell(index % (Columns + 2) - 1, index / (Columns + 2) - 1));

    public bool IsInside(Cell cell) => (uint)cell.Column < Columns && (uint)cell.Row < Rows;

    /// <summary>Whether it is inside or on the ring.</summary>
    public bool Has(Cell cell) => (uint)(cell.Column + 1) < Columns + 2 && (uint)(cell.Row + 1) < Rows + 2;

    public int IndexOf(Cell cell) => (cell.Row + 1) * (Columns + 2) + cell.Column + 1;

    /// <summary>A point given in cells from the origin, without the rounding error that would show in a file.</summary>
    public Point2 At(double column, double row) =>
        new(Math.Round(Origin.X + column * CellSize, 9), Math.Round(Origin.Y + row * CellSize, 9));

    public Point2 CentreOf(Cell cell) => At(cell.Column + 0.5, cell.Row + 0.5);

    public Cell CellAt(Point2 point) =>
        new((int)Math.Floor((point.X - Origin.X) / CellSize), (int)Math.Floor((point.Y - Origin.Y) / CellSize));
}
