using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Mazes;

/// <summary>
/// Carves mazes by a depth-first walk, with the start at the bottom left and an exit on the far side.
/// </summary>
internal static class MazeGenerator
{
    /// <param name="grid">Its size.</param>
    /// <param name="loops">The share of the inner walls to take out afterwards, each of which makes a loop.</param>
    /// <param name="seed">Decides the maze.</param>
    public static Maze Generate(MazeGrid grid, double loops, int seed)
    {
        var random = new RandomSource(seed, RandomStream.World);
        var sides = new CellWalls(grid);
        (Cell Cell, Compass Side)[] all =
            [.. grid.Cells.Where(grid.IsInside).SelectMany(_ => Compasses.All, (cell, side) => (cell, side))];
        foreach ((Cell cell, Compass side) in all)
        {
            sides[cell, side] = true;
        }

        Carve(sides, random);
        foreach ((Cell cell, Compass side) in
            all.Where(wall => wall.Side <= Compass.North && grid.IsInside(wall.Cell.Next(wall.Side))))
        {
            sides[cell, side] &= random.Between(0, 1) >= loops;
        }

        (Cell last, Compass outward) = random.Below(2) == 0
            ? (new Cell(grid.Columns - 1, grid.Rows - 1 - random.Below((grid.Rows + 1) / 2)), Compass.East)
            : (new Cell(grid.Columns - 1 - random.Below((grid.Columns + 1) / 2), grid.Rows - 1), Compass.North);
        sides[last, outward] = false;
        return new MazeDraft("maze", sides, [.. sides.Build()]).Complete(null, null, null, new());
    }

    private static void Carve(CellWalls sides, RandomSource random)
    {
        var trail = new Stack<Cell>([default]);
        var seen = new HashSet<Cell>(trail);
        while (trail.TryPeek(out Cell cell))
        {
            Compass[] fresh = Array.FindAll(
                Compasses.All, side => sides.Grid.IsInside(cell.Next(side)) && !seen.Contains(cell.Next(side)));
            if (fresh.Length == 0)
            {
                trail.Pop();
                continue;
            }

            Compass chosen = fresh[random.Below(fresh.Length)];
            sides[cell, chosen] = false;
            seen.Add(cell.Next(chosen));
            trail.Push(cell.Next(chosen));
        }
    }
}
