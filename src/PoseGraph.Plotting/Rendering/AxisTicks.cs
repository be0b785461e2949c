using ScottPlot;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Chooses round tick positions whose labels are exact and never touch.</summary>
internal static class AxisTicks
{
    /// <summary>For an axis that shows <paramref name="min"/> to <paramref name="max"/> over some pixels.</summary>
    public static Tick[] Choose(ChartAxis axis, double min, double max, float pixels, bool horizontal) => axis switch
    {
        { IsBare: true } => [],
        { Categories: { } names } => Named(names, min, max, pixels, horizontal),
        { IsLog: true } => Logarithmic(min, max, pixels, horizontal),
        _ => Linear(min, max, pixels, horizontal, axis.IsWhole ? 1 : 0),
    };

    /// <summary>Multiples of the smallest step, of 1, 2 or 5 times a power of ten, that leaves room.</summary>
    public static Tick[] Linear(double min, double max, float pixels, bool horizontal, double leastStep = 0)
    {
        double least = Math.Max(leastStep, (max - min) * Math.Min(pixels / 5, 56) / pixels);
        for (int power = (int)Math.Floor(Math.Log10(least)); ; power++)
        {
            foreach (int digit in (ReadOnlySpan<int>)[1, 2, 5])
            {
                double step = digit * Math.Pow(10, power);
                if (step < least)
                {
                    continue;
                }

                Tick[] ticks = Multiples(min, max, step, power);
                if (ticks.Length <= 1 || pixels * step / (max - min) >= Room(ticks, horizontal))
                {
                    return ticks;
                }
            }
        }
    }

    private static Tick[] Multiples(double min, double max, double step, int power)
    {
        double first = Math.Ceiling(min / step - 1e-9);
        double largest = Math.Max(Math.Abs(min), Math.Abs(max));
        int digits = Math.Clamp((int)Math.Floor(Math.Log10(largest)) - power + 1, 1, 16);
        bool plain = largest >= 1e-3 && (power < 6 && largest < 1e12);
        return
        [
            .. Enumerable.Range(0, Math.Max(0, (int)(Math.Floor(max / step + 1e-9) - first) + 1))
                .Select(index => (first + index) * step)
                .Select(value => Tick.Major(
                    value, plain ? Numerals.Fixed(value, Math.Max(0, -power)) : Numerals.Short(value, digits))),
        ];
    }

    private static Tick[] Logarithmic(double min, double max, float pixels, bool horizontal)
    {
        if (max - min < 1)
        {
            return
            [
                .. Linear(Math.Pow(10, min), Math.Pow(10, max), pixels * 0.6f, horizontal)
                    .Select(tick => Tick.Major(Math.Log10(tick.Position), tick.Label)),
            ];
        }

        double decade = pixels / (max - min);
        int every = (int)Math.Ceiling((horizontal ? 70 : 34) / decade);
        bool powers = min < -4 || max > 6;
        var ticks = new List<Tick>();
        for (int power = (int)Math.Floor(min); power <= max; power++)
        {
            for (int digit = 1; digit <= (decade > 50 ? 9 : 1); digit++)
            {
                bool named = digit == 1 ? power % every == 0 : digit is 2 or 5 && max - min < 2.5 && decade > 3 * (horizontal ? 70 : 30);
                string label = powers && digit == 1 ? Numerals.PowerOfTen(power) : Numerals.Short(digit * Math.Pow(10, power), 1);
                ticks.Add(new Tick(power + Math.Log10(digit), named ? label : "", named));
            }
        }

        return [.. ticks.Where(tick => tick.Position >= min - 1e-9 && tick.Position <= max + 1e-9)];
    }

    private static Tick[] Named(IReadOnlyList<string> names, double min, double max, float pixels, bool horizontal)
    {
        float each = (float)(pixels / (max - min));
        int every = (int)Math.Ceiling((horizontal ? 48 : 20) / each);
        float width = horizontal ? each * every - 8 : 220;
        return
        [
            .. names.Select((name, index) => Tick.Major(index, index % every == 0 ? TextStyle.Tick.Fit(name, width) : ""))
                .Where(tick => tick.Position >= min && tick.Position <= max),
        ];
    }

    private static float Room(Tick[] ticks, bool horizontal) =>
        horizontal ? Math.Max(TextStyle.Tick.Measure(ticks[0].Label), TextStyle.Tick.Measure(ticks[^1].Label)) + 20 : 26;
}
