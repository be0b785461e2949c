using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Search.Proof;

namespace PoseGraph.Search.Staircase;

/// <summary>
/// Where a lifted pose lies among the sides of a form with blocks of four. Its position is a vector of <see
/// cref="Height"/> numbers, and its rotation a matrix of that height with <see cref="Width"/> orthonormal columns. A
/// complex vector counts as one column.
/// </summary>
internal readonly struct LiftedShape(LiftedForm form, int sides)
{
    /// <summary>A side holds one row of each matrix, or two of a complex vector.</summary>
    private readonly int rowBits = form.PositionRows - 1;

    public int Sides { get; } = sides;

    public int Height { get; } = sides * form.PositionRows;

    public int Width { get; } = 4 / form.PositionRows - 1;

    /// <summary>The ways in which the columns can rotate: toward each other, and out of their span.</summary>
    public int RotationSize => Width * (Width - 1) / 2 + Width * (Height - Width);

    /// <summary>Gives the side that holds a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SideOf(int row) => row >> rowBits;

    /// <summary>Gives the place in that side of a row of a block column's position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PositionAt(int block, int row) => 4 * block + (row & rowBits);

    /// <summary>Gives the same for an entry of its rotation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RotationAt(int block, int row, int column) => PositionAt(block, row) + rowBits + 1 + column;

    /// <summary>
    /// Copies a block's part of a vector of rotations, by columns, and adds a multiple of the identity.
    /// </summary>
    public void Read(double[][] vector, int block, double identity, Span<double> matrix)
    {
        for (int column = 0; column < Width; column++)
        {
            for (int row = 0; row < Height; row++)
            {
                matrix[column * Height + row] =
                    vector[SideOf(row)][RotationAt(block, row, column)] + (row == column ? identity : 0);
            }
        }
    }

    /// <summary>Stores a rotation as its departure from the identity.</summary>
    public void Write(ReadOnlySpan<double> matrix, double[][] vector, int block)
    {
        for (int column = 0; column < Width; column++)
        {
            for (int row = 0; row < Height; row++)
            {
                vector[SideOf(row)][RotationAt(block, row, column)] =
                    matrix[column * Height + row] - (row == column ? 1 : 0);
            }
        }
    }

    /// <summary>Gives leftᵀ right for two matrices of this shape, filled up with zeros.</summary>
    public Matrix3 Product(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        if (Width == 1)
        {
            return new Matrix3(new(SmallMatrix.Dot(left[..Height], right), 0, 0), default, default);
        }
        Matrix3 product = default;
        for (int row = 0; row < Height; row++)
        {
            product += Matrix3.Outer(RowOf(left, row), RowOf(right, row));
        }
        return product;
    }

    /// <summary>
    /// Gives one lifted rotation as another sees it, which is a rotation only if both span one subspace.
    /// </summary>
    public Matrix3 Seen(ReadOnlySpan<double> view, ReadOnlySpan<double> own)
    {
        if (Width > 1)
        {
            return Product(view, own);
        }
        Point2 sum = default;
        for (int row = 0; row < Height; row += 2)
        {
            sum += new Point2(own[row], own[row + 1]).UnrotatedBy(new Point2(view[row], view[row + 1]));
        }
        return new Matrix3(new(sum.X, -sum.Y, 0), new(sum.Y, sum.X, 0), default);
    }

    /// <summary>Makes one column orthogonal to those before it and of unit length, by Gram and Schmidt.</summary>
    public void Orthonormalize(Span<double> matrix, int column)
    {
        Span<double> own = matrix.Slice(column * Height, Height);
        for (int earlier = 0; earlier < column; earlier++)
        {
            ReadOnlySpan<double> other = matrix.Slice(earlier * Height, Height);
            double share = SmallMatrix.Dot(own, other);
            for (int row = 0; row < own.Length; row++)
            {
                own[row] -= share * other[row];
            }
        }
        double scale = 1 / Math.Sqrt(SmallMatrix.Dot(own, own));
        foreach (ref double entry in own)
        {
            entry *= scale;
        }
    }

    /// <summary>
    /// Completes a rotation's columns to an orthogonal matrix, each time from the axis that they cover least.
    /// </summary>
    public void Complete(Span<double> matrix)
    {
        for (int column = Width; column < Height; column++)
        {
            int freest = 0;
            double least = double.PositiveInfinity;
            for (int row = 0; row < Height; row++)
            {
                double covered = 0;
                for (int earlier = 0; earlier < column; earlier++)
                {
                    covered += matrix[earlier * Height + row] * matrix[earlier * Height + row];
                }
                if (covered < least)
                {
                    freest = row;
                    least = covered;
                }
            }
            matrix.Slice(column * Height, Height).Clear();
            matrix[column * Height + freest] = 1;
            Orthonormalize(matrix, column);
        }
    }

    private Point3 RowOf(ReadOnlySpan<double> matrix, int row) =>
        new(matrix[row], matrix[Height + row], matrix[2 * Height + row]);
}
