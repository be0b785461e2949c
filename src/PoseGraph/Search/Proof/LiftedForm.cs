using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Model.Factors;
using PoseGraph.Solving;

namespace PoseGraph.Search.Proof;

/// <summary>
/// The sum of the chordal terms as a quadratic function of unconstrained matrices U and positions. It is
/// value + Σ (2hᵀδ + δᵀMδ) over some sides, where δ is one side's departure from the estimate. Each free vertex has one
/// block, so M has the pattern and the ordering of the solver's own matrix.
/// </summary>
internal abstract class LiftedForm : IParallelWork
{
    /// <summary>Half the distance from 1 to the next double.</summary>
    public const double Roundoff = 1.0 / (1L << 53);

    /// <summary>No number of a term goes through more roundings than this.</summary>
    private const double TermRoundings = 100;

    private readonly Totals[] totals;

    /// <summary>For each worker, the magnitudes of the slice that it is filling.</summary>
    private readonly Magnitude[]?[] magnitudes;
    private readonly int threads;
    private (State State, Surrogate Surrogate, BlockMatrix Matrix, Lagrangian? Lagrangian, double[]? Stiffness) pass;

    /// <summary>Where the lender's vectors have the right size, h is kept in them, and its next run loses it.</summary>
    protected LiftedForm(
        Problem problem, int blockSize, int positionRows, int sides, int threads, Objective? lender)
    {
        Problem = problem;
        BlockSize = blockSize;
        PositionRows = positionRows;
        this.threads = threads;
        BlockLayout own = problem.Structure.Layout;
        bool fits =
            blockSize == problem.Graph.Space.TangentSize && problem.Graph.VertexCount == problem.Graph.PoseCount;
        Layout = fits ? own : new BlockLayout(own.Symbolic, _ => blockSize);
        Gradients = new double[sides][];
        for (int side = 0; side < sides; side++)
        {
            Gradients[side] =
                fits && lender is not null ? lender.Spare(side) : GC.AllocateUninitializedArray<double>(Layout.Size);
        }
        totals = new Totals[problem.Structure.SliceCount];
        magnitudes = new Magnitude[threads][];
        IsPose = new bool[Layout.Symbolic.Count];
        for (int column = 0; column < IsPose.Length; column++)
        {
            IsPose[column] = problem.Structure.IsPose(column);
        }
    }

    public Problem Problem { get; }

    public BlockLayout Layout { get; }

    /// <summary>A block has the position's rows, and then those of U. A landmark leaves the latter idle.</summary>
    public int BlockSize { get; }

    public int PositionRows { get; }

    /// <summary>Tells for each block column whether it belongs to a pose.</summary>
    public bool[] IsPose { get; }

    /// <summary>The block columns that do, rising.</summary>
    public int[] PoseColumns => field ??= [.. Enumerable.Range(0, IsPose.Length).Where(column => IsPose[column])];

    /// <summary>This is h for each side.</summary>
    public double[][] Gradients { get; }

    /// <summary>The sum of the terms at the estimate.</summary>
    public double Value { get; private set; }

    /// <summary>What rounding in the value and in h can add to a bound, provided that the margins are kept.</summary>
    public double Allowance { get; private set; }

    /// <summary>The least cost that the rounding of the measurements can tell from zero.</summary>
    public double Noise { get; private set; }

    /// <summary>This is Σ ‖U‖² over the sides, which is the same for any rotations.</summary>
    public double NormOfRotations => (double)IsPose.Count(true) * Gradients.Length;

    /// <summary>Whether a kind has a term. For a search, a bearing and a range may pass for a point.</summary>
    public static bool Takes(FactorKind kind) => kind.IsProvable || kind is SightingKind;

