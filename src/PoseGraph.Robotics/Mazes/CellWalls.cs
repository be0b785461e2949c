using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Mazes;

/// <summary>Which sides of which cells have a wall: a whole maze, or what a robot has seen of one.</summary>
internal sealed class CellWalls(MazeGrid grid)
{
    public const int Unreachable = int.MaxValue;

    private readonly bool[] walls = new bool[4 * grid.Count];
    private readonly Queue<Cell> frontier = new(grid.Count);

    public MazeGrid Grid => grid;

    /// <summary>The sides through which the maze can be left.</summary>
    public IEnumerable<(Cell Cell, Compass Side)> Exits => grid.Cells.Where(grid.IsInside)
        .SelectMany(
            cell => Compasses.All.Where(side => !this[cell, side] && !grid.IsInside(cell.Next(side))),
            (cell, side) => (cell, side));

    /// <summary>The outside of the ring counts as a wall.</summary>
    public bool this[Cell cell, Compass side]
    {
        get => walls[4 * grid.IndexOf(cell) + (int)side] || !grid.Has(cell.Next(side));
        set
        {
            walls[4 * grid.IndexOf(cell) + (int)side] = value;
            if (grid.Has(cell.Next(side)))
            {
                walls[4 * grid.IndexOf(cell.Next(side)) + (int)side.Turned(2)] = value;
            }
        }
    }

    /// <summary>Fills in, by <see cref="MazeGrid.IndexOf"/>, the moves from each cell to the nearest goal.</summary>
    public void Flood(Cell[] goals, int[] moves)
    {
        moves.AsSpan().Fill(Unreachable);
        foreach (Cell goal in goals)
        {
            moves[grid.IndexOf(goal)] = 0;
            frontier.Enqueue(goal);
        }

        while (frontier.TryDequeue(out Cell cell))
        {
            foreach (Compass side in Compasses.All)
            {
                if (!this[cell, side] && moves[grid.IndexOf(cell.Next(side))] == Unreachable)
                {
                    moves[grid.IndexOf(cell.Next(side))] = moves[grid.IndexOf(cell)] + 1;
                    frontier.Enqueue(cell.Next(side));
                }
            }
        }
    }

    /// <summary>Whether that side is open and leads nearer to a goal, by a flood.</summary>
    public bool LeadsOn(Cell cell, Compass side, int[] moves) =>
        !this[cell, side] && moves[grid.IndexOf(cell.Next(side))] < moves[grid.IndexOf(cell)];

    /// <summary>The cells of a shortest way, both ends included; none if there is no way.</summary>
    public List<Cell> ShortestWay(Cell start, Cell[] goals)
    {
        var moves = new int[grid.Count];
        Flood(goals, moves);
        List<Cell> way = moves[grid.IndexOf(start)] == Unreachable ? [] : [start];
        while (way is [.., Cell last] && moves[grid.IndexOf(last)] > 0)
        {
            way.Add(last.Next(Compasses.All.First(side => LeadsOn(last, side, moves))));
        }

        return way;
    }

    /// <summary>One wall for each straight run, which is less for a lidar to look at than one for each side.</summary>
    public IEnumerable<Wall> Build() =>
        Runs(grid.Rows, grid.Columns, (line, at) => this[new Cell(at, line), Compass.South])
            .Select(run => new Segment(grid.At(run.Start, run.Line), grid.At(run.End, run.Line)))
            .Concat(Runs(grid.Columns, grid.Rows, (line, at) => this[new Cell(line, at), Compass.West])
                .Select(run => new Segment(grid.At(run.Line, run.Start), grid.At(run.Line, run.End))))
            .Select(axis => new Wall(axis, grid.WallThickness));

    private static IEnumerable<(int Line, int Start, int End)> Runs(
        int lastLine, int length, Func<int, int, bool> isWall)
    {
        for (int line = 0; line <= lastLine; line++)
        {
            for (int start = 0, end; start < length; start = end + 1)
            {
                for (end = start; end < length && isWall(line, end);)
                {
                    end++;
                }

                if (end > start)
                {
                    yield return (line, start, end);
                }
            }
        }
    }
}
