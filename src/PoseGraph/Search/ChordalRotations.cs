using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search;

/// <summary>
/// Minimises Σ κ ‖Rⱼ − Rᵢ R̃‖² over all matrices, by one sparse solve, and rounds each to a rotation (Martinec and
/// Pajdla, 2007). No angle is ever wrapped, so the result does not depend on any guess.
/// </summary>
internal sealed class ChordalRotations
{
    /// <summary>Weights as shares of the mean: of an edge that has none, and of the pull that anchors a root.</summary>
    private const double LeastWeight = 1e-9, AnchorWeight = 1e-4;

    private readonly Problem problem;
    private readonly PoseList poses;
    private readonly int[] columns;
    private readonly BlockMatrix matrix;
    private readonly int dimension;

    /// <summary>
    /// The unknown of a pose is Rᵀ, and each of its columns is a system. In the plane one column tells all.
    /// </summary>
    private readonly double[][] sides;

    /// <summary>Each diagonal block is a multiple of I. Summed here, they stay in cache.</summary>
    private readonly double[] diagonal;
    private readonly double typicalWeight;

    private ChordalRotations(Problem problem, PoseList poses, BlockMatrix matrix)
    {
        (this.problem, this.poses, columns, dimension) = (problem, poses, problem.Structure.Columns, poses.Dimension);
        (this.matrix, diagonal) = (matrix, new double[matrix.Layout.Symbolic.Count]);
        sides = [.. Enumerable.Range(0, dimension == 2 ? 1 : 3).Select(_ => new double[matrix.Layout.Size])];
        FactorBatch relative = problem.Batches[0];
        for (int edge = 0; edge < relative.Edges.Count; edge++)
        {
            typicalWeight += WeightOf(relative, edge) / relative.Edges.Count;
        }

        typicalWeight = typicalWeight > 0 ? typicalWeight : 1;
    }

    /// <summary>
    /// Replaces the free rotations of the descent's state. Its factor is used as workspace.
    /// </summary>
    public static void Solve(Descent descent)
    {
        PoseList poses = descent.Current.Poses;
        var layout = new BlockLayout(descent.Factor.Layout.Symbolic, _ => poses.Dimension);
        var factor = new SparseCholesky(layout, descent.Threads, descent.Factor);
        var system = new ChordalRotations(descent.Problem, poses, factor.Storage.Matrix);
        system.Assemble(descent.Threads, descent.Factor.Storage.Populating());
        if (factor.Factorize(system.matrix))
        {
            Array.ForEach(system.sides, side => factor.Solve(side));
            system.Round(descent.Current);
        }
    }

    /// <summary>The harmonic mean of the rotation weights: the weakest axis counts most.</summary>
    private static double WeightOf(FactorBatch batch, int edge)
    {
        ReadOnlySpan<double> omega = batch.Edges.InformationOf(edge);
        double weight = omega.Length == 6 ? omega[5] : 3 / (1 / omega[15] + 1 / omega[18] + 1 / omega[20]);
        return weight * (batch.Loss.Scales?[edge] ?? 1);
    }

    private static Matrix3 TurnMatrix(Point2 turn) => new(new(turn.X, -turn.Y, 0), new(turn.Y, turn.X, 0), default);

    /// <param name="threads">At most this many are used.</param>
    /// <param name="chores">Other jobs, for threads that would wait.</param>
    private void Assemble(int threads, IEnumerable<Action> chores)
    {
        int slices = problem.Structure.SliceCount;
        IEnumerable<Action> couplings = Enumerable.Range(0, slices).Select(slice => (Action)(() => Couple(slice)));
        Team.Run(slices > 1 ? threads : 1, [SumDiagonal, .. chores, .. couplings]);
        for (int column = 0; column < diagonal.Length; column++)
        {
            for (int axis = 0; axis < dimension; axis++)
            {
                matrix.Diagonal(column, axis, axis) = diagonal[column];
            }
        }
    }

