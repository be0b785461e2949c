using PoseGraph.Robotics.Mazes;

namespace PoseGraph.Robotics.Navigation;

internal enum MazeStrategy
{
    Left,
    Right,
    Explore,
}

/// <summary>What to do in a cell.</summary>
/// <param name="Quarters">Turns anticlockwise on the spot; may be 0 or negative.</param>
/// <param name="Advances">Whether to drive into the next cell after that, instead of looking again.</param>
internal readonly record struct MazeMove(int Quarters, bool Advances = true);

internal interface IMazeStrategy
{
    /// <summary>What it means when <see cref="Choose"/> has no move.</summary>
    Outcome Failure { get; }

    MazeMove? Choose(Cell cell, Compass heading, Sides walls);
}

/// <summary>Keeps one hand on the wall.</summary>
/// <param name="grid">The maze's extent.</param>
/// <param name="hand">1 for the left, and -1 for the right.</param>
internal sealed class WallFollower(MazeGrid grid, int hand) : IMazeStrategy
{
    private readonly bool[] seen = new bool[4 * grid.Count];

    public Outcome Failure => Outcome.Circling;

    /// <summary>
    /// The rule has no memory, so whoever stands somewhere twice, facing the same way, will do so for ever.
    /// </summary>
    public MazeMove? Choose(Cell cell, Compass heading, Sides walls)
    {
        if (!grid.Has(cell) || seen[4 * grid.IndexOf(cell) + (int)heading])
        {
            return null;
        }

        seen[4 * grid.IndexOf(cell) + (int)heading] = true;
        return !walls[hand] ? new MazeMove(hand)
            : !walls.Front ? new MazeMove(0)
            : new MazeMove(-hand, Advances: false);
    }
}

/// <summary>
/// Flood fill: takes the shortest way that the walls seen so far allow, and plans again when it is blocked.
/// </summary>
internal sealed class Explorer(MazeGrid grid, Cell[] goals) : IMazeStrategy
{
    private readonly CellWalls map = new(grid);
    private readonly int[] moves = new int[grid.Count];

    public Outcome Failure => Outcome.NoWay;

    public MazeMove? Choose(Cell cell, Compass heading, Sides walls)
    {
        for (int quarters = 0; quarters < 4; quarters++)
        {
            map[cell, heading.Turned(quarters)] = walls[quarters];
        }

        if (Downhill(cell, heading) is { } move)
        {
            return move;
        }

        map.Flood(goals, moves);
        return Downhill(cell, heading);
    }

    private MazeMove? Downhill(Cell cell, Compass heading)
    {
        foreach (int quarters in (ReadOnlySpan<int>)[0, 1, -1, 2])
        {
            if (map.LeadsOn(cell, heading.Turned(quarters), moves))
            {
                return new MazeMove(quarters);
            }
        }

        return null;
    }
}
