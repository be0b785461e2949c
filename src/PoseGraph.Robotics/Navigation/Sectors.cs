using PoseGraph.Robotics.Lidar;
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
    /// <param name="cellSize">Scales the reaches.</param>
    public static Sectors Of(LidarScan scan, double cellSize)
    {
        double scale = cellSize / MazeGrid.UsualCellSize;
        return new Sectors(
            HasWall(scan, 355, 365, scale * EndReach),
            HasWall(scan, 60, 120, scale * SideReach),
            HasWall(scan, 165, 195, scale * EndReach),
            HasWall(scan, 240, 300, scale * SideReach));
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