    /// <summary>Sets M, h and the value.</summary>
    /// <param name="state">The form is described at this estimate.</param>
    /// <param name="surrogate">This says which terms.</param>
    /// <param name="matrix">It takes M.</param>
    /// <param name="lagrangian">If it is given, M and h become those of this Lagrangian.</param>
    /// <param name="stiffness">
    /// If it is given, it takes for each block column the multiple of I on U that completes the chordal rotation terms
    /// to squares. M leaves that out, as it is constant for true rotations.
    /// </param>
    public void Assemble(
        State state, Surrogate surrogate, BlockMatrix matrix, Lagrangian? lagrangian = null, double[]? stiffness = null)
    {
        pass = (state, surrogate, matrix, lagrangian, stiffness);
        Team.Run(this, totals.Length, threads);
        Totals sum = default;
        foreach (Totals part in totals)
        {
            sum.Value += part.Value;
            sum.Gradient += part.Gradient;
            sum.Noise += part.Noise;
            sum.Degree = Math.Max(sum.Degree, part.Degree);
        }
        Value = sum.Value;
        Noise = sum.Noise * Math.Pow(TermRoundings * Roundoff, 2);
        Allowance = RelativeError(sum.Degree) * sum.Gradient + Problem.Graph.EdgeCount * Roundoff * Value
            + 2 * Math.Sqrt(Math.Max(0, Value) * Noise) + Noise;
    }

    /// <summary>Adds ⟨change, UᵀU⟩ to the diagonal block of a pose.</summary>
    public abstract void AddToBlock(Span<Vector256<double>> block, in Matrix3 change);

    void IParallelWork.Run(int item, int worker)
    {
        ProblemStructure structure = Problem.Structure;
        (int first, int end) = structure.ColumnsOf(item);
        pass.Matrix.Clear(first, end);
        Span<Magnitude> sizes = (magnitudes[worker] ??= new Magnitude[structure.SliceWidth]).AsSpan(0, end - first);
        sizes.Clear();
        foreach (double[] gradient in Gradients)
        {
            gradient.AsSpan((first * BlockSize)..(end * BlockSize)).Clear();
        }

        // Priors that only hold the gauge are no part of the cost.
        Totals sum = default;
        for (int set = 0; set <= Problem.Graph.OtherEdges.Length; set++)
        {
            if (Takes(Problem.Batches[set].Edges.Kind))
            {
                AddSet(Problem.Batches[set], structure.PlacesOf(set), item, sizes, ref sum);
            }
        }
        for (int column = first; column < end; column++)
        {
            sum.Degree = Math.Max(sum.Degree, sizes[column - first].Degree);
            pass.Stiffness?[column] =
                sizes[column - first].Coupling * PositionRows / (2 * Math.Sqrt(Problem.Graph.Dimension));
            for (int row = PositionRows; !IsPose[column] && row < BlockSize; row++)
            {
                pass.Matrix.Diagonal(column, row, row) = 1;
            }
        }
        totals[item] = sum;
        if (pass.Lagrangian is { } lagrangian)
        {
            SubtractMultipliers(lagrangian, first, sizes);
            lagrangian.Finish(first, end);
        }
    }

    /// <summary>Gives a block as its columns. One of three rows is padded to four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Span<Vector256<double>> BlockAt(Span<double> values, int start) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values.Slice(start, 4 * BlockSize));

    /// <summary>Adds left · rightᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void AddOuter(Span<Vector256<double>> block, Vector256<double> left, Vector256<double> right)
    {
        block[2] += right[2] * left;
        block[1] += right[1] * left;
        block[0] += right[0] * left;
        if (block.Length > 3)
        {
            block[3] += right[3] * left;
        }
    }

    protected abstract ChordalTerms TermsOf(FactorBatch batch, State state, Surrogate surrogate);

    /// <summary>
    /// Adds one term to the blocks that the slots name, and to h at each offset that is not negative.
    /// </summary>
    protected abstract void Add(in ChordalTerm term, Span<double> values, in EdgeSlots slots, int fromAt, int toAt);

    /// <summary>
    /// Gives the symmetric Λ that leaves least of a pose's h. A complex form has only its first entry.
    /// </summary>
    protected abstract Matrix3 StationaryMultiplier(int at);

    /// <summary>Adds to h what ⟨change, UᵀU⟩ adds for the pose at this offset.</summary>
    protected abstract void AddToGradient(int at, in Matrix3 change);

    private static double RelativeError(int degree) => (TermRoundings + degree) * Roundoff;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumOfMagnitudes(Point3 vector) =>
        Math.Abs(vector.X) + Math.Abs(vector.Y) + Math.Abs(vector.Z);

