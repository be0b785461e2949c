using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Mazes;

/// <summary>Finds the cells of a maze whose listed walls are uneven, askew or have gaps.</summary>
internal static class RoughGrid
{
    /// <summary>How far the middle of a wall may be from its line, as a share of a cell.</summary>
    private const double Tolerance = 0.22;

    /// <summary>The tangent of the largest angle between a wall and its line.</summary>
    private const double MostSlope = 0.15;

    /// <summary>A side is open if walls cover less of it than the one share, and shut if more than the other.</summary>
    private const double MostlyOpen = 0.35, MostlyShut = 0.5;

    /// <summary>The sides on a grid with cells of about this size, or null if the walls do not fit one.</summary>
    public static CellWalls? Fit(Wall[] walls, Segment diagonal, double size, double thickness)
    {
        int columns = (int)Math.Round(diagonal.Span.X / size);
        int rows = (int)Math.Round(diagonal.Span.Y / size);
        if (Math.Min(columns, rows) < 1 || Math.Max(columns, rows) > MazeGrid.MostCells)
        {
            return null;
        }

        size = (diagonal.Span.X + diagonal.Span.Y) / (columns + rows);
        var grid = new MazeGrid(columns, rows, size, thickness, diagonal.Middle - size / 2 * new Point2(columns, rows));
        var cover = new Dictionary<(Cell Cell, Compass Side), double>();
        if (!walls.All(wall => TryCover(grid, wall.Axis, cover))
            || cover.Values.Any(share => share is > MostlyOpen and < MostlyShut))
        {
            return null;
        }

        var sides = new CellWalls(grid);
        foreach (((Cell cell, Compass side), _) in cover.Where(entry => entry.Value >= MostlyShut))
        {
            sides[cell, side] = true;
        }

        return sides;
    }

    /// <summary>Adds the share of each side that a wall covers, unless the wall is on no line.</summary>
    private static bool TryCover(MazeGrid grid, Segment axis, Dictionary<(Cell, Compass), double> cover)
    {
        bool runsAlongX = Math.Abs(axis.Span.X) >= Math.Abs(axis.Span.Y);
        var inCells = new Segment(InCells(axis.From), InCells(axis.To));
        int line = (int)Math.Round(inCells.Middle.Y);
        if (inCells.Length < Tolerance / 4)
        {
            return true;
        }

        if (Math.Abs(inCells.Middle.Y - line) > Tolerance || Math.Abs(inCells.Span.Y) > MostSlope * inCells.Length)
        {
            return false;
        }

        double low = Math.Max(Math.Min(inCells.From.X, inCells.To.X), 0);
        double high = Math.Min(Math.Max(inCells.From.X, inCells.To.X), runsAlongX ? grid.Columns : grid.Rows);
        for (int at = (int)low; at < high; at++)
        {
            (Cell, Compass) side =
                runsAlongX ? (new Cell(at, line), Compass.South) : (new Cell(line, at), Compass.West);
            cover[side] = cover.GetValueOrDefault(side) + Math.Min(high, at + 1) - Math.Max(low, at);
        }

        return true;

        // The first coordinate runs along the wall.
        Point2 InCells(Point2 point)
        {
            Point2 scaled = 1 / grid.CellSize * (point - grid.Origin);
            return runsAlongX ? scaled : new Point2(scaled.Y, scaled.X);
        }
    }
}
