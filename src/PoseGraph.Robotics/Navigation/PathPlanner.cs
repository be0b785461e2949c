using PoseGraph.Geometry;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>A straight drive toward a goal.</summary>
/// <param name="Way">The line to drive along.</param>
/// <param name="IsLast">Whether it ends at the goal.</param>
internal readonly record struct Leg(Segment Way, bool IsLast);

/// <summary>Plans round obstacles by A* on a grid, where a step costs more the nearer it is to one.</summary>
/// <param name="obstacles">What is in the way.</param>
/// <param name="radius">The robot's radius, with any room that it must have.</param>
/// <param name="noise">The standard deviation of a range, in metres. A noisy lidar needs more room.</param>
internal sealed class PathPlanner(ObstacleMap obstacles, double radius, double noise = 0)
{
    /// <summary>The room beside the robot, in metres, that is kept where possible on top of the least.</summary>
    private const double Comfort = 0.032;

    /// <summary>A step that grazes an obstacle costs this many times its length more.</summary>
    private const double Aversion = 20;

    /// <summary>A goal is moved at most this far off an obstacle, in metres.</summary>
    private const double MostNudge = 0.06;

    /// <summary>A far goal is approached by way of points this far ahead, in metres.</summary>
    private const double Horizon = 3;

    /// <summary>No leg round an obstacle is shorter, in metres.</summary>
    private const double ShortestLeg = 0.03;

    /// <summary>
    /// How far beside the straight way a path is looked for, first and then if that fails, in metres.
    /// </summary>
    private static readonly double[] Borders = [0.5, 2.5];

    /// <summary>The least room beside the robot, in metres.</summary>
    private readonly double leastMargin = Math.Max(noise / 2, 0.008);

    /// <summary>The distance from the robot's centre beyond which obstacles do not matter.</summary>
    public double Roomy => Tight + Comfort;

    /// <summary>The distance from the robot's centre within which a path may not pass.</summary>
    public double Tight => radius + leastMargin;

    /// <summary>The distance from the robot's centre within which it may not drive toward anything.</summary>
    public double Safe => radius + leastMargin / 2;

    /// <summary>The first leg of the best path, or null if there is none.</summary>
    public Leg? Plan(Point2 here, Point2 goal)
    {
        if (Nudged(goal) is not { } end)
        {
            return null;
        }

        var way = new Segment(here, end);
        Segment near = way with { To = Ahead(way) };
        double atEnds = Math.Min(ClearanceAt(near.From), ClearanceAt(near.To));
        if (way.Length < ShortestLeg || obstacles.ClearanceOf(near, Roomy) >= Math.Max(atEnds - leastMargin, Safe))
        {
            return new Leg(way, IsLast: true);
        }

        foreach (double border in Borders)
        {
            var grid = new ClearanceGrid(obstacles, near, border, radius / 5, Roomy);
            if (Search(grid, grid.SquareOf(here), grid.SquareOf(near.To)) is { } path)
            {
                int bend = FirstBend(grid, path);
                return bend == path.Length - 1
                    ? new Leg(near, IsLast: near == way)
                    : new Leg(new Segment(here, grid.CentreOf(path[bend])), IsLast: false);
            }
        }

        return null;
    }

    /// <summary>Whether a path that keeps near to a straight way joins its ends.</summary>
    public bool HasShortPath(Segment way)
    {
        var grid = new ClearanceGrid(obstacles, way, Borders[0], radius / 5, Roomy);
        return Search(grid, grid.SquareOf(way.From), grid.SquareOf(way.To)) is not null;
    }

    /// <summary>The last square of a path up to which a straight line has as much room as the path itself.</summary>
    private static int FirstBend(ClearanceGrid grid, int[] path)
    {
        double least = grid[path[0]];
        for (int index = 1; index < path.Length; index++)
        {
            least = Math.Min(least, grid[path[index]]);
            var shortcut = new Segment(grid.CentreOf(path[0]), grid.CentreOf(path[index]));
            if (index > 1 && shortcut.Length > ShortestLeg + grid.Size
                && grid.ClearanceOf(shortcut) < least - grid.Size / 3)
            {
                return index - 1;
            }
        }

        return path.Length - 1;
    }

    private double ClearanceAt(Point2 point) => obstacles.ClearanceOf(new Segment(point, point), Roomy);

    /// <summary>The first free point of a way beyond the horizon, or else its end.</summary>
    private Point2 Ahead(Segment way)
    {
        double distance = Horizon;
        while (distance < way.Length && ClearanceAt(way.From + distance * way.Along) < Roomy)
        {
            distance += radius;
        }

        return distance < way.Length ? way.From + distance * way.Along : way.To;
    }

    /// <summary>The goal, moved off whatever is too near to it. It is null if it would have to move far.</summary>
    public Point2? Nudged(Point2 goal)
    {
        const int MostPushes = 12;
        Point2 place = goal;
        for (int push = 0; push < MostPushes && (place - goal).Length <= MostNudge; push++)
        {
            Segment[] gaps =
                [.. obstacles.Near(new Segment(place, place), Tight).Select(point => new Segment(point, place))];
            if (gaps.Length == 0)
            {
                return place;
            }

            Segment gap = gaps.MinBy(each => each.Length);
            place = gap.From + (Tight + 1e-3) * gap.Along;
        }

        return null;
    }

    /// <summary>
    /// The squares of the cheapest path. It may leave a tight start, but never goes into a tighter place.
    /// </summary>
    private int[]? Search(ClearanceGrid grid, int start, int goal)
    {
        var costs = new double[grid.Count];
        var previous = new int[grid.Count];
        var isDone = new bool[grid.Count];
        var frontier = new PriorityQueue<int, double>([(start, 0)]);
        Array.Fill(costs, double.PositiveInfinity);
        costs[start] = 0;
        while (!isDone[goal] && frontier.TryDequeue(out int square, out _))
        {
            foreach (int next in isDone[square] ? [] : grid.Neighbours(square))
            {
                double remaining = (grid.CentreOf(goal) - grid.CentreOf(next)).Length;
                bool isPassable = grid[next] >= Math.Min(Tight, grid[square]) || remaining < 2 * grid.Size;
                double step = (grid.CentreOf(next) - grid.CentreOf(square)).Length;
                double nearness = (Roomy - grid[next]) / (Roomy - radius);
                double cost = costs[square] + step * (1 + Aversion * nearness * nearness);
                if (isPassable && cost < costs[next])
                {
                    costs[next] = cost;
                    previous[next] = square;
                    frontier.Enqueue(next, cost + remaining);
                }
            }

            isDone[square] = true;
        }

        var path = new Stack<int>([goal]);
        while (isDone[goal] && path.Peek() != start)
        {
            path.Push(previous[path.Peek()]);
        }

        return isDone[goal] ? [.. path] : null;
    }
}
