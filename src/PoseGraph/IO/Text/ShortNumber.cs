using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PoseGraph.IO.Text;

/// <summary>
/// Reads the usual number, of up to 15 characters and no exponent, in one vector and with no branch on its length or
/// sign. <see cref="NumberParser"/> reads any other, and on any processor.
/// </summary>
internal static class ShortNumber
{
    /// <summary>The powers of ten, and then their negatives.</summary>
    private static ReadOnlySpan<double> Divisors =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
        -1e0, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7, -1e8, -1e9, -1e10, -1e11, -1e12, -1e13, -1e14, -1e15,
    ];

    /// <summary>Returns where the number at <paramref name="start"/> ends, or -1 if it is not of this kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> text, int start, out double value)
    {
        value = 0;
        if (!Sse41.IsSupported || text.Length - start < 16)
        {
            return -1;
        }

        // Each mask has a bit for each byte.
        var bytes = Vector128.Create(text.Slice(start, 16));
        int digits = Sse2.MoveMask(
            Vector128.LessThan((bytes + Vector128.Create((byte)(128 - '0'))).AsSByte(), Vector128.Create((sbyte)-118)));
        int points = Sse2.MoveMask(Vector128.Equals(bytes, Vector128.Create((byte)'.')));
        int minus = Sse2.MoveMask(Vector128.Equals(bytes, Vector128.Create((byte)'-'))) & 1;
        int exponents = Sse2.MoveMask(
            Vector128.Equals(bytes | Vector128.Create((byte)32), Vector128.Create((byte)'e')));
        int allowed = digits | points | minus, after = ~allowed & (allowed + 1);
        points &= after - 1;
        if ((((exponents | 1 << 16) & after) | (points & (points - 1))) != 0 || (digits & (after - 1)) == 0)
        {
            return -1;
        }

        // The digits move to the right end, those after the point one place less. A negative place gives 0.
        int length = BitOperations.TrailingZeroCount(after), point = BitOperations.TrailingZeroCount(points | after);
        int shortened = length - BitOperations.PopCount((uint)points);
        Vector128<sbyte> places = Vector128<sbyte>.Indices + Vector128.Create((sbyte)(shortened - 16));
        places -= Vector128.GreaterThan(places, Vector128.Create((sbyte)(point - 1)));
        Vector128<byte> ones = Ssse3.Shuffle(
            Sse2.SubtractSaturate(bytes, Vector128.Create((byte)'0')), places.AsByte());

        Vector128<short> pairs = Ssse3.MultiplyAddAdjacent(ones, Vector128.Create((short)(1 << 8 | 10)).AsSByte());
        Vector128<int> fours = Sse2.MultiplyAddAdjacent(pairs, Vector128.Create(1 << 16 | 100).AsInt16());
        ulong eights = Sse2.MultiplyAddAdjacent(
            Sse41.PackUnsignedSaturate(fours, fours).AsInt16(),
            Vector128.Create(1 << 16 | 10_000).AsInt16()).AsUInt64().ToScalar();

        // Both operands are exact, so the division's one rounding is the right one.
        value = (long)((uint)eights * 100_000_000UL + (eights >> 32)) / Divisors[(shortened - point + 16 * minus) & 31];
        return start + length;
    }
}
