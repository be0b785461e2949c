using System.Globalization;
using System.Text;

namespace PoseGraph.IO.Text;

/// <summary>Dates with times of day, as ISO 8601 writes them: <c>2024-05-17T09:30:00.25+02:00</c>.</summary>
internal static class IsoTime
{
    private const int DateLength = 10;

    /// <summary>Gives seconds since 1970. A space may stand for the T, and a time without a zone is in UTC.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double seconds)
    {
        seconds = 0;
        if (!StartsWithDateAndTime(text))
        {
            return false;
        }

        string plain = Encoding.UTF8.GetString(text).Replace(',', '.').Replace(" UTC", "Z", StringComparison.Ordinal);
        if (!DateTimeOffset.TryParse(
            plain, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time))
        {
            return false;
        }

        (long whole, long ticks) = Math.DivRem(time.UtcTicks - DateTime.UnixEpoch.Ticks, TimeSpan.TicksPerSecond);
        seconds = whole + (double)ticks / TimeSpan.TicksPerSecond;
        return true;
    }

    /// <summary>Looks at the shape alone. The year comes first, so day and month are never in doubt.</summary>
    public static bool StartsWithDateAndTime(ReadOnlySpan<byte> text) =>
        text.Length >= DateLength + 6 && text[4] is (byte)'-' or (byte)'/' && text[7] == text[4]
        && text[DateLength] is (byte)'T' or (byte)' ' && text[DateLength + 3] == ':'
        && !text[..4].ContainsAnyExceptInRange((byte)'0', (byte)'9');

    /// <summary>Writes seconds since 1970 in UTC, to the millisecond.</summary>
    public static string Format(double seconds) => DateTime.UnixEpoch.AddMilliseconds(Math.Round(1e3 * seconds))
        .ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);
}
