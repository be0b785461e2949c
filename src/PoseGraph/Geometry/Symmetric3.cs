using System.Runtime.CompilerServices;

namespace PoseGraph.Geometry;

/// <summary>A symmetric 3×3 matrix, such as a planar Ω or one block of a spatial one.</summary>
internal readonly record struct Symmetric3(double XX, double XY, double XZ, double YY, double YZ, double ZZ)
{
    public bool IsDiagonal => XY == 0 && XZ == 0 && YZ == 0;

    /// <summary>The block of the first two rows and columns.</summary>
    public Symmetric2 Corner => new(XX, XY, YY);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 operator *(in Symmetric3 matrix, Point3 vector) => new(
        matrix.XX * vector.X + matrix.XY * vector.Y + matrix.XZ * vector.Z,
        matrix.XY * vector.X + matrix.YY * vector.Y + matrix.YZ * vector.Z,
        matrix.XZ * vector.X + matrix.YZ * vector.Y + matrix.ZZ * vector.Z);

    /// <summary>Takes three rows and columns, from the given one on, of an upper triangle of some order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Symmetric3 BlockOf(ReadOnlySpan<double> triangle, int order = 3, int first = 0)
    {
        int x = first * (2 * order - first + 1) / 2, y = x + order - first, z = y + order - first - 1;
        return new Symmetric3(triangle[x], triangle[x + 1], triangle[x + 2], triangle[y], triangle[y + 1], triangle[z]);
    }

    /// <summary>Whether every pivot of LDLᵀ exceeds this share of its diagonal entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsPositiveDefinite(double margin = 0)
    {
        (_, _, _, double second, double third) = Eliminate();
        return XX > 0 && second > margin * Math.Abs(YY) && third > margin * Math.Abs(ZZ);
    }

    /// <summary>It goes by way of LDLᵀ, since cofactors would lose a small eigenvalue beside two huge ones.</summary>
    public Symmetric3 Inverse()
    {
        (double yx, double zx, double zy, double second, double third) = Eliminate();
        double middle = 1 / second, last = 1 / third, corner = yx * zy - zx;
        return new Symmetric3(
            1 / XX + yx * yx * middle + corner * corner * last,
            -yx * middle - corner * zy * last,
            corner * last,
            middle + zy * zy * last,
            -zy * last,
            last);
    }

    /// <summary>Estimates it from the roots of the characteristic polynomial.</summary>
    public double LargestEigenvalue()
    {
        double mean = (XX + YY + ZZ) * (1.0 / 3), x = XX - mean, y = YY - mean, z = ZZ - mean;
        double square = (x * x + y * y + z * z + 2 * (XY * XY + XZ * XZ + YZ * YZ)) * (1.0 / 6);
        double spread = Math.Sqrt(square);
        double determinant = x * (y * z - YZ * YZ) - XY * (XY * z - YZ * XZ) + XZ * (XY * YZ - y * XZ);
        double cube = 2 * square * spread;
        double angle = cube > 0 ? Math.Acos(Math.Clamp(determinant / cube, -1, 1)) * (1.0 / 3) : 0;
        return mean + 2 * spread * Math.Cos(angle);
    }

    /// <summary>Gives the entries of L below its diagonal, and the later two of D.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double YX, double ZX, double ZY, double Second, double Third) Eliminate()
    {
        double down = XY / XX, across = XZ / XX;
        double second = YY - down * XY, coupling = YZ - down * XZ, last = coupling / second;
        return (down, across, last, second, ZZ - across * XZ - last * coupling);
    }
}