    /// <summary>
    /// Turns a slice of M and h into the Lagrangian's, and sets margins that cover the rounding twice over.
    /// </summary>
    private void SubtractMultipliers(Lagrangian lagrangian, int first, ReadOnlySpan<Magnitude> sizes)
    {
        (Matrix3[]? given, double epsilon, double[] margins, _) = lagrangian;
        Span<double> values = pass.Matrix.Values;
        for (int column = first; column < first + sizes.Length; column++)
        {
            int at = column * BlockSize;
            Magnitude own = sizes[column - first];
            if (IsPose[column])
            {
                Matrix3 change = Matrix3.Diagonal(epsilon) - (given?[column] ?? StationaryMultiplier(at));
                AddToBlock(BlockAt(values, Layout.DiagonalStart(column)), change);
                AddToGradient(at, change);
                own.Rotation += Math.Sqrt(change.NormSquared);
            }
            double error = 2 * BlockSize * RelativeError(own.Degree);
            for (int row = 0; row < BlockSize; row++)
            {
                margins[at + row] = error * (row < PositionRows ? own.Position : own.Rotation);
            }
        }
    }

    private void AddSet(FactorBatch batch, EdgePlaces places, int slice, Span<Magnitude> sizes, ref Totals sum)
    {
        EdgeSet edges = batch.Edges;
        ChordalTerms terms = TermsOf(batch, pass.State, pass.Surrogate);
        Span<double> values = pass.Matrix.Values;
        var walk = new SliceWalk(edges, places, slice, Layout, pass.Matrix);
        Span<EdgeVisit> visits = stackalloc EdgeVisit[SliceWalk.GroupSize];
        Span<ChordalTerm> described = stackalloc ChordalTerm[SliceWalk.GroupSize];
        for (Span<EdgeVisit> group = walk.Next(visits); !group.IsEmpty; group = walk.Next(visits))
        {
            terms.Describe(group, described);
            for (int index = 0; index < group.Length; index++)
            {
                ref EdgeVisit visit = ref group[index];
                if (edges.IsPrior)
                {
                    // A prior is an edge from the world.
                    (visit.FromOffset, visit.ToOffset) = (-1, visit.FromOffset);
                    visit.Slots = new EdgeSlots(-1, visit.Slots.From, -1);
                }
                Add(described[index], values, visit.Slots, visit.FromOffset, visit.ToOffset);
            }
            for (int index = 0; index < group.Length; index++)
            {
                Measure(described[index], group[index], sizes, slice * places.SliceWidth, ref sum);
            }
        }
    }

    /// <summary>Adds up the sizes of a term's numbers, which bound their rounding errors.</summary>
    private void Measure(in ChordalTerm term, in EdgeVisit visit, Span<Magnitude> sizes, int first, ref Totals sum)
    {
        double weight = term.Weight + term.Excess.Trace;
        double arms = SumOfMagnitudes(term.FromArm) + SumOfMagnitudes(term.ToArm);
        double error = SumOfMagnitudes(term.Error);
        double slopes = weight * error + SumOfMagnitudes(term.Tangent);
        double lever = 1 + arms + error;
        double position = weight + slopes;
        double coupling = Math.Sqrt(term.Rotation.NormSquared);
        double rotation = weight * arms * arms + 3 * slopes * lever + 2 * coupling;
        foreach (int at in (ReadOnlySpan<int>)[visit.FromOffset, visit.ToOffset])
        {
            if (at >= 0)
            {
                ref Magnitude own = ref sizes[(BlockSize == 3 ? at / 3 : at / 4) - first];
                own.Position += position;
                own.Rotation += rotation;
                own.Coupling += coupling;
                own.Degree++;
            }
        }
        if (visit.IsOwned)
        {
            sum.Value += term.Cost;
            sum.Gradient += 4 * slopes * lever + Math.Sqrt(term.Trace * term.DiagonalCost) + 6 * term.DiagonalCost;
            sum.Noise += term.Trace * lever * lever;
        }
    }

    private record struct Magnitude(double Position, double Rotation, double Coupling, int Degree);

    private record struct Totals(double Value, double Gradient, double Noise, int Degree);
}
