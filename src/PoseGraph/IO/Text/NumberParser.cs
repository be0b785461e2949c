using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace PoseGraph.IO.Text;

/// <summary>Reads decimal numbers from UTF-8, correctly rounded and whatever the locale.</summary>
internal static class NumberParser
{
    /// <summary>Any 19 digits fit 64 bits.</summary>
    private const int SafeDigits = 19;

    private static ReadOnlySpan<double> ExactPowers =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    private static ReadOnlySpan<uint> WholePowers =>
        [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    /// <summary>
    /// A whole field as a finite number. Also takes the Unicode minus, a decimal comma and Fortran's <c>1D-3</c>.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<byte> field, out double value)
    {
        if (field.IsEmpty || Read(field, 0, out value) != field.Length)
        {
            byte[] plain = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(field)
                .Replace('\u2212', '-').Replace('\u2013', '-').Replace(',', '.').Replace('D', 'e').Replace('d', 'e'));
            if (Read(plain, 0, out value) != plain.Length)
            {
                return false;
            }
        }

        return double.IsFinite(value);
    }

    /// <summary>
    /// A whole field as an id. Tables of floats write 7 as <c>7.0</c> or <c>7.000e+00</c>, which count.
    /// </summary>
    public static bool TryParseId(ReadOnlySpan<byte> field, out ulong id)
    {
        if (ReadId(field, 0, out id) == field.Length)
        {
            return true;
        }

        // A spreadsheet rounds longer ids when it shows them with an exponent.
        bool whole = TryParse(field, out double value) && double.IsInteger(value) && value is >= 0 and < 1e11;
        id = whole ? (ulong)value : 0;
        return whole;
    }

    /// <summary>Whether a field spells NaN or infinity as some program prints it, or overflows a double.</summary>
    public static bool IsNotFinite(ReadOnlySpan<byte> field) =>
        (Read(field, 0, out double value) == field.Length && !double.IsFinite(value))
        || Encoding.UTF8.GetString(field).TrimStart('+', '-', '\u2212').ToUpperInvariant()
            is "NAN" or "NAN(IND)" or "INF" or "INFINITY" or "∞" or "1.#INF" or "1.#IND" or "1.#QNAN";

    /// <summary>
    /// Reads the digits at <paramref name="start"/>. Returns where they end, or -1 for none or too many.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ReadId(ReadOnlySpan<byte> text, int start, out ulong id)
    {
        ulong digits = 0;
        int end = ReadDigits(text, start, ref digits);
        id = digits;
        return end > start && (end - start <= SafeDigits || ulong.TryParse(text[start..end], out id)) ? end : -1;
    }

    /// <summary>
    /// Reads the number in C's notation at <paramref name="start"/>. Returns where it ends, or -1 if there is none.
    /// One that overflows reads as infinity.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> text, int start, out double value)
    {
        value = 0;
        if ((uint)start >= (uint)text.Length)
        {
            return -1;
        }

        // The sign is random in real data, so it is handled without a branch.
        int negative = text[start] == '-' ? 1 : 0;
        int first = start + negative + (text[start] == '+' ? 1 : 0);
        ulong digits = 0;
        int end = ReadDigits(text, first, ref digits);
        int count = end - first, power = 0;
        if ((uint)end < (uint)text.Length && text[end] == '.')
        {
            int fraction = end + 1;
            end = ReadDigits(text, fraction, ref digits);
            power = fraction - end;
            count -= power;
        }

        if (count == 0)
        {
            return -1;
        }

        if ((uint)end < (uint)text.Length && (text[end] | 0x20) == 'e')
        {
            (end, power) = ReadExponent(text, end, power);
        }

        // With both operands exact, the division's one rounding is the right one (Clinger, 1990).
        double magnitude = count <= 15 && (uint)-power < (uint)ExactPowers.Length
            ? (long)digits / ExactPowers[-power]
            : Scale(text[first..end], digits, count, power);
        value = BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(magnitude) | (ulong)negative << 63);
        return end;
    }

    /// <summary>Appends a run of digits, eight at a time where the text allows. Overflow wraps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<byte> text, int at, ref ulong digits)
    {
        while (text.Length - at >= 8)
        {
            ulong lanes = BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(at, 8)) ^ 0x3030303030303030;
            int count =
                BitOperations.TrailingZeroCount((lanes | (lanes + 0x7676767676767676)) & 0x8080808080808080) >> 3;

            // Two shifts, as one of 64 would do nothing. Then neighbours merge: pairs, fours, all eight.
            lanes = lanes << (32 - 4 * count) << (32 - 4 * count);
            lanes = (lanes * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF;
            lanes = (lanes * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF;
            digits = digits * WholePowers[count] + (lanes * (10_000UL << 32 | 1) >> 32);
            at += count;
            if (count < 8)
            {
                return at;
            }
        }

        for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9; at++)
        {
            digits = 10 * digits + (uint)(text[at] - '0');
        }

        return at;
    }

    private static (int End, int Power) ReadExponent(ReadOnlySpan<byte> text, int letter, int power)
    {
        bool signed = letter + 1 < text.Length && text[letter + 1] is (byte)'-' or (byte)'+';
        int first = letter + (signed ? 2 : 1), end = first, exponent = 0;
        for (; end < text.Length && char.IsAsciiDigit((char)text[end]); end++)
        {
            exponent = Math.Min(10 * exponent + text[end] - '0', 100_000_000);
        }

        return end == first ? (letter, power) : (end, text[first - 1] == '-' ? power - exponent : power + exponent);
    }

    /// <summary>digits × 10^power, for long numbers and large exponents.</summary>
    private static double Scale(ReadOnlySpan<byte> number, ulong digits, int count, int power)
    {
        if (count > SafeDigits)
        {
            int zeros = Math.Max(number.IndexOfAnyExcept((byte)'0', (byte)'.'), 0);
            count -= number[..zeros].Count((byte)'0');
        }

        return count <= SafeDigits && power is >= PowersOfTen.Lowest and <= PowersOfTen.Highest
            && TryScale(digits, power, out double value)
                ? value
                : double.Parse(number, NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Multiplies by the power's leading bits, after Lemire, "Number Parsing at a Gigabyte per Second" (2021). The
    /// product is short by less than 2 in its 128th bit, so the rounding is sure unless it is that near a tie.
    /// </summary>
    private static bool TryScale(ulong digits, int power, out double value)
    {
        value = 0;
        if (digits == 0)
        {
            return true;
        }

        int shift = BitOperations.LeadingZeroCount(digits);
        UInt128 scale = PowersOfTen.Significand(power);
        digits <<= shift;
        UInt128 product = Math.BigMul(digits, (ulong)(scale >> 64)) + Math.BigMul(digits, (ulong)scale, out _);
        ulong high = (ulong)(product >> 64);
        int dropped = 10 + (int)(high >> 63);
        ulong half = 1UL << (dropped - 1), below = (ulong)((product - 1) >> 64), above = (ulong)((product + 2) >> 64);
        if ((~below & above & half) != 0)
        {
            return false;
        }

        // The significand's leading bit, and any carry from rounding, add themselves to the exponent.
        long exponent = PowersOfTen.BinaryExponent(power) + 1 - shift + dropped + 52 + 1022;
        value = BitConverter.Int64BitsToDouble((exponent << 52) + (long)(((high >> (dropped - 1)) + 1) >> 1));
        return true;
    }
}
