using System.Numerics;

namespace PoseGraph.IO.Text;

/// <summary>
/// The leading 128 bits of the powers of ten that measurements need, for reading and writing numbers.
/// </summary>
internal static class PowersOfTen
{
    /// <summary>5⁵⁵ is the last power of five that fits 128 bits, so the positive powers are exact.</summary>
    public const int Highest = 55;

    public const int Lowest = -54;

    private static readonly UInt128[] Significands = Tabulate();

    /// <summary>10^power shifted to fill 128 bits, and rounded down.</summary>
    public static UInt128 Significand(int power) => Significands[power - Lowest];

    /// <summary>⌊log₂ 10^power⌋.</summary>
    public static int BinaryExponent(int power) => (power * 1741647) >> 19;

    private static UInt128[] Tabulate()
    {
        var table = new UInt128[Highest - Lowest + 1];
        UInt128 product = 1;
        for (int power = 0; power <= Highest; power++, product *= 5)
        {
            table[power - Lowest] = product << (int)UInt128.LeadingZeroCount(product);
        }

        // Long division of 2²⁵⁵ by five, again and again. The digits are base 2³², most significant first.
        Span<uint> digits = [1u << 31, 0, 0, 0, 0, 0, 0, 0];
        for (int power = -1; power >= Lowest; power--)
        {
            ulong remainder = 0;
            foreach (ref uint digit in digits)
            {
                (ulong quotient, remainder) = Math.DivRem(remainder << 32 | digit, 5);
                digit = (uint)quotient;
            }

            table[power - Lowest] = LeadingBits(digits[digits.IndexOfAnyExcept(0u)..]);
        }

        return table;
    }

    private static UInt128 LeadingBits(ReadOnlySpan<uint> digits)
    {
        int shift = BitOperations.LeadingZeroCount(digits[0]);
        var leading = new UInt128((ulong)digits[0] << 32 | digits[1], (ulong)digits[2] << 32 | digits[3]);
        return leading << shift | (ulong)digits[4] >> (32 - shift);
    }
}
