using System.Globalization;

namespace PoseGraph.Plotting;

/// <summary>Numbers as they are shown in pictures, with true minus signs and powers of ten.</summary>
internal static class Numerals
{
    /// <summary>Such as <c>60953.3</c> or <c>1.3×10⁻⁶</c>.</summary>
    public static string Short(double value, int digits = 6)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return value == 0 ? "0" : Signed(value.ToString(CultureInfo.InvariantCulture));
        }

        string rounded = value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture);
        string[] parts = rounded.Split('E');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        return exponent >= -4 && exponent < Math.Max(6, digits)
            ? WithoutZeros(
                Fixed(double.Parse(rounded, CultureInfo.InvariantCulture), Math.Max(0, digits - 1 - exponent)))
            : WithoutZeros(parts[0]) is var mantissa && mantissa == "1" ? PowerOfTen(exponent)
            : $"{Signed(mantissa)}×{PowerOfTen(exponent)}";
    }

    public static string Fixed(double value, int decimals) =>
        Signed((value + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture));

    /// <summary>Such as <c>1,228 poses</c> or <c>1 pose</c>.</summary>
    public static string Count(long count, string noun) =>
        count.ToString("N0", CultureInfo.InvariantCulture) + " " + noun + (count == 1 ? "" : "s");

    public static string PowerOfTen(int exponent) => "10" + string.Concat(
        exponent.ToString(CultureInfo.InvariantCulture)
            .Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));

    private static string WithoutZeros(string text) => text.Contains('.') ? text.TrimEnd('0').TrimEnd('.') : text;

    private static string Signed(string text) => text.Replace('-', '−');
}
