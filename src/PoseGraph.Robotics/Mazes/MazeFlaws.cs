using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Mazes;

/// <summary>
/// How a maze that is built by hand differs from its drawing. Each flaw is drawn evenly up to its limit.
/// </summary>
/// <param name="Unevenness">The share of a cell by which a corridor may be wider or narrower.</param>
/// <param name="Skew">The radians by which each side of a cell may be turned.</param>
/// <param name="Gap">The width of the gap that each side of a cell has somewhere, in metres.</param>
internal readonly record struct MazeFlaws(double Unevenness, double Skew, double Gap)
{
    /// <summary>The walls as they are built, and the middle of the start cell among them.</summary>
    public (Wall[] Walls, Point2 Start) Build(Maze maze, int seed)
    {
        MazeGrid grid = maze.Grid;
        if (this == default)
        {
            return (maze.Walls, grid.CentreOf(maze.Start));
        }

        var random = new RandomSource(seed, RandomStream.Flaws);
        double[] columns = Lines(grid.Columns, random);
        double[] rows = Lines(grid.Rows, random);
        List<Wall> walls = [.. maze.Walls.Where(wall => wall.IsReflective)];
        foreach (Cell cell in grid.Cells.Where(cell => cell is { Column: >= 0, Row: >= 0 }))
        {
            foreach ((Compass side, Compass along) in
                (ReadOnlySpan<(Compass, Compass)>)[(Compass.South, Compass.East), (Compass.West, Compass.North)])
            {
                if (maze.Sides[cell, side] && (grid.IsInside(cell) || grid.IsInside(cell.Next(side))))
                {
                    var axis = new Segment(CornerOf(cell), CornerOf(cell.Next(along)));
                    walls.AddRange(Pieces(axis, random).Select(piece => new Wall(piece, grid.WallThickness)));
                }
            }
        }

        Cell diagonal = maze.Start.Next(Compass.East).Next(Compass.North);
        return ([.. walls], 0.5 * (CornerOf(maze.Start) + CornerOf(diagonal)));

        Point2 CornerOf(Cell cell) => grid.At(columns[cell.Column], rows[cell.Row]);
    }

    /// <summary>Where the lines between so many cells really are, in cells.</summary>
    private double[] Lines(int cells, RandomSource random)
    {
        double most = Unevenness / 2;
        return [.. Enumerable.Range(0, cells + 1).Select(line => line + random.Within(most))];
    }

    private Segment[] Pieces(Segment axis, RandomSource random)
    {
        Point2 along = axis.Along.Rotated(random.Within(Skew));
        double half = axis.Length / 2;
        double gap = random.Between(0, Math.Min(Gap, half));
        double before = random.Between(-half, half - gap);
        return Gap == 0 ? [Between(-half, half)] : [Between(-half, before), Between(before + gap, half)];

        Segment Between(double from, double to) => new(axis.Middle + from * along, axis.Middle + to * along);
    }
}
