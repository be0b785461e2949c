using PoseGraph.Linear;
using PoseGraph.Model;

namespace PoseGraph.Analysis;

/// <summary>The least curvature of the cost at an estimate, and the cost along the direction that has it.</summary>
/// <param name="LeastCurvature">The least eigenvalue of ∇²f.</param>
/// <param name="Pose">The pose that the direction moves most.</param>
/// <param name="Slope">Of the cost along the direction.</param>
/// <param name="Steps">Multiples of the unit direction, evenly about 0.</param>
/// <param name="Costs">At each of them.</param>
internal sealed record Convexity(double LeastCurvature, int Pose, double Slope, double[] Steps, double[] Costs)
{
    private const int StepsEachWay = 40;

    /// <summary>The most that any pose is turned, in radians.</summary>
    private const double Reach = 1.5;

    public double Cost => Costs[StepsEachWay];

    public static Convexity Of(LocalModel model, SparseCholesky factor)
    {
        Mode mode = Spectrum.Least(model.HalfHessian(), factor);
        var gradient = new double[mode.Vector.Length];
        double cost = model.Problem.Evaluate(model.State, gradient);
        double slope = 2 * Vectors.Dot(gradient, mode.Vector), sign = slope > 0 ? -1 : 1;
        (double Shift, double Turn)[] motions = model.Motions(mode.Vector);
        double limit = Reach / Math.Max(0.01, motions.Max(motion => motion.Turn));

        // Far out, higher terms can lift the cost so much that a dip below the tangent would not show.
        for (int cuts = 0; mode.Value < 0 && cuts < 20 && (IsAboveTangent(limit) || IsAboveTangent(-limit)); cuts++)
        {
            limit *= 0.7;
        }

        double[] steps =
            [.. Enumerable.Range(-StepsEachWay, 2 * StepsEachWay + 1).Select(index => limit * index / StepsEachWay)];
        return new Convexity(
            2 * mode.Value,
            motions.Index().MaxBy(pose => double.Hypot(pose.Item.Shift, pose.Item.Turn)).Index,
            sign * slope,
            steps,
            Array.ConvertAll(steps, step => CostAt(sign * step)));

        double CostAt(double step) => model.Problem.Cost(new State(model.Moved(mode.Vector, step)));

        bool IsAboveTangent(double step) => CostAt(step) > cost + step * slope;
    }
}
