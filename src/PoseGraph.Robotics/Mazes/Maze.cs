using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Mazes;

/// <summary>A maze that is ready to be run.</summary>
/// <param name="Sides">Its walls, cell by cell.</param>
/// <param name="Walls">Its walls as they stand in the world.</param>
/// <param name="Start">Where the robot is put.</param>
/// <param name="Heading">Which way it faces.</param>
/// <param name="Goals">Any of these ends the run. For a maze that is to be left, they are the ring round it.</param>
internal sealed record Maze(CellWalls Sides, Wall[] Walls, Cell Start, Compass Heading, Cell[] Goals)
{
    public MazeGrid Grid => Sides.Grid;

    public bool EndsOutside => !Grid.IsInside(Goals[0]);

    /// <summary>The goal cells, or those just past each exit.</summary>
    public IEnumerable<Cell> Finishes => EndsOutside ? Sides.Exits.Select(exit => exit.Cell.Next(exit.Side)) : Goals;
}

/// <summary>A maze as a file or the generator gives it, which may leave the start and the goal open.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Sides">Its walls, cell by cell.</param>
/// <param name="Walls">Its walls as they stand in the world.</param>
internal sealed record MazeDraft(string Name, CellWalls Sides, Wall[] Walls)
{
    public Cell? Start { get; init; }

    public Cell[] Goals { get; init; } = [];

    private MazeGrid Grid => Sides.Grid;

    /// <summary>
    /// Settles what is open. The start is then the bottom left cell, facing an open side, and the goal is to get out;
    /// where there is no exit, it is the middle, as in a contest.
    /// </summary>
    /// <param name="start">A point in the cell that takes the place of the draft's.</param>
    /// <param name="heading">The heading in radians. The nearest multiple of 90° is taken.</param>
    /// <param name="goal">A point in the cell that takes the place of the draft's.</param>
    /// <param name="diagnostics">Is told what was assumed.</param>
    public Maze Complete(Point2? start, double? heading, Point2? goal, Diagnostics diagnostics)
    {
        Cell first = start is { } point ? Grid.CellOf(point, "--start") : Start ?? default;
        if (start is null && Start is null && !Compasses.All.Any(side => Sides[first, side]))
        {
            throw new InputException(
                Name, 0, "the bottom left cell, where a run starts, has no walls", "give --start X,Y");
        }

        Cell[] goals = goal is { } end ? [Grid.CellOf(end, "--goal")] : Goals;
        Wall[] walls = Walls;
        if (goals.Length == 0 && Sides.Exits.Any())
        {
            goals = Grid.Ring;
            walls = [.. walls, .. ShutEntrance(first)];
        }
        else if (goals.Length == 0)
        {
            goals = [.. Grid.Cells.Where(IsInTheMiddle)];
            diagnostics.Hint($"{Name} has no goal and no exit, so the goal is its middle; --goal X,Y sets another");
        }

        Compass facing = heading is { } radians
            ? Compasses.Nearest(radians)
            : Compasses.All.FirstOrDefault(
                side => !Sides[first, side] && Grid.IsInside(first.Next(side)), Compass.North);
        return new Maze(Sides, walls, first, facing, goals);
    }

    /// <summary>A gap beside the start is the way in, if there is another that can be the way out.</summary>
    private IEnumerable<Wall> ShutEntrance(Cell start)
    {
        var gaps = Sides.Exits.ToLookup(exit => exit.Cell == start, exit => exit.Side);
        foreach (Compass side in gaps[false].Any() ? gaps[true] : [])
        {
            Sides[start, side] = true;
            Point2 outward = Point2.FromPolar(Grid.CellSize / 2, side.Radians());
            Point2 middle = Grid.CentreOf(start) + outward;
            yield return new Wall(
                new Segment(middle - outward.Perpendicular, middle + outward.Perpendicular), Grid.WallThickness);
        }
    }

    private bool IsInTheMiddle(Cell cell) =>
        Math.Abs(2 * cell.Column + 1 - Grid.Columns) <= 1 && Math.Abs(2 * cell.Row + 1 - Grid.Rows) <= 1;
}
