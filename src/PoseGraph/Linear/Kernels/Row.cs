using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PoseGraph.Geometry;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// Up to six numbers. They are always written as whole vectors, since a vector load that follows scalar stores stalls.
/// </summary>
internal struct Row
{
    /// <summary>Numbers from one row to the next.</summary>
    public const int Stride = 8;

    public Vector256<double> Head;
    public Vector256<double> Tail;

    public readonly Point2 Planar => new(Head[0], Head[1]);

    public readonly Point3 Translation => new(Head[0], Head[1], Head[2]);

    public readonly Point3 Rotation => new(Head[3], Tail[0], Tail[1]);

    public readonly double this[int index] => index < 4 ? Head[index] : Tail[index - 4];

    /// <summary>Fills the span with the first numbers.</summary>
    public readonly void CopyTo(Span<double> numbers) =>
        MemoryMarshal.Cast<Row, double>(new ReadOnlySpan<Row>(in this))[..numbers.Length].CopyTo(numbers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(double x, double y, double z = 0) => Head = Vector256.Create(x, y, z, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(double first, double second, double third, double fourth, double fifth, double sixth)
    {
        Head = Vector256.Create(first, second, third, fourth);
        Tail = Vector128.Create(fifth, sixth).ToVector256();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Point3 translation, Point3 rotation) =>
        Set(translation.X, translation.Y, translation.Z, rotation.X, rotation.Y, rotation.Z);
}

/// <summary>A matrix of up to six rows: a Jacobian or an Ω.</summary>
[InlineArray(6)]
internal struct Block
{
    private Row first;

    /// <summary>Sets three rows from their left and right halves.</summary>
    public void SetRows(int top, in Matrix3 left, in Matrix3 right)
    {
        this[top].Set(left.X, right.X);
        this[top + 1].Set(left.Y, right.Y);
        this[top + 2].Set(left.Z, right.Z);
    }
}

/// <summary>A residual, and its Jacobians by the two ends of its edge.</summary>
internal struct Linearization
{
    public Row Residual;
    public Block From;
    public Block To;
}
