using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Studies;

/// <summary>A place where descents end.</summary>
/// <param name="Cost">There.</param>
/// <param name="Count">The starts that led to it.</param>
/// <param name="Distance">RMS from the solution under study once rigidly aligned, in metres.</param>
internal sealed record Minimum(double Cost, int Count, double Distance);

/// <summary>What descents from many starts find.</summary>
/// <param name="Starts">How many were tried.</param>
/// <param name="Found">By rising cost. Descents that did not converge are left out.</param>
internal sealed record Minima(int Starts, Minimum[] Found)
{
    /// <summary>
    /// The standard deviation of the heading error that a start gathers along its whole path, in radians.
    /// </summary>
    private const double Drift = 2;

    public int Unconverged => Starts - Found.Sum(minimum => minimum.Count);

    /// <summary>Each start is the odometry with a random turn added to every step.</summary>
    public static Minima Search(Problem problem, Solution solution, SolverOptions options, int starts, int seed)
    {
        var random = new Random(seed);
        double near = 0.01 * solution.Estimate.Poses.Extent();
        List<Minimum> found = [];
        for (int start = 0; start < starts; start++)
        {
            Graph shaken = problem.Graph with { Relative = Shake(problem.Graph, random) };
            Solution end =
                Optimizer.Solve(problem, options with
                {
                    Start = OdometryChain.Of(
                    shaken, problem.Structure.Forest),
                    Proves = false
                });
            if (!end.Converged)
            {
                continue;
            }

            double distance = Distance(end.Estimate, solution.Estimate);
            int known =
                found.FindIndex(other => AreEqual(other.Cost, end.Cost) && Math.Abs(other.Distance - distance) <= near);
            if (known < 0)
            {
                found.Add(new Minimum(end.Cost, 1, distance));
            }
            else
            {
                found[known] = found[known] with { Count = found[known].Count + 1 };
            }
        }

        return new Minima(starts, [.. found.OrderBy(minimum => minimum.Cost)]);
    }

    /// <summary>Whether two costs are the same for all that a converged descent can tell.</summary>
    public static bool AreEqual(double cost, double other) =>
        Math.Abs(cost - other) <= 1e-6 * Math.Max(cost, other) + 1e-15;

    /// <summary>RMS between the positions, once rigidly aligned.</summary>
    public static double Distance(Estimate estimate, Estimate other) =>
        PoseErrors.Absolute(estimate.Poses, other.Poses, Alignment.Rigid).Translation.Rmse;

    private static EdgeSet Shake(Graph graph, Random random)
    {
        var measured = new PoseList(graph.Dimension, [.. graph.Relative.Measurements]);
        double sigma = Drift / Math.Sqrt(graph.PoseCount * (graph.Dimension == 2 ? 1 : 3));
        for (int edge = 0; edge < measured.Count; edge++)
        {
            Point3 turn = graph.Dimension == 2 ? new(0, 0, Draw()) : new(Draw(), Draw(), Draw());
            measured[edge] *= new Pose3(default, Rotation3.Exp(turn));
        }

        return graph.Relative with { Measurements = measured.Values };

        double Draw() => Normal.Sample(random, 0, sigma);
    }
}
