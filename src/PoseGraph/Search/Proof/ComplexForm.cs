using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search.Proof;

/// <summary>
/// The planar form in which each U is a complex number u (Fan et al., 2020). Its one side has x, y, Re u and Im u. It
/// admits no reflections, so it is tighter than <see cref="RowForm"/>, and its blocks are larger.
/// </summary>
[SkipLocalsInit]
internal sealed class ComplexForm(Problem problem, int threads)
    : LiftedForm(problem, blockSize: 4, positionRows: 2, sides: 1, threads, lender: null)
{
    protected override ChordalTerms TermsOf(FactorBatch batch, State state, Surrogate surrogate) =>
        new PlanarTerms(batch, state, surrogate, mayExceed: true);

    protected override void Add(in ChordalTerm term, Span<double> values, in EdgeSlots slots, int fromAt, int toAt)
    {
        Rows from = Rows.Of(1, term.FromArm), to = Rows.Of(1, term.ToArm);
        Rows tangent = term.HasFixedFrame ? default : Rows.Of(0, term.Tangent);
        Symmetric2 weight = term.Excess + new Symmetric2(term.Weight, 0, term.Weight);
        Rows mixed = tangent - from.Weighted(weight);

        // The rotation's term is −Re (g ūᵢ uⱼ), for the complex g in the first row of 2G.
        Point3 g = term.Rotation.X;
        Span<Vector256<double>> gradient = MemoryMarshal.Cast<double, Vector256<double>>(Gradients[0].AsSpan());
        if (slots.From >= 0)
        {
            Span<Vector256<double>> block = BlockAt(values, slots.From);
            AddProduct(block, default(Rows) - mixed, from);
            AddProduct(block, default(Rows) - from, tangent);
            gradient[fromAt / 4] +=
                tangent.Combine(term.Error) - from.Combine(term.Weighted) - Vector256.Create(0, 0, g.X, g.Y);
        }
        if (slots.To >= 0)
        {
            AddProduct(BlockAt(values, slots.To), to.Weighted(weight), to);
            gradient[toAt / 4] += to.Combine(term.Weighted) - Vector256.Create(0, 0, g.X, -g.Y);
        }
        if (slots.Coupling >= 0)
        {
            Span<Vector256<double>> block = BlockAt(values, slots.Coupling);
            AddProduct(block, slots.FromIsBelow ? mixed : to, slots.FromIsBelow ? to : mixed);
            double skew = slots.FromIsBelow ? g.Y : -g.Y;
            block[2] -= Vector256.Create(0, 0, g.X, skew);
            block[3] -= Vector256.Create(0, 0, -skew, g.X);
        }
    }

    protected override Matrix3 StationaryMultiplier(int at) => new(new(Gradients[0][at + 2], 0, 0), default, default);

    protected override void AddToGradient(int at, in Matrix3 change) => Gradients[0][at + 2] += change.X.X;

    public override void AddToBlock(Span<Vector256<double>> block, in Matrix3 change)
    {
        block[2] += Vector256.Create(0, 0, change.X.X, 0);
        block[3] += Vector256.Create(0, 0, 0, change.X.X);
    }

    /// <summary>Adds leftᵀ right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProduct(Span<Vector256<double>> block, in Rows left, in Rows right)
    {
        AddOuter(block, left.X, right.X);
        AddOuter(block, left.Y, right.Y);
    }

    /// <summary>A 2×4 matrix that takes a block to a vector in the plane.</summary>
    private readonly record struct Rows(Vector256<double> X, Vector256<double> Y)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Rows operator -(Rows left, Rows right) => new(left.X - right.X, left.Y - right.Y);

        /// <summary>Gives the rows of position · t + arm · u.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Rows Of(double position, Point3 arm) =>
            new(Vector256.Create(position, 0, arm.X, -arm.Y), Vector256.Create(0, position, arm.Y, arm.X));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Rows Weighted(Symmetric2 weight) => new(weight.XX * X + weight.XY * Y, weight.XY * X + weight.YY * Y);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<double> Combine(Point3 shares) => shares.X * X + shares.Y * Y;
    }
}
