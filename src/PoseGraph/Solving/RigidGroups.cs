using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>
/// What the edges say when groups of vertices may only move rigidly. A group that a pose leads rotates about that pose,
/// and its motion is given along the world's axes, translation first. Any other leader is alone, and takes its own
/// steps.
/// </summary>
/// <param name="problem">It holds the edges.</param>
/// <param name="state">They are linearized here.</param>
/// <param name="leaders">For each vertex, this is the vertex that leads its group, or −1 if it cannot move.</param>
internal sealed class RigidGroups(Problem problem, State state, int[] leaders)
{
    private readonly Estimate estimate = state.Estimate;

    public int SizeOf(int leader) => estimate.KindOf(leader).TangentSize;

    /// <summary>
    /// Gives the terms of JᵀΩJ that moving the groups causes: each diagonal block, and each coupling once.
    /// </summary>
    public IEnumerable<(int Row, int Column, Matrix<double> Block)> Terms()
    {
        foreach (FactorBatch batch in problem.Batches)
        {
            for (int edge = 0; edge < batch.Edges.Count; edge++)
            {
                if (!Moves(batch.Edges, edge))
                {
                    continue;
                }
                OrderedDictionary<int, Matrix<double>> slopes = SlopesOf(batch, edge);
                Matrix<double> omega = UpperTriangle.ToMatrix(batch.Edges.InformationOf(edge));
                for (int row = 0; row < slopes.Count; row++)
                {
                    for (int column = 0; column <= row; column++)
                    {
                        (int left, Matrix<double> leftSlope) = slopes.GetAt(row);
                        (int right, Matrix<double> rightSlope) = slopes.GetAt(column);
                        yield return (left, right, leftSlope.TransposeThisAndMultiply(omega * rightSlope));
                    }
                }
            }
        }
    }

    private bool Moves(EdgeSet edges, int edge)
    {
        for (int end = 0; end < edges.Ends.Length; end++)
        {
            if (LeaderOf(edges, edge, end) >= 0)
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>
    /// A relative edge does not feel a group that holds all its ends in the map. Those ends count as held, so that
    /// rounding errors do not pass for information.
    /// </summary>
    private int LeaderOf(EdgeSet edges, int edge, int end)
    {
        int leader = leaders[edges.Ends[end][edge]];
        VariableKind[] kinds = edges.Kind.Ends;
        bool isInside = edges.Kind.IsRelative && kinds[end].MovesWithMap && leader < estimate.Poses.Count;
        for (int other = 0; isInside && other < kinds.Length; other++)
        {
            isInside = !kinds[other].MovesWithMap || leaders[edges.Ends[other][edge]] == leader;
        }
        return isInside ? -1 : leader;
    }

    /// <summary>Gives the residual's derivative by the motion of each group that the edge touches.</summary>
    private OrderedDictionary<int, Matrix<double>> SlopesOf(FactorBatch batch, int edge)
    {
        FactorKind kind = batch.Edges.Kind;
        double[] jacobian = new double[kind.ResidualSize * kind.JacobianWidth];
        batch.Linearize(state, edge, new double[kind.ResidualSize], jacobian);
        OrderedDictionary<int, Matrix<double>> slopes = [];
        for (int end = 0, start = 0; end < kind.Ends.Length; start += kind.Ends[end++].TangentSize)
        {
            int leader = LeaderOf(batch.Edges, edge, end);
            if (leader < 0)
            {
                continue;
            }
            Matrix<double> slope = Matrix<double>.Build.Dense(kind.ResidualSize, SizeOf(leader));
            for (int row = 0; row < kind.ResidualSize; row++)
            {
                double[] own = jacobian.AsSpan(row * kind.JacobianWidth + start, kind.Ends[end].TangentSize).ToArray();
                slope.SetRow(
                    row, leader < estimate.Poses.Count ? InGroup(own, batch.Edges.Ends[end][edge], leader) : own);
            }
            slopes[leader] = slopes.TryGetValue(leader, out Matrix<double>? earlier) ? earlier + slope : slope;
        }
        return slopes;
    }

    private double[] InGroup(double[] gradient, int vertex, int leader)
    {
        (Point3 shift, Point3 rotation) =
            estimate.KindOf(vertex).RigidGradient(estimate.ValueOf(vertex), gradient, estimate.Poses.Position(leader));
        double[] rigid = new double[estimate.Space.TangentSize];
        estimate.Space.SetTangent(shift, rotation, rigid);
        return rigid;
    }
}
