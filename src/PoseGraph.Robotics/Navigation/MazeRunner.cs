using PoseGraph.Geometry;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Drives from the middle of one cell to the next, looks at the walls there, and asks a strategy.</summary>
/// <param name="robot">What it drives.</param>
/// <param name="grid">The lattice; the walls are not known.</param>
/// <param name="goals">Where to stop.</param>
/// <param name="strategy">Chooses the way.</param>
internal sealed class MazeRunner(Robot robot, MazeGrid grid, Cell[] goals, MazeStrategy strategy) : IController
{
    /// <summary>How near to the middle of a cell, as a share of it, the walls are judged.</summary>
    private const double Middle = 0.02;

    /// <summary>
    /// Beyond this angle to the corridor, in radians, the sectors would mislead, and it squares up first.
    /// </summary>
    private const double MostSkew = 0.1;

    private readonly IMazeStrategy chooser = strategy == MazeStrategy.Explore
        ? new Explorer(grid, goals)
        : new WallFollower(grid, strategy == MazeStrategy.Left ? 1 : -1);

    private readonly GridTracker tracker = new(robot, grid);
    private readonly LegDriver driver = new(robot, homes: false);
    private readonly Turn turn = new(robot);
    private Cell? cell;
    private Compass heading;
    private bool isDriving;

    public Outcome? Conclusion { get; private set; }

    public Twist Step(in Senses senses)
    {
        MotionFilter filter = senses.Filter;
        if (cell is null)
        {
            (cell, heading) = (grid.CellAt(filter.Pose.Position), Compasses.Nearest(filter.Pose.Theta));
        }

        if (senses.Scan is { } scan)
        {
            tracker.Correct(filter, scan);
            if (turn.State == TurnState.Ended && (!isDriving || IsInTheMiddle(filter)))
            {
                Decide(cell.Value, Sectors.Of(scan, grid, robot.LidarNoise), filter.Pose.Theta);
            }
        }

        return Conclusion is not null ? default
            : turn.State != TurnState.Ended ? turn.Step(filter)
            : isDriving ? driver.Step(filter)
            : default;
    }

    private bool IsInTheMiddle(MotionFilter filter) =>
        !driver.IsAligning && driver.Remaining(filter.Pose.Position).X < Middle * grid.CellSize;

    private void Decide(Cell here, Sectors walls, double theta)
    {
        if (Array.IndexOf(goals, here) >= 0)
        {
            Conclusion = Outcome.Reached;
            return;
        }

        if (Math.Abs(Angle.Wrap(theta - heading.Radians())) > MostSkew)
        {
            turn.BeginQuarters(theta, 0);
            isDriving = false;
            return;
        }

        if (chooser.Choose(here, heading, walls) is not { } move)
        {
            Conclusion = chooser.Failure;
            return;
        }

        if (move.Quarters != 0)
        {
            turn.BeginQuarters(theta, move.Quarters);
            heading = Compasses.Nearest(turn.Aim);
        }

        isDriving = move.Advances;
        if (isDriving)
        {
            cell = here.Next(heading);
            driver.Begin(new Segment(grid.CentreOf(here), grid.CentreOf(cell.Value)));
        }
    }
}