    /// <summary>Also fills the right-hand sides.</summary>
    private void SumDiagonal()
    {
        (EdgeSet edges, int[] entries) = (problem.Batches[0].Edges, problem.Structure.PlacesOf(0).Entries);
        for (int edge = 0; edge < edges.Count; edge++)
        {
            (int from, int to, double weight) = (edges.From[edge], edges.To[edge], EdgeWeight(edge));
            if (entries[edge] < 0)
            {
                Pull(to, weight, RotationOf(from) * Measured(edge));
                Pull(from, weight, RotationOf(to) * Measured(edge).Transposed());
            }
            else
            {
                diagonal[columns[from]] += weight;
                diagonal[columns[to]] += weight;
            }
        }

        foreach (FactorBatch priors in problem.Batches.Where(batch => batch.Edges.Kind == EdgeKind.PosePrior))
        {
            var measured = new PoseList(dimension, priors.Edges.Measurements);
            for (int edge = 0; edge < measured.Count; edge++)
            {
                Rotation3 offset = priors.Edges.Offsets?[edge].Rotation ?? Rotation3.Identity;
                Rotation3 target = measured[edge].Rotation * offset.Inverse();
                Pull(priors.Edges.From[edge], WeightOf(priors, edge), target.ToMatrix());
            }
        }

        int poseCount = poses.Count;
        foreach (SpanningForest.Link link in problem.Structure.Forest.Links)
        {
            if (link.Vertex >= poseCount)
            {
                Pull(link.Vertex, 1, default);
            }
            else if (link.Parent == SpanningForest.NoParent || link.Parent >= poseCount)
            {
                Pull(link.Vertex, AnchorWeight * typicalWeight, RotationOf(link.Vertex));
            }
        }
    }

    /// <summary>Clears the columns of a slice, and fills their blocks below the diagonal.</summary>
    private void Couple(int slice)
    {
        (EdgeSet edges, EdgePlaces places) = (problem.Batches[0].Edges, problem.Structure.PlacesOf(0));
        (int first, int end) = problem.Structure.ColumnsOf(slice);
        matrix.Clear(first, end);
        int[]? listed = places.EdgesOf(slice);
        for (int index = 0; index < (listed?.Length ?? edges.Count); index++)
        {
            int edge = listed?[index] ?? index, from = columns[edges.From[edge]], to = columns[edges.To[edge]];
            if (places.Entries[edge] >= 0 && EdgePlaces.Owner(from, to) is var owner && owner >= first && owner < end)
            {
                // Blocks are stored by columns, so the rows of the transpose go in.
                Matrix3 block = -EdgeWeight(edge) * (from > to ? Measured(edge).Transposed() : Measured(edge));
                Span<double> values = matrix.Values[matrix.Layout.ValueStarts[places.Entries[edge]]..];
                for (int column = 0; column < dimension; column++)
                {
                    AddTo(values[(column * BlockLayout.ColumnStride(dimension))..], block[column]);
                }
            }
        }
    }

    private double EdgeWeight(int edge) => Math.Max(WeightOf(problem.Batches[0], edge), LeastWeight * typicalWeight);

    private Matrix3 Measured(int edge) => dimension == 2
        ? TurnMatrix(problem.Batches[0].MeasuredRotations[edge])
        : problem.Batches[0].Edges.MeasurementsAs<Pose3>()[edge].Rotation.ToMatrix();

    private Matrix3 RotationOf(int pose) => poses[pose].Rotation.ToMatrix();

    /// <summary>Adds weight · ‖R − target‖² for a vertex, unless it is held.</summary>
    private void Pull(int vertex, double weight, in Matrix3 target)
    {
        if (columns[vertex] >= 0)
        {
            diagonal[columns[vertex]] += weight;
            for (int side = 0; side < sides.Length; side++)
            {
                AddTo(sides[side].AsSpan(dimension * columns[vertex]), weight * target[side]);
            }
        }
    }

    private void AddTo(Span<double> numbers, Point3 vector)
    {
        numbers[0] += vector.X;
        numbers[1] += vector.Y;
        if (dimension == 3)
        {
            numbers[2] += vector.Z;
        }
    }

    private void Round(State state)
    {
        Span<Pose2> planar = poses.Planar;
        Span<Pose3> spatial = poses.Spatial;
        for (int pose = 0, count = poses.Count; pose < count; pose++)
        {
            int at = dimension * columns[pose];
            if (at >= 0 && dimension == 3)
            {
                Rotation3 rotation = NearestRotation.InSpace(new Matrix3(RowAt(0, at), RowAt(1, at), RowAt(2, at)));
                spatial[pose] = spatial[pose] with { Rotation = rotation };
            }
            else if (at >= 0)
            {
                var turn = new Point2(sides[0][at], -sides[0][at + 1]);
                if (turn.Length is > 1e-150 and var length)
                {
                    planar[pose] = planar[pose] with { Theta = Angle.Wrap(turn.Direction) };
                    state.Rotations[pose] = 1 / length * turn;
                }
            }
        }

        Point3 RowAt(int side, int at) => new(sides[side][at], sides[side][at + 1], sides[side][at + 2]);
    }
}
