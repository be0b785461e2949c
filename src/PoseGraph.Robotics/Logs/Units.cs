using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Robotics.Logs;

/// <summary>The units that one kind of quantity may have in a log, each with its size in SI units.</summary>
internal sealed class Units(params (string Name, double Size)[] known)
{
    /// <summary>No sensor gives a number this large, and sums of its powers could overflow.</summary>
    public const double Largest = 1e15;

    /// <summary>The same for a time, which may count the nanoseconds since 1970.</summary>
    private const double LatestTime = 1e20;

    private const double Degree = Math.PI / 180;

    public static Units Time => new(("s", 1), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9));

    public static Units Length => new(("m", 1), ("cm", 1e-2), ("mm", 1e-3));

    public static Units Angle => new(("rad", 1), ("deg", Degree));

    public static Units Speed => new(("m/s", 1), ("cm/s", 1e-2), ("mm/s", 1e-3));

    public static Units TurnRate => new(("rad/s", 1), ("deg/s", Degree), ("rpm", Math.Tau / 60));

    public IEnumerable<string> Names => known.Select(unit => unit.Name);

    /// <summary>A column's values as they are written, refusing one that is absurdly large.</summary>
    public static double[] Numbers(Table table, int column, double largest = Largest) => Array.ConvertAll(
        table.Rows,
        row => row.Number(column) is var value && Math.Abs(value) < largest
            ? value
            : throw row.Fault(
                $"{value} in {table.Describe(column)} is too large to compute with", "correct or delete this line"));

    /// <summary>The times in a column, in seconds. Without a unit, a count since 1970 is told by its size.</summary>
    public static double[] Seconds(Table table, int column, string? unit)
    {
        double[] times = Numbers(table, column, LatestTime);
        unit ??= table.UnitOf(column);
        if (unit is null)
        {
            return Epoch.ToSeconds(times);
        }

        double perSecond = Math.Round(1 / Time.SizeIn(table, column, unit));
        return Array.ConvertAll(times, time => time / perSecond);
    }

    /// <summary>As <see cref="Seconds"/>, refusing a clock that runs backward.</summary>
    public static double[] RisingSeconds(Table table, int column, string? unit)
    {
        double[] times = Seconds(table, column, unit);
        for (int row = 1; row < times.Length; row++)
        {
            if (times[row] < times[row - 1])
            {
                throw table.Rows[row].Fault(
                    $"the time in {table.Describe(column)} falls from {times[row - 1]} to {times[row]} s",
                    "check that this is the time column, and keep one run to a file");
            }
        }

        return times;
    }

    /// <summary>The refusal of a file whose times do not overlap with those of <paramref name="other"/>.</summary>
    public static InputException OtherClock(string name, double[] times, string other, double[] otherTimes) => new(
        name,
        0,
        $"its times run from {times[0]} to {times[^1]} s, and {other} from {otherTimes[0]} to {otherTimes[^1]} s",
        "put both on one clock");

    /// <summary>The size of a unit in SI units, or null for a unit of another kind.</summary>
    public double? SizeOf(string unit)
    {
        string usual = unit.ToLowerInvariant().Replace("°", "deg", StringComparison.Ordinal).Replace('µ', 'u') switch
        {
            "sec" or "secs" or "seconds" => "s",
            "metres" or "meters" => "m",
            "radians" => "rad",
            "degrees" => "deg",
            var other => other,
        };
        return Array.FindIndex(known, entry => entry.Name == usual) is >= 0 and int index ? known[index].Size : null;
    }

    /// <summary>The size of a column's unit: the one given, else its header's, else the SI one.</summary>
    public double SizeIn(Table table, int column, string? unit = null)
    {
        unit ??= table.UnitOf(column) ?? known[0].Name;
        return SizeOf(unit) ?? throw new InputException(
            table.Name, 0, $"{table.Describe(column)} is in '{unit}'", $"use one of {string.Join(", ", Names)}");
    }

    /// <summary>A column's values in SI units.</summary>
    public double[] Read(Table table, int column, string? unit = null)
    {
        double size = SizeIn(table, column, unit);
        return Array.ConvertAll(Numbers(table, column), value => size * value);
    }
}
