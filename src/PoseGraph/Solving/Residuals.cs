using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>Costs and residuals of any estimate, without a solver.</summary>
internal static class Residuals
{
    public static double Cost(Graph graph, Estimate estimate)
    {
        var state = new State(estimate);
        return graph.EdgeSets.Sum(edges => FactorBatch.For(edges, graph.Frame).Cost(state));
    }

    /// <summary>The rᵀΩr of each edge of a set, before any switch or kernel.</summary>
    public static double[] Squares(EdgeSet edges, ResidualFrame frame, Estimate estimate)
    {
        var squares = new double[edges.Count];
        FactorBatch.For(edges, frame).Cost(new State(estimate), squares);
        return squares;
    }

    /// <summary>The r of each edge of a set, <see cref="EdgeSet.ResidualSize"/> numbers an edge.</summary>
    public static double[] Of(EdgeSet edges, ResidualFrame frame, Estimate estimate)
    {
        var residuals = new double[edges.Count * edges.ResidualSize];
        FactorBatch.For(edges, frame).Cost(new State(estimate), residuals: residuals);
        return residuals;
    }

    /// <summary>Σ (rotation residual)² over the pose-to-pose edges, unweighted.</summary>
    public static double RotationMisfit(Problem problem, State state)
    {
        EdgeSet edges = problem.Graph.Relative;
        ReadOnlySpan<Pose2> planar = state.Poses.Planar, measuredPlanar = edges.MeasurementsAs<Pose2>();
        ReadOnlySpan<Pose3> spatial = state.Poses.Spatial, measuredSpatial = edges.MeasurementsAs<Pose3>();
        double sum = 0;
        for (int edge = 0; edge < edges.Count; edge++)
        {
            (int from, int to) = (edges.From[edge], edges.To[edge]);
            if (edges.Dimension == 2)
            {
                double miss = Angle.Wrap(planar[to].Theta - planar[from].Theta - measuredPlanar[edge].Theta);
                sum += miss * miss;
            }
            else
            {
                Rotation3 expected = spatial[from].Rotation * measuredSpatial[edge].Rotation;
                sum += (expected.Inverse() * spatial[to].Rotation).Vector.LengthSquared;
            }
        }

        return sum;
    }
}
