using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Analysis;

/// <summary>
/// What a planar solution would cost if the heading residuals of its pose-to-pose edges were not wrapped.
/// </summary>
/// <param name="Edges">How many of them would be off by whole turns.</param>
/// <param name="Cost">With those turns left in.</param>
internal readonly record struct Unwrapped(int Edges, double Cost)
{
    public static Unwrapped Of(Problem problem, Solution solution)
    {
        EdgeSet edges = problem.Graph.Relative;
        double[] residuals = Residuals.Of(edges, problem.Graph.Frame, solution.Estimate);
        double[] squares = Residuals.Squares(edges, problem.Graph.Frame, solution.Estimate);
        ReadOnlySpan<Pose2> poses = solution.Estimate.Poses.Planar;
        (int count, double cost) = (0, solution.Cost);
        for (int edge = 0; edge < edges.Count; edge++)
        {
            ReadOnlySpan<double> omega = edges.InformationOf(edge), residual = residuals.AsSpan(3 * edge, 3);
            double raw = poses[edges.To[edge]].Theta - poses[edges.From[edge]].Theta - edges.MeasurementOf(edge)[2];
            double turns = raw - residual[2];
            if (Math.Abs(turns) > Math.PI)
            {
                double weighted = omega[2] * residual[0] + omega[4] * residual[1] + omega[5] * residual[2];
                BatchLoss loss = problem.Batches[0].Loss;
                double square = squares[edge] + turns * (2 * weighted + turns * omega[5]);
                cost += loss.Apply(edge, square).Cost - loss.Apply(edge, squares[edge]).Cost;
                count++;
            }
        }

        return new Unwrapped(count, cost);
    }
}
