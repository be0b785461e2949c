using ScottPlot;
using ScottPlot.TickGenerators;

namespace PoseGraph.Plotting.Rendering;

/// <summary>Has ScottPlot choose the ticks of an axis, ahead of drawing: their labels decide the margins.</summary>
/// <param name="pixels">The length of the axis.</param>
/// <param name="horizontal">Whether labels stand side by side.</param>
internal sealed class AxisTicks(float pixels, bool horizontal)
{
    public Tick[] Choose(ChartAxis axis, double min, double max, Lettering lettering) => axis switch
    {
        { IsBare: true } => [],
        { Categories: { } names } => [.. names.Select((_, index) => Tick.Major(index, ""))],
        { IsLog: true } => In(lettering.Language, Logarithmic(min, max)),
        _ => In(lettering.Language, Linear(min, max, axis.IsWhole)),
    };

    public static Tick[] In(Language language, Tick[] ticks) =>
        Array.ConvertAll(ticks, tick => new Tick(tick.Position, language.Decimals(tick.Label), tick.IsMajor));

    /// <summary>Labels are exact, and all have the same number of decimals.</summary>
    public Tick[] Linear(double min, double max, bool whole = false)
    {
        double largest = Math.Max(Math.Abs(min), Math.Abs(max));
        var generator = new NumericAutomatic
        {
            IntegerTicksOnly = whole && largest < int.MaxValue,
            MinimumTickSpacing = Math.Min(pixels / 9, 58),
            LabelFormatter = value => Label(value, (max - min) / 10),
        };
        double[] places = [.. Generate(generator, min, max).Where(tick => tick.IsMajor).Select(tick => tick.Position)];
        double step = places.Length > 1 ? places[1] - places[0] : whole ? 1 : (max - min) / 10;
        return Array.ConvertAll(places, place => Tick.Major(place, Label(place, step)));

        string Label(double value, double step)
        {
            int power = (int)Math.Floor(Math.Log10(step) + 0.01);
            value = Math.Abs(value) < step / 100 ? 0 : value;
            return largest is >= 1e-3 and < 1e12 && power < 6
                ? Numerals.Fixed(value, Math.Max(0, -power))
                : Numerals.Short(value, Math.Clamp((int)Math.Floor(Math.Log10(largest)) - power + 1, 1, 16));
        }
    }

    private Tick[] Logarithmic(double min, double max)
    {
        if (max - min < 1)
        {
            Tick[] even = new AxisTicks(pixels * 0.6f, horizontal).Linear(Math.Pow(10, min), Math.Pow(10, max));
            return Array.ConvertAll(even, tick => Tick.Major(Math.Log10(tick.Position), tick.Label));
        }

        double decade = pixels / (max - min);
        var generator = new NumericAutomatic
        {
            IntegerTicksOnly = true,
            MinimumTickSpacing = horizontal ? 50 : 26,
            MinorTickGenerator = new LogDecadeMinorTickGenerator(),
            LabelFormatter = Label,
        };

        // Few decades would leave too few labels, so 2 and 5 get one too.
        bool sparse = max - min < 2.5 && decade > (horizontal ? 210 : 90);
        return
        [
            .. Generate(generator, min, max)
                .Where(tick => tick.IsMajor || (decade > 50 && Digit(tick) is > 1 and < 10))
                .Select(tick =>
                    sparse && Digit(tick) is 2 or 5 ? Tick.Major(tick.Position, Label(tick.Position)) : tick),
        ];

        string Label(double power) => (min < -4 || max > 6) && double.IsInteger(Math.Round(power, 6))
            ? Numerals.PowerOfTen((int)Math.Round(power))
            : Numerals.Short(Math.Pow(10, power), 1);

        static double Digit(Tick tick) => Math.Round(Math.Pow(10, tick.Position - Math.Floor(tick.Position)));
    }

    private Tick[] Generate(NumericAutomatic generator, double min, double max)
    {
        using Paint paint = TextStyle.CreatePaint();
        Edge edge = horizontal ? Edge.Bottom : Edge.Left;
        generator.Regenerate(
            new CoordinateRange(min, max), edge, pixels, paint, TextStyle.Tick.Apply(new LabelStyle()));
        return generator.Ticks;
    }
}
