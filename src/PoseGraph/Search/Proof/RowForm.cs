using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search.Proof;

/// <summary>
/// The form of SE-Sync (Rosen et al., 2019). Side k has coordinate k of each position and row k of each U. It asks only
/// that UᵀU = I, which also admits reflections.
/// </summary>
[SkipLocalsInit]
internal sealed class RowForm(Problem problem, int threads, Objective? lender = null)
    : LiftedForm(problem, problem.Graph.Dimension + 1, positionRows: 1, sides: problem.Graph.Dimension, threads, lender)
{
    protected override ChordalTerms TermsOf(FactorBatch batch, State state, Surrogate surrogate) =>
        Problem.Graph.Space == PoseSpace.Planar
            ? new PlanarTerms(batch, state, surrogate, mayExceed: false)
            : new SpatialTerms(batch, state, surrogate);

    protected override void Add(in ChordalTerm term, Span<double> values, in EdgeSlots slots, int fromAt, int toAt)
    {
        Vector256<double> from = Row(1, term.FromArm), to = Row(1, term.ToArm);
        Vector256<double> tangent = term.HasFixedFrame ? default : Row(0, term.Tangent);
        Vector256<double> mixed = tangent - term.Weight * from;
        Matrix3 half = -0.5 * term.Rotation, transposed = half.Transposed();
        if (slots.From >= 0)
        {
            Span<Vector256<double>> block = BlockAt(values, slots.From);
            AddOuter(block, -mixed, from);
            AddOuter(block, -from, tangent);
            for (int side = 0; side < Gradients.Length; side++)
            {
                AddTo(side, fromAt, term.Error[side] * tangent - term.Weighted[side] * from + Row(0, transposed[side]));
            }
        }
        if (slots.To >= 0)
        {
            AddOuter(BlockAt(values, slots.To), term.Weight * to, to);
            for (int side = 0; side < Gradients.Length; side++)
            {
                AddTo(side, toAt, term.Weighted[side] * to + Row(0, half[side]));
            }
        }
        if (slots.Coupling >= 0)
        {
            Span<Vector256<double>> block = BlockAt(values, slots.Coupling);
            AddOuter(block, slots.FromIsBelow ? mixed : to, slots.FromIsBelow ? to : mixed);
            AddColumns(block, slots.FromIsBelow ? transposed : half);
        }
    }

    protected override Matrix3 StationaryMultiplier(int at)
    {
        var slopes = new Matrix3(SlopesOf(0, at), SlopesOf(1, at), SlopesOf(2, at));
        return 0.5 * (slopes + slopes.Transposed());
    }

    public override void AddToBlock(Span<Vector256<double>> block, in Matrix3 change) => AddColumns(block, change);

    protected override void AddToGradient(int at, in Matrix3 change)
    {
        for (int side = 0; side < Gradients.Length; side++)
        {
            AddTo(side, at, Row(0, change[side]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Row(double position, Point3 rotation) =>
        Vector256.Create(position, rotation.X, rotation.Y, rotation.Z);

    /// <summary>Adds each row of the matrix to one of the block's columns for U.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddColumns(Span<Vector256<double>> block, in Matrix3 rows)
    {
        block[2] += Row(0, rows.Y);
        block[1] += Row(0, rows.X);
        if (block.Length > 3)
        {
            block[3] += Row(0, rows.Z);
        }
    }

    private Point3 SlopesOf(int side, int at) =>
        side < Gradients.Length ? Point3.Of(Gradients[side].AsSpan(at + 1, BlockSize - 1)) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddTo(int side, int at, Vector256<double> row)
    {
        Span<double> part = Gradients[side].AsSpan(at, BlockSize);
        part[2] += row[2];
        part[1] += row[1];
        part[0] += row[0];
        if (part.Length > 3)
        {
            part[3] += row[3];
        }
    }
}
