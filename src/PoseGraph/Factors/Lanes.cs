using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PoseGraph.Factors;

/// <summary>A <see cref="Row"/> in registers. Widths are constants at every call, so unused lanes compile away.</summary>
internal readonly record struct Lanes(Vector256<double> Head, Vector128<double> Tail)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Times(in Row row, double scale, int width) =>
        new(row.Head * scale, width > 4 ? row.Tail * scale : default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Plus(in Row row, double scale, int width)
    {
        var scales = Vector256.Create(scale);
        return new Lanes(
            Vector256.MultiplyAddEstimate(row.Head, scales, Head),
            width > 4 ? Vector128.MultiplyAddEstimate(row.Tail, scales.GetLower(), Tail) : default);
    }

    /// <summary>Adds the first 2, 3, 4 or 6 lanes to the numbers at <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<double> numbers, int start, int width)
    {
        Span<double> target = numbers.Slice(start, width);
        if (width >= 4)
        {
            (Vector256.Create<double>(target) + Head).CopyTo(target);
        }
        else
        {
            (Vector128.Create<double>(target) + Head.GetLower()).CopyTo(target);
        }

        if (width == 3)
        {
            target[2] += Head[2];
        }
        else if (width == 6)
        {
            (Vector128.Create<double>(target[4..]) + Tail).CopyTo(target[4..]);
        }
    }
}
