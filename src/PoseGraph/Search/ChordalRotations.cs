using System.Runtime.CompilerServices;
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
    private readonly PoseSpace space;

    /// <summary>
    /// The unknown of a pose is Rᵀ, and each of its columns is a system. In the plane one column tells all.
    /// </summary>
    private readonly double[][] sides;

    /// <summary>
    /// Each diagonal block is a multiple of I. Summed here, they stay in cache, and go in as a shift.
    /// </summary>
    private readonly double[] diagonal;

    /// <summary>There is one for each pose-to-pose edge.</summary>
    private readonly double[] weights;
    private readonly double typicalWeight;

    private ChordalRotations(Descent descent, BlockMatrix matrix)
    {
        problem = descent.Problem;
        poses = descent.Current.Poses;
        this.matrix = matrix;
        columns = problem.Structure.Columns;
        space = problem.Graph.Space;
        dimension = space.Dimension;
        diagonal = Cleared(descent.Spare(0));
        sides = new double[space.RotationSize][];
        for (int side = 0; side < sides.Length; side++)
        {
            sides[side] = Cleared(descent.Spare(1 + side));
        }
        EdgeSet edges = problem.Batches[0].Edges;
        double[]? scales = problem.Batches[0].Loss.Scales;
        weights = descent.Step.Length >= edges.Count ? descent.Step : new double[edges.Count];
        double sum = 0;
        for (int edge = 0, length = edges.InformationSize; edge < edges.Count; edge++)
        {
            weights[edge] =
                space.RotationWeight(edges.Information.AsSpan(edge * length, length)) * (scales?[edge] ?? 1);
            sum += weights[edge];
        }

        typicalWeight = sum > 0 ? sum / edges.Count : 1;

        // Further variables may have fewer unknowns than their idle blocks here.
        double[] Cleared(double[] spare)
        {
            Array.Clear(spare);
            return spare.Length >= matrix.Layout.Size ? spare : new double[matrix.Layout.Size];
        }
    }

    /// <summary>
    /// Replaces the free rotations of the descent's state. Its factor and vectors are used as workspace.
    /// </summary>
    public static void Solve(Descent descent)
    {
        PoseList poses = descent.Current.Poses;
        var layout = new BlockLayout(descent.Factor.Layout.Symbolic, _ => poses.Dimension);
        var factor = new SparseCholesky(layout, descent.Threads, descent.Factor);
        var system = new ChordalRotations(descent, factor.Storage.Matrix);
        system.Assemble(descent.Threads, descent.Factor.Storage.Populating());
        if (factor.Factorize(system.matrix, system.diagonal))
        {
            Array.ForEach(system.sides, side => factor.Solve(side.AsSpan(0, layout.Size)));
            ProblemStructure structure = descent.Problem.Structure;
            Team.Run(
                structure.SliceCount,
                descent.Threads,
                share => system.Round(descent.Current, structure.PosesOf(share)));
        }
    }

    /// <param name="threads">At most this many are used.</param>
    /// <param name="chores">Other jobs, for threads that would wait.</param>
    private void Assemble(int threads, IEnumerable<Action> chores)
    {
        int slices = problem.Structure.SliceCount;
        List<Action> jobs = [SumDiagonal, .. chores];
        for (int slice = 0; slice < slices; slice++)
        {
            int own = slice;
            jobs.Add(() => Couple(own));
        }
        Team.Run(slices > 1 ? threads : 1, [.. jobs]);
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
                diagonal[dimension * columns[from]] += weight;
                diagonal[dimension * columns[to]] += weight;
            }
        }

        foreach (FactorBatch batch in problem.Batches)
        {
            EdgeSet priors = batch.Edges;
            for (int edge = 0; priors.IsPrior && edge < priors.Count; edge++)
            {
                if (priors.Kind.AnchorOf(priors, edge, problem.Graph.Vertices) is { RotationWeight: > 0 } anchor)
                {
                    Rotation3 target = anchor.Target.Rotation * anchor.Sensor.Rotation.Inverse();
                    Pull(priors.From[edge], anchor.RotationWeight * (batch.Loss.Scales?[edge] ?? 1), target.ToMatrix());
                }
            }
        }

        int poseCount = poses.Count;
        foreach (SpanningForest.Link link in problem.Structure.Forest.Links)
        {
            if (link.Vertex >= poseCount)
            {
                Pull(link.Vertex, 1, default);
            }
            else if (link.Parent == SpanningForest.NoParent || link.Set > 0)
            {
                Pull(link.Vertex, AnchorWeight * typicalWeight, RotationOf(link.Vertex));
            }
        }

        for (int row = 0; row < matrix.Layout.Size; row += dimension)
        {
            diagonal[row + 1] = diagonal[row + dimension - 1] = diagonal[row];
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

    private double EdgeWeight(int edge) => Math.Max(weights[edge], LeastWeight * typicalWeight);

    private Matrix3 Measured(int edge) => space.MeasuredRotation(problem.Batches[0], edge);

    private Matrix3 RotationOf(int pose) => poses[pose].Rotation.ToMatrix();

    /// <summary>Adds weight · ‖R − target‖² for a vertex, unless it is held.</summary>
    private void Pull(int vertex, double weight, in Matrix3 target)
    {
        if (columns[vertex] >= 0)
        {
            diagonal[dimension * columns[vertex]] += weight;
            for (int side = 0; side < sides.Length; side++)
            {
                AddTo(sides[side].AsSpan(dimension * columns[vertex]), weight * target[side]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddTo(Span<double> numbers, Point3 vector)
    {
        numbers[0] += vector.X;
        numbers[1] += vector.Y;
        if (dimension > 2)
        {
            numbers[2] += vector.Z;
        }
    }

    private void Round(State state, Range share)
    {
        for (int pose = share.Start.Value; pose < share.End.Value; pose++)
        {
            int at = dimension * columns[pose];
            if (at >= 0)
            {
                space.SetRotation(state, pose, new Matrix3(RowAt(0, at), RowAt(1, at), RowAt(2, at)));
            }
        }
    }

    private Point3 RowAt(int side, int at) =>
        side < sides.Length ? Point3.Of(sides[side].AsSpan(at, dimension)) : default;
}
