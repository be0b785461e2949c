using PoseGraph.Geometry;
using PoseGraph.Robotics.Mazes;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Which sides of the robot have a wall, as seen from the middle of a cell.</summary>
internal readonly record struct Sectors(bool Front, bool Left, bool Back, bool Right)
{
    /// <summary>In metres, for a cell of the usual size.</summary>
    private const double EndReach = 0.4, SideReach = 0.7;

    private const double WallShare = 0.4;

    /// <summary>The side so many quarter turns anticlockwise from the front.</summary>
    public bool this[int quarters] => (quarters & 3) switch { 0 => Front, 1 => Left, 2 => Back, _ => Right };

    /// <param name="scan">With a beam at each degree.</param>
    /// <param name="grid">Its cells scale the reaches; walls that take over a fifth of a cell shorten them.</param>
    /// <param name="noise">Of a range. In small cells the reach is kept three times this far beyond a wall.</param>
    public static Sectors Of(LidarScan scan, MazeGrid grid, double noise)
    {
        double width = grid.CellSize - grid.WallThickness;
        double scale = Math.Min(grid.CellSize, width / 0.8) / MazeGrid.UsualCellSize;
        double end = Math.Max(scale * EndReach, Math.Min(width / 2 + 3 * noise, width)), side = scale * SideReach;
        return new Sectors(
            HasWall(scan, 355, 365, end),
            HasWall(scan, 60, 120, side),
            HasWall(scan, 165, 195, end),
            HasWall(scan, 240, 300, side));
    }

    private static bool HasWall(LidarScan scan, int first, int last, double reach)
    {
        int near = 0;
        for (int degree = first; degree <= last; degree++)
        {
            near += scan.Ranges[degree % 360] <= reach ? 1 : 0;
        }

        return near > WallShare * (last - first + 1);
    }
}
