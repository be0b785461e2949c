using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Search.Proof;

namespace PoseGraph.Search.Staircase;

/// <summary>
/// Forms Bᵀ(M − Λ)B for a lifted cost, where B has the directions of the steps. Threads may share either stage, each
/// with a range of block columns.
/// </summary>
internal sealed class LiftedHessian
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
            Span<double> own = DirectionsOf(block);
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
        Span<Vector256<double>> diagonal = stackalloc Vector256<double>[4];
        Span<Vector256<double>> scratch = stackalloc Vector256<double>[shape.Sides + angles / 4];
        SymbolicFactor symbolic = form.Layout.Symbolic;
        for (int column = first; column < end; column++)
        {
            int top = symbolic.EntryStarts[column];
            cost.BlockOf(top).CopyTo(diagonal);
            if (form.IsPose[column])
            {
                // Without curvature, the stiffness makes this a sum of squares, as in Gauss-Newton.
                Matrix3 change = Matrix3.Diagonal((1 - curvature) * cost.Stiffness[column]);
                change = curvature > 0 ? change - curvature * point.MultiplierOf(column) : change;
                form.AddToBlock(diagonal, change);
            }
            SetBlock(top, column, column, diagonal, scratch);
            for (int entry = top + 1; entry < symbolic.EntryStarts[column + 1]; entry++)
            {
                SetBlock(entry, symbolic.EntryRows[entry], column, cost.BlockOf(entry), scratch);
            }
        }
    }

    /// <summary>Takes a block of M by columns, which is the same on every side.</summary>
    private void SetBlock(
        int entry, int row, int column, ReadOnlySpan<Vector256<double>> block, Span<Vector256<double>> scratch)
    {
        BlockLayout layout = matrix.Layout;
        int height = shape.Height, sides = shape.Sides, packs = angles / 4;
        int positionRows = form.PositionRows, rotationRows = 4 - positionRows;
        int rows = layout.SizeOf(row), columns = layout.SizeOf(column), stride = BlockLayout.ColumnStride(rows);
        Span<double> values = matrix.Values[layout.ValueStarts[entry]..];
        Span<double> numbers = MemoryMarshal.Cast<Vector256<double>, double>(scratch);
        ReadOnlySpan<double> rights = DirectionsOf(column);
        ReadOnlySpan<Vector256<double>> lefts = MemoryMarshal.Cast<double, Vector256<double>>(DirectionsOf(row));
        for (int right = 0; right < columns; right++)
        {
            // A position moves one side alone.
            Span<double> target = values.Slice(right * stride, rows);
            for (int side = 0; side < sides; side++)
            {
                scratch[side] = right >= height
                    ? Combine(block[positionRows..], rights[(side * rotationRows * angles + right - height)..])
                    : side == shape.SideOf(right) ? block[shape.PositionAt(0, right)] : default;
            }
            for (int left = 0; left < height; left++)
            {
                target[left] = numbers[shape.PositionAt(shape.SideOf(left), left)];
            }
            for (int pack = 0; 4 * pack < rows - height; pack++)
            {
                Vector256<double> sum = default;
                for (int side = 0, at = pack; side < sides; side++, at += rotationRows * packs)
                {
                    int first = 4 * side + positionRows;
                    sum += numbers[first] * lefts[at] + numbers[first + 1] * lefts[at + packs];
                    sum = rotationRows > 2 ? sum + numbers[first + 2] * lefts[at + 2 * packs] : sum;
                }
                scratch[sides + pack] = sum;
            }
            for (int left = height; left < target.Length; left++)
            {
                target[left] = numbers[4 * sides + left - height];
            }
        }
    }

    private Span<double> DirectionsOf(int block) => directions.AsSpan(block * entries * angles, entries * angles);

    /// <summary>Gives two or three columns, each times its number in one direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Combine(ReadOnlySpan<Vector256<double>> columns, ReadOnlySpan<double> direction)
    {
        Vector256<double> sum = direction[0] * columns[0] + direction[angles] * columns[1];
        return columns.Length > 2 ? sum + direction[2 * angles] * columns[2] : sum;
    }
}
