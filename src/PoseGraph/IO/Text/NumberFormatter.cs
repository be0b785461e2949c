using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;

namespace PoseGraph.IO.Text;

/// <summary>
/// Writes the shortest decimal that reads back as the same double, several times faster than .NET does. The digits come
/// from Giulietti's method, "The Schubfach way to render doubles" (2020). Negative zero is written as 0.
/// </summary>
internal static class NumberFormatter
{
    /// <summary>The room that <see cref="Write"/> needs, part of it as scratch space.</summary>
    public const int Room = 32;

    private const ulong Zeros = 0x3030303030303030;

    public static string Format(double value)
    {
        Span<byte> text = stackalloc byte[Room];
        return Encoding.ASCII.GetString(text[..Write(value, text)]);
    }

    /// <summary>Returns the number of bytes written.</summary>
    /// <exception cref="NotFiniteNumberException">No file that we write may hold NaN or infinity.</exception>
    public static int Write(double value, Span<byte> text)
    {
        if (value == 0)
        {
            text[0] = (byte)'0';
            return 1;
        }

        if (Math.Abs(value) is not (> 1e-38 and < 1e68))
        {
            if (!double.IsFinite(value))
            {
                throw new NotFiniteNumberException("A number to be saved is NaN or infinite.", value);
            }

            // .NET's shortest form of some powers of two reads back as their neighbour.
            string format = double.IsPow2(Math.Abs(value)) ? "g17" : "g";
            value.TryFormat(text, out int written, format, CultureInfo.InvariantCulture);
            return written;
        }

        int sign = value < 0 ? 1 : 0;
        text[0] = (byte)'-';
        (ulong digits, int power) = Shortest(BitConverter.DoubleToUInt64Bits(Math.Abs(value)));
        return sign + Lay(digits, power, text[sign..]);
    }

    /// <summary>
    /// The decimal digits × 10^power, of 16 or 17 digits, that has most trailing zeros and then is nearest.
    /// </summary>
    private static (ulong Digits, int Power) Shortest(ulong bits)
    {
        const ulong LeadingBit = 1UL << 52;
        ulong significand = (bits & (LeadingBit - 1)) | LeadingBit;
        int exponent = (int)(bits >> 52) - 1075;

        // The power of ten is the largest within the width of the interval that rounds to this double. Below a power
        // of two, that interval is three quarters as wide.
        bool narrow = significand == LeadingBit;
        int power = (exponent * 1262611 - (narrow ? 524031 : 0)) >> 22;
        int shift = exponent + PowersOfTen.BinaryExponent(-power) + 1;
        UInt128 scale = PowersOfTen.Significand(-power) + (power > 0 ? 1u : 0u);

        // In quarters of 10^power. An odd significand loses ties, so its interval is open.
        ulong open = significand & 1;
        ulong lower = RoundToOdd(scale, (4 * significand - (narrow ? 1u : 2u)) << shift) + open;
        ulong middle = RoundToOdd(scale, 4 * significand << shift);
        ulong upper = RoundToOdd(scale, (4 * significand + 2) << shift) - open;

        ulong units = middle / 4, tens = units / 10 * 10;
        bool downFits = lower <= 4 * tens, upFits = 4 * (tens + 10) <= upper;
        if (downFits != upFits)
        {
            return (tens + (upFits ? 10u : 0u), power);
        }

        (downFits, upFits) = (lower <= 4 * units, 4 * (units + 1) <= upper);
        bool upIsNearer = middle % 4 + units % 2 > 2;
        return (units + (upFits & (!downFits | upIsNearer) ? 1u : 0u), power);
    }

    /// <summary>The top 64 bits of the product, made odd if it is inexact.</summary>
    private static ulong RoundToOdd(UInt128 scale, ulong factor)
    {
        UInt128 product = Math.BigMul((ulong)(scale >> 64), factor) + Math.BigMul((ulong)scale, factor, out _);
        return (ulong)(product >> 64) | ((ulong)product > 1 ? 1u : 0u);
    }

    /// <summary>Spells the number as C's %g would: plainly from 0.0001 up to 1e15, else with an exponent.</summary>
    private static int Lay(ulong digits, int power, Span<byte> text)
    {
        int missing = digits < 10_000_000_000_000_000 ? 1 : 0;
        digits *= (ulong)(1 + 9 * missing);
        int exponent = power + 16 - missing;
        (ulong upper, ulong lower) = Math.DivRem(digits, 100_000_000);
        (ulong first, upper) = Math.DivRem(upper, 100_000_000);
        (upper, lower) = (Spread(upper), Spread(lower));
        int count = lower != 0
            ? 17 - BitOperations.LeadingZeroCount(lower) / 8
            : 9 - BitOperations.LeadingZeroCount(upper) / 8;

        bool isFraction = exponent is < 0 and >= -4;
        int start = isFraction ? 1 - exponent : 1;
        "0.000000"u8.CopyTo(text);
        text[start] = (byte)('0' + first);
        BinaryPrimitives.WriteUInt64LittleEndian(text[(start + 1)..], upper | Zeros);
        BinaryPrimitives.WriteUInt64LittleEndian(text[(start + 9)..], lower | Zeros);
        if (isFraction)
        {
            return start + count;
        }

        bool isPlain = exponent is >= 0 and < 15;
        int whole = isPlain ? exponent + 1 : 1;
        for (int place = 0; place < whole; place++)
        {
            text[place] = text[place + 1];
        }

        text[whole] = (byte)'.';
        int length = count > whole ? count + 1 : whole;
        return isPlain ? length : length + LayExponent(exponent, text[length..]);
    }

    private static int LayExponent(int exponent, Span<byte> text)
    {
        text[0] = (byte)'e';
        text[1] = (byte)(exponent < 0 ? '-' : '+');
        text[2] = (byte)('0' + Math.Abs(exponent) / 10);
        text[3] = (byte)('0' + Math.Abs(exponent) % 10);
        return 4;
    }

    /// <summary>Eight decimal digits, one a byte, the first in the lowest: halved into fours, pairs and ones.</summary>
    private static ulong Spread(ulong number)
    {
        ulong fours = number / 10_000 | number % 10_000 << 32;
        ulong hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
        ulong pairs = hundreds | (fours - 100 * hundreds) << 16;
        ulong tens = (pairs * 103 >> 10) & 0x000F000F000F000F;
        return tens | (pairs - 10 * tens) << 8;
    }
}
