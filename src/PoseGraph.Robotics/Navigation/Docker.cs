using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Navigation;

/// <summary>Finds a reflective panel, drives to the spot in front of it, and faces it.</summary>
/// <param name="robot">What it drives.</param>
/// <param name="standoff">The distance from the panel to the robot's centre at the end, in metres.</param>
/// <param name="searchDistance">How far it drives in search of a panel, in metres, before it gives up.</param>
/// <param name="minIntensity">
/// The intensity from which a point is on the panel, or null to find it from the scans.
/// </param>
internal sealed class Docker(Robot robot, double standoff, double searchDistance, double? minIntensity = null)
    : IController
{
    public const double UsualStandoff = 0.3, UsualSearchDistance = 40;

    /// <summary>The room to keep beside the robot, in metres: in a plan, and before a drive is broken off.</summary>
    private const double PlanMargin = 0.06, StopMargin = 0.02;

    /// <summary>What it settles for, in metres and radians, by its own measurement.</summary>
    private const double PositionTolerance = 0.008, HeadingTolerance = 0.006, SettledSigma = 0.004;

    /// <summary>The most scans that it stands to look, and that it drives on without seeing the panel.</summary>
    private const int LongestLook = 100, LongestMiss = 100;

    private readonly PanelTracker tracker = new(robot, minIntensity);
    private readonly FreeSpace space = new();
    private readonly LegDriver driver = new(robot);
    private readonly Turn turn = new(robot);
    private HopPlanner? planner;
    private Phase phase;
    private double searched;
    private int looks;

    private enum Phase
    {
        /// <summary>Standing until the next scan decides.</summary>
        Looking,
        Searching,

        /// <summary>Driving round something that is in the way of the spot.</summary>
        Detouring,

        /// <summary>Aligning with the spot and driving to it.</summary>
        Approaching,

        /// <summary>Taking the final heading.</summary>
        Facing,
    }

    public Outcome? Conclusion { get; private set; }

    /// <summary>Where the robot should end, for a panel given by its centre and outward normal.</summary>
    public static Pose2 SpotBefore(Pose2 panel, double standoff) => panel * new Pose2(standoff, 0, Math.PI);

    public Twist Step(in Senses senses)
    {
        MotionFilter filter = senses.Filter;
        searched += phase == Phase.Searching ? Math.Abs(filter.Twist.Speed) * senses.Seconds : 0;
        if (senses.Cloud is { } cloud)
        {
            tracker.Update(filter.Pose, cloud);
            space.Update(filter.Pose, cloud);
            phase = Review(filter);
        }

        return phase switch
        {
            Phase.Looking => default,
            Phase.Facing => turn.Step(filter),
            _ => driver.Step(filter),
        };
    }

    private Phase Review(MotionFilter filter)
    {
        Point2 here = filter.Pose.Position;
        Pose2? spot = tracker.Panel is { } panel ? SpotBefore(panel, standoff) : null;
        bool isHopOver = driver.Remaining(here).X < 0.02 || IsBlocked(here);
        return phase switch
        {
            Phase.Looking => Plan(filter, spot),
            Phase.Searching when isHopOver || spot is not null => Phase.Looking,
            Phase.Detouring when isHopOver => Phase.Looking,
            Phase.Approaching => Approach(filter, spot!.Value),
            Phase.Facing when turn.State == TurnState.Ended => Phase.Looking,
            _ => phase,
        };
    }

    private Phase Plan(MotionFilter filter, Pose2? spot)
    {
        Point2 here = filter.Pose.Position;
        planner ??= new HopPlanner(space, robot.Radius + PlanMargin);
        if (Math.Abs(filter.Twist.Speed) > 0.01)
        {
            return Phase.Looking;
        }

        if (spot is not { } goal)
        {
            return Hop(here, searched < searchDistance ? planner.Explore(here) : null, Phase.Searching);
        }

        var way = new Segment(here, goal.Position);
        if (tracker.Misses > (way.Length < standoff / 2 ? 5 : LongestMiss))
        {
            tracker.Forget();
            return Phase.Looking;
        }

        if (way.Length < PositionTolerance)
        {
            return Face(filter, goal.Theta);
        }

        // The spot itself may be nearer to the panel than a plan's margin.
        Segment tested = way with { To = way.To - Math.Min(PlanMargin, way.Length) * way.Along };
        if (space.IsClear(tested, robot.Radius + Math.Min(PlanMargin, way.Length / 2)))
        {
            driver.Begin(way);
            return Phase.Approaching;
        }

        return Hop(here, planner.Detour(here, goal.Position), Phase.Detouring);
    }

    private Phase Hop(Point2 here, Point2? end, Phase purpose)
    {
        if (end is null)
        {
            Conclusion = purpose == Phase.Searching ? Outcome.NoPanel : Outcome.NoWay;
            return Phase.Looking;
        }

        driver.Begin(new Segment(here, end.Value));
        return purpose;
    }

    /// <summary>Follows the spot as its estimate improves, until it is too near to steer at.</summary>
    private Phase Approach(MotionFilter filter, Pose2 spot)
    {
        var way = new Segment(filter.Pose.Position, spot.Position);
        if (way.Length > 0.03 && !driver.IsAligning)
        {
            driver.Retarget(way);
        }

        return IsBlocked(way.From) || driver.Remaining(way.From).X < PositionTolerance / 4
            ? Phase.Looking
            : Phase.Approaching;
    }

    /// <summary>Turns to the panel, then stands until enough scans agree on its normal.</summary>
    private Phase Face(MotionFilter filter, double heading)
    {
        if (Math.Abs(Angle.Wrap(heading - filter.Pose.Theta)) > HeadingTolerance + 2 * tracker.AngleSigma)
        {
            turn.Begin(heading, HeadingTolerance / 2);
            return Phase.Facing;
        }

        looks++;
        Conclusion = tracker.AngleSigma < SettledSigma || looks > LongestLook ? Outcome.Reached : null;
        return Phase.Looking;
    }

    /// <summary>Whether something lies within the distance that the robot needs to stop in.</summary>
    private bool IsBlocked(Point2 here)
    {
        var ahead = new Segment(here, driver.End);
        double stopping = robot.TopSpeed.Speed * (robot.Latency + 0.6);
        double reach = space.Reach(here, ahead.Along, robot.Radius + StopMargin);
        return reach < Math.Min(stopping, ahead.Length - StopMargin);
    }
}
