using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Search.Proof;

namespace PoseGraph.Search.Staircase;

/// <summary>
/// Forms Bᵀ(M − Λ)B for a lifted cost, where B has the directions of the steps. Threads may share either stage, each
/// with a range of block columns.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class LiftedHessian
{
    private readonly LiftedCost cost;
    private readonly LiftedForm form;
    private readonly LiftedShape shape;
    private readonly BlockMatrix matrix;

    /// <summary>This is the number of angles in a step, padded to whole vectors.</summary>
    private readonly int angles;

    /// <summary>A vertex has this many rows of directions: one for each number of its rotation, side by side.</summary>
    private readonly int entries;

    /// <summary>For each vertex and each number of its rotation, how fast each angle moves that.</summary>
    private readonly double[] directions;

    /// <param name="cost">It gives M.</param>
    /// <param name="shape">It is that of the points.</param>
    /// <param name="matrix">It takes the result.</param>
    public LiftedHessian(LiftedCost cost, LiftedShape shape, BlockMatrix matrix)
    {
        this.cost = cost;
        this.shape = shape;
        this.matrix = matrix;
        form = cost.Form;
        angles = BlockLayout.Padded(shape.RotationSize);
        entries = shape.Height * shape.Width;
        directions = new double[form.IsPose.Length * entries * angles];
    }

    /// <summary>This is the first stage.</summary>
    public void SetDirections(LiftedPoint point, int first, int end)
    {
        int height = shape.Height, width = shape.Width;
        for (int block = first; block < end; block++)
        {
            Span<double> own = directions.AsSpan(block * entries * angles, entries * angles);
            ReadOnlySpan<double> frame = point.FrameOf(block);
            for (int column = 0, angle = 0; form.IsPose[block] && column < width; column++)
            {
                for (int other = column + 1; other < height; other++, angle++)
                {
                    for (int row = 0; row < height; row++)
                    {
                        own[(row * width + column) * angles + angle] = frame[other * height + row];
                        if (other < width)
                        {
                            own[(row * width + other) * angles + angle] = -frame[column * height + row];
                        }
                    }
                }
            }
        }
    }

    /// <summary>This is the second stage. Λ is weighted by the curvature.</summary>
    public void SetBlocks(LiftedPoint point, double curvature, int first, int end)
    {
        Vector256<double>* diagonal = stackalloc Vector256<double>[4];
        double* scratch = stackalloc double[4 * shape.Sides + angles];
        SymbolicFactor symbolic = form.Layout.Symbolic;
        for (int column = first; column < end; column++)
        {
            int top = symbolic.EntryStarts[column];
            cost.BlockOf(top).CopyTo(new Span<Vector256<double>>(diagonal, 4));
            if (form.IsPose[column])
            {
                // Without curvature, the stiffness makes this a sum of squares, as in Gauss-Newton.
                Matrix3 change = Matrix3.Diagonal((1 - curvature) * cost.Stiffness[column]);
                change = curvature > 0 ? change - curvature * point.MultiplierOf(column) : change;
                form.AddToBlock(new Span<Vector256<double>>(diagonal, 4), change);
            }
            SetBlock(top, column, column, diagonal, scratch);
            for (int entry = top + 1; entry < symbolic.EntryStarts[column + 1]; entry++)
            {
                fixed (Vector256<double>* block = cost.BlockOf(entry))
                {
                    SetBlock(entry, symbolic.EntryRows[entry], column, block, scratch);
                }
            }
        }
    }

    /// <summary>Takes a block of M by columns, which is the same on every side.</summary>
    private void SetBlock(int entry, int row, int column, Vector256<double>* block, double* scratch)
    {
        BlockLayout layout = matrix.Layout;
        int height = shape.Height, sides = shape.Sides;
        int positionRows = form.PositionRows, rotationRows = 4 - positionRows, perSide = rotationRows * angles;
        int rows = layout.SizeOf(row), columns = layout.SizeOf(column), stride = BlockLayout.ColumnStride(rows);
        double* target = matrix.Start + layout.ValueStarts[entry], sums = scratch + 4 * sides;
        fixed (double* all = directions)
        {
            double* lefts = all + (nint)row * entries * angles, rights = all + (nint)column * entries * angles;
            for (int right = 0; right < columns; right++, target += stride)
            {
                // A position moves one side alone.
                int firstSide = right < height ? shape.SideOf(right) : 0;
                int endSide = right < height ? firstSide + 1 : sides;
                for (int left = 0; left < height; left++)
                {
                    target[left] = 0;
                }
                for (int side = firstSide; side < endSide; side++)
                {
                    Vector256<double> mapped = right < height
                        ? block[shape.PositionAt(0, right)]
                        : Combine(block + positionRows, rights + side * perSide + right - height, rotationRows);
                    mapped.Store(scratch + 4 * side);
                    target[side * positionRows] = mapped[0];
                    if (positionRows > 1)
                    {
                        target[side * positionRows + 1] = mapped[1];
                    }
                }
                for (int angle = 0; angle < rows - height; angle += 4)
                {
                    Vector256<double> sum = default;
                    for (int side = firstSide; side < endSide; side++)
                    {
                        double* slopes = lefts + side * perSide + angle, shares = scratch + 4 * side + positionRows;
                        sum += shares[0] * Vector256.Load(slopes) + shares[1] * Vector256.Load(slopes + angles);
                        sum = rotationRows > 2 ? sum + shares[2] * Vector256.Load(slopes + 2 * angles) : sum;
                    }
                    sum.Store(sums + angle);
                }
                for (int left = height; left < rows; left++)
                {
                    target[left] = sums[left - height];
                }
            }
        }
    }

    /// <summary>Gives two or three columns, each times its number in one direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Combine(Vector256<double>* columns, double* direction, int count)
    {
        Vector256<double> sum = direction[0] * columns[0] + direction[angles] * columns[1];
        return count > 2 ? sum + direction[2 * angles] * columns[2] : sum;
    }
}
