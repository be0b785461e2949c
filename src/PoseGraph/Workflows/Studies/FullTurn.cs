using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Studies;

/// <summary>
/// The cost along a segment on which convexity fails: from a solution to the same with one heading raised by 2π. Both
/// ends cost the same, so a convex cost could not rise in between.
/// </summary>
/// <param name="Pose">The one that is turned.</param>
/// <param name="Costs">At evenly spaced turns from 0 to 2π.</param>
internal sealed record FullTurn(int Pose, double[] Costs)
{
    private const int Steps = 48;

    public double HalfWayCost => Costs[Steps / 2];

    public static IEnumerable<double> Angles =>
        Enumerable.Range(0, Steps + 1).Select(step => Math.Tau * step / Steps);

    /// <summary>Turns the free pose nearest the middle of the path. Null if that does not raise the cost.</summary>
    public static FullTurn? Of(Problem problem, Estimate solution)
    {
        int count = solution.Poses.Count;
        int pose = Enumerable.Range(0, count).Where(free => !problem.Structure.IsHeld(free))
            .DefaultIfEmpty(-1).MinBy(free => Math.Abs(free - count / 2));
        if (pose < 0)
        {
            return null;
        }

        var turn = new FullTurn(pose, new double[Steps + 1]);
        Estimate turned = solution.Copy();
        foreach ((int step, double angle) in Angles.Index())
        {
            turned.Poses[pose] = solution.Poses[pose] * new Pose3(default, Rotation3.Exp(new Point3(0, 0, angle)));
            turn.Costs[step] = problem.Cost(new State(turned));
        }

        return turn.HalfWayCost > turn.Costs[0] && !Minima.AreEqual(turn.HalfWayCost, turn.Costs[0]) ? turn : null;
    }
}
