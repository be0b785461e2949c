using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Linear.Kernels;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>
/// What the edges say when groups of vertices may only move rigidly. A pose's group turns about its leading pose, and
/// its motion is given along the world's axes, translation first.
/// </summary>
/// <param name="problem">The edges.</param>
/// <param name="state">Where to linearize.</param>
/// <param name="leaders">For each vertex, the vertex that leads its group; negative for one that cannot move.</param>
internal sealed class RigidGroups(Problem problem, State state, int[] leaders)
{
    private readonly int poseCount = problem.Graph.PoseCount;

    public int SizeOf(int vertex) => vertex < poseCount ? problem.Graph.Relative.ResidualSize : 2;

    /// <summary>
    /// The terms of JᵀΩJ for every edge that leaves a group: each diagonal block, and the coupling once.
    /// </summary>
    public IEnumerable<(int Row, int Column, Matrix<double> Block)> Terms()
    {
        foreach (FactorBatch batch in problem.Batches)
        {
            EdgeSet edges = batch.Edges;
            for (int edge = 0; edge < edges.Count; edge++)
            {
                int from = edges.From[edge], to = edges.To[edge] + edges.FirstTo(poseCount);
                int first = leaders[from], second = edges.IsPrior ? -1 : leaders[to];
                if (first == second || (first < 0 && second < 0))
                {
                    continue;
                }

                Linearization model = batch.Linearize(state, edge);
                int order = edges.ResidualSize;
                Matrix<double> omega = UpperTriangle.ToMatrix(edges.InformationOf(edge));
                (int Leader, Matrix<double> Slope)[] ends =
                [
                    .. first < 0 ? [] : new[] { (first, SlopeOf(model.From, order, from)) },
                    .. second < 0 ? [] : new[] { (second, SlopeOf(model.To, order, to)) },
                ];
                for (int row = 0; row < ends.Length; row++)
                {
                    for (int column = 0; column <= row; column++)
                    {
                        Matrix<double> block = ends[row].Slope.TransposeThisAndMultiply(omega * ends[column].Slope);
                        yield return (ends[row].Leader, ends[column].Leader, block);
                    }
                }
            }
        }
    }

    /// <summary>The residual's derivative by the motion of a vertex's group.</summary>
    private Matrix<double> SlopeOf(Block jacobian, int rows, int vertex)
    {
        int leader = leaders[vertex], dimension = problem.Graph.Dimension;
        Pose3 pose = PoseOf(vertex);
        Point3 arm = pose.Position - PoseOf(leader).Position;
        Matrix<double> slope = Matrix<double>.Build.Dense(rows, SizeOf(leader));
        for (int row = 0; row < rows; row++)
        {
            Row own = jacobian[row];
            Point3 force = pose.Rotation.Rotate(dimension == 3 ? own.Translation : new Point3(own[0], own[1], 0));
            Point3 twist = dimension == 3 ? own.Rotation : new Point3(0, 0, own[2]);
            Point3 torque = arm.Cross(force) + pose.Rotation.Rotate(twist);
            double[] all = dimension == 3
                ? [force.X, force.Y, force.Z, torque.X, torque.Y, torque.Z]
                : [force.X, force.Y, torque.Z];
            slope.SetRow(row, all[..slope.ColumnCount]);
        }

        return slope;
    }

    private Pose3 PoseOf(int vertex) =>
        vertex < poseCount ? state.Poses[vertex] : new Pose2(state.Landmarks[vertex - poseCount], 0).Lift();
}
