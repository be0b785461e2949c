using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Sparse;

namespace PoseGraph.Factors;

/// <summary>A matrix of 2, 3 or 6 rows: a Jacobian or an Ω. Sizes are constants at every call.</summary>
[InlineArray(6)]
internal struct Block
{
    private Row first;

    /// <summary>Sets three rows from their left and right halves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetRows(int top, in Matrix3 left, in Matrix3 right)
    {
        this[top].Set(left.X, right.X);
        this[top + 1].Set(left.Y, right.Y);
        this[top + 2].Set(left.Z, right.Z);
    }

    /// <summary>Sets a symmetric matrix from its upper triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetSymmetric(ReadOnlySpan<double> upper, int order)
    {
        if (order == 2)
        {
            this[0].Set(upper[0], upper[1]);
            this[1].Set(upper[1], upper[2]);
        }
        else if (order == 3)
        {
            this[0].Set(upper[0], upper[1], upper[2]);
            this[1].Set(upper[1], upper[3], upper[4]);
            this[2].Set(upper[2], upper[4], upper[5]);
        }
        else
        {
            this[0].Set(upper[0], upper[1], upper[2], upper[3], upper[4], upper[5]);
            this[1].Set(upper[1], upper[6], upper[7], upper[8], upper[9], upper[10]);
            this[2].Set(upper[2], upper[7], upper[11], upper[12], upper[13], upper[14]);
            this[3].Set(upper[3], upper[8], upper[12], upper[15], upper[16], upper[17]);
            this[4].Set(upper[4], upper[9], upper[13], upper[16], upper[18], upper[19]);
            this[5].Set(upper[5], upper[10], upper[14], upper[17], upper[19], upper[20]);
        }
    }

    /// <summary>The transpose of this matrix times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes Combine(in Row scales, int rows, int width)
    {
        Lanes sum = Lanes.Times(this[0], scales[0], width).Plus(this[1], scales[1], width);
        sum = rows > 2 ? sum.Plus(this[2], scales[2], width) : sum;
        return rows > 3
            ? sum.Plus(this[3], scales[3], width).Plus(this[4], scales[4], width).Plus(this[5], scales[5], width)
            : sum;
    }

    /// <summary>Adds the transpose of this matrix times another to a block of a <see cref="BlockMatrix"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddProduct(in Block right, Span<double> values, int start, int rows, int width, int rightWidth)
    {
        int stride = BlockLayout.ColumnStride(width);
        for (int column = 0; column < rightWidth; column++)
        {
            Lanes sum = Lanes.Times(this[0], right[0][column], width).Plus(this[1], right[1][column], width);
            sum = rows > 2 ? sum.Plus(this[2], right[2][column], width) : sum;
            if (rows > 3)
            {
                sum = sum.Plus(this[3], right[3][column], width).Plus(this[4], right[4][column], width);
                sum = sum.Plus(this[5], right[5][column], width);
            }

            sum.AddTo(values, start + column * stride, stride);
        }
    }
}
