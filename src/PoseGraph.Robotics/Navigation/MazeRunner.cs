using PoseGraph.Geometry;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Drives from the middle of one cell to the next, looks at the walls there, and asks a strategy.</summary>
/// <param name="robot">What it drives.</param>
/// <param name="grid">The lattice that the walls roughly stand on. The walls are not known.</param>
/// <param name="goals">The cells to stop in.</param>
/// <param name="strategy">Chooses the way.</param>
internal sealed class MazeRunner(Robot robot, MazeGrid grid, Cell[] goals, MazeStrategy strategy) : IController
{
    /// <summary>How near to the middle of a cell, as a share of it, the walls are judged.</summary>
    private const double Middle = 0.02;

    /// <summary>It waits this many scans for a blocked corridor to clear.</summary>
    private const int Patience = 100;

    private readonly IMazeStrategy chooser = strategy == MazeStrategy.Explore
        ? new Explorer(grid, goals)
        : new WallFollower(grid, strategy == MazeStrategy.Left ? 1 : -1);

    private readonly GridTracker tracker = new(robot, grid);
    private readonly Corridor corridor = new(robot, grid);
    private readonly LegDriver driver = new(robot, homes: false);
    private readonly Turn turn = new(robot);
    private Cell? cell;
    private Compass heading;
    private bool isDriving;
    private int blockedScans;

    /// <summary>Whether to stop also on coming out into the open, for a maze whose extent is not known.</summary>
    public bool StopsInTheOpen { get; init; }

    public Outcome? Conclusion { get; private set; }

    /// <summary>
    /// The covariance of a robot that was put down by hand in the middle of a cell, facing along the grid.
    /// </summary>
    public static Matrix3 StartCovariance(double cellSize) =>
        Covariances.Diagonal(Math.Pow(0.08 * cellSize, 2), Math.Pow(0.08 * cellSize, 2), 0.01);

    /// <summary>
    /// A runner that leaves a maze of unknown extent. It starts at the origin, in the middle of a cell.
    /// </summary>
    public static MazeRunner Leaving(Robot robot, double cellSize, double thickness, MazeStrategy strategy)
    {
        const int Cells = MazeGrid.MostCells + 1;
        var grid = new MazeGrid(Cells, Cells, cellSize, thickness, -Cells * cellSize / 2 * new Point2(1, 1));
        return new MazeRunner(robot, grid, grid.Ring, strategy) { StopsInTheOpen = true };
    }

    public Twist Step(in Senses senses)
    {
        MotionFilter filter = senses.Filter;
        if (cell is null)
        {
            cell = grid.CellAt(filter.Pose.Position);
            heading = Compasses.Nearest(filter.Pose.Theta);
        }

        if (senses.Cloud is { } cloud)
        {
            tracker.Correct(filter, cloud);
            if (turn.State == TurnState.Ended && (!isDriving || IsInTheMiddle(filter)))
            {
                Decide(cell.Value, cloud, filter.Pose.Theta);
            }

            blockedScans = isDriving && !TryCentreLeg(cloud, filter.Pose) ? blockedScans + 1 : 0;
            Conclusion ??= blockedScans > Patience ? Outcome.NoWay : null;
        }

        return Conclusion is not null ? default
            : turn.State != TurnState.Ended ? turn.Step(filter)
            : isDriving && blockedScans == 0 ? driver.Step(filter)
            : default;
    }

    private bool IsInTheMiddle(MotionFilter filter) =>
        !driver.IsAligning && driver.Remaining(filter.Pose.Position).X < Middle * grid.CellSize;

    /// <summary>Lays the leg to the next cell down the middle of the room that there really is.</summary>
    private bool TryCentreLeg(PointCloud cloud, Pose2 pose)
    {
        var frame = new Pose2(pose.Position, heading.Radians());
        Point2? end = corridor.Centred(cloud, frame.Theta - pose.Theta, frame.ToBody(grid.CentreOf(cell!.Value)));
        if (end is { } local)
        {
            driver.Retarget(new Segment(frame.ToWorld(local - new Point2(grid.CellSize, 0)), frame.ToWorld(local)));
        }

        return end is not null;
    }

    private void Decide(Cell here, PointCloud cloud, double theta)
    {
        double front = heading.Radians() - theta;
        if (Array.IndexOf(goals, here) >= 0 || (StopsInTheOpen && isDriving && corridor.IsInTheOpen(cloud, front)))
        {
            Conclusion = Outcome.Reached;
            return;
        }

        if (chooser.Choose(here, heading, corridor.SidesOf(cloud, front)) is not { } move)
        {
            Conclusion = chooser.Failure;
            return;
        }

        if (move.Quarters != 0)
        {
            turn.BeginQuarters(heading.Radians(), move.Quarters);
            heading = heading.Turned(move.Quarters);
        }

        isDriving = move.Advances;
        if (isDriving)
        {
            cell = here.Next(heading);
            driver.Begin(new Segment(grid.CentreOf(here), grid.CentreOf(cell.Value)));
        }
    }
}
