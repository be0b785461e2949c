using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PoseGraph.Geometry;

namespace PoseGraph.Factors;

/// <summary>
/// Up to six numbers. They are always written as whole vectors, since a vector load that follows scalar stores stalls.
/// </summary>
[InlineArray(8)]
internal struct Row
{
    private double first;

    public readonly Vector256<double> Head
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector256.Create<double>(this);
    }

    public readonly Vector128<double> Tail
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector128.Create(((ReadOnlySpan<double>)this)[4..]);
    }

    public readonly Point2 Planar => new(this[0], this[1]);

    public readonly Point3 Translation => new(this[0], this[1], this[2]);

    public readonly Point3 Rotation => new(this[3], this[4], this[5]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(double x, double y, double z = 0) => Vector256.Create(x, y, z, 0).CopyTo(this);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Point3 translation, Point3 rotation) =>
        Set(translation.X, translation.Y, translation.Z, rotation.X, rotation.Y, rotation.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(double first, double second, double third, double fourth, double fifth, double sixth) =>
        Set(new Lanes(Vector256.Create(first, second, third, fourth), Vector128.Create(fifth, sixth)), 6);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Lanes lanes, int width)
    {
        lanes.Head.CopyTo(this);
        if (width > 4)
        {
            lanes.Tail.CopyTo(((Span<double>)this)[4..]);
        }
    }
}
