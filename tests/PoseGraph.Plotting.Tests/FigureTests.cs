using System.Globalization;
using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Plotting.Rendering;

namespace PoseGraph.Plotting.Tests;

public sealed class FigureTests
{
    [Theory]
    [InlineData(1600, 400, 200)]
    [InlineData(501, 1403, 200)]
    [InlineData(3000, 2000, 200)]
    [InlineData(900, 700, 300_000)]
    public void ACircleIsRoundAtAnySizeAndDensity(int width, int height, int points)
    {
        var figure = new Figure { Size = new PictureSize(width, height) };
        figure.AddMap().Path(Circle(points, turns: points / 200), new Pen(Palette.Blue, 3));
        var picture = Pixels.Of(figure);
        Point2[] ink = picture.Ink(Palette.Blue);
        var box = Box.Around(ink);

        Assert.Equal((width, height), (picture.Width, picture.Height));
        Assert.InRange(box.Width, 0.5 * Math.Min(width, height), Math.Min(width, height));
        Assert.All(ink, place => Assert.Equal(box.Width / 2, (place - box.Centre).Length, 6.0));
    }

    [Theory]
    [InlineData(0, 0, 1)]
    [InlineData(448_251.25, 5_411_932.5, 1)]
    [InlineData(4_201_000, -168_000, 0.01)]
    [InlineData(-3, 7, 1e4)]
    public void TickLabelsTellWhereEachPointIs(double x, double y, double size)
    {
        Point2[] corners =
            [.. new Point2[] { new(0, 0), new(4, 0), new(4, 3) }.Select(step => new Point2(x, y) + size * step)];
        var figure = new Figure();
        figure.AddMap().Path(corners, Palette.Blue);
        var svg = Svg.Of(figure);
        Point2[] drawn = Assert.Single(svg.Runs(Palette.Blue));

        Assert.All(
            corners.Zip(drawn), pair => Assert.InRange((pair.First - svg.Read(pair.Second)).Length, 0, 0.002 * size));
        Assert.Equal(4.0 / 3, (drawn[1] - drawn[0]).Length / (drawn[2] - drawn[1]).Length, 0.002);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(10, 0)]
    [InlineData(0, 1e-7)]
    [InlineData(1e200, 1e200)]
    public void ALineWithNoAreaIsStillSeenInTheMiddle(double x, double y)
    {
        var figure = new Figure();
        figure.AddMap().Path([default, new Point2(x, y)], new Pen(Palette.Blue, 5));
        Box area = Assert.Single(Svg.Of(figure).Areas);

        Assert.InRange((Box.Around(Pixels.Of(figure).Ink(Palette.Blue)).Centre - area.Centre).Length, 0, 2);
    }

    [Theory]
    [InlineData(500, 300)]
    [InlineData(333, 777)]
    [InlineData(2300, 1500)]
    public void TheFrameHasFourSidesAtAnySize(int width, int height)
    {
        var figure = new Figure { Size = new PictureSize(width, height) };
        figure.AddMap();
        Point2[] grey = Pixels.Of(figure).Where(pixel => pixel == Palette.Grey.ToSKColor());

        Assert.Equal(2, grey.CountBy(place => place.Y).Count(row => row.Value > width / 2));
        Assert.Equal(2, grey.CountBy(place => place.X).Count(column => column.Value > height / 2));
    }

    [Fact]
    public void AGapLeavesPointsUnjoined()
    {
        var figure = new Figure();
        figure.AddMap().Path([new(0, 0), new(1, 0), Panel.Gap, new(0, 1), new(1, 1), new(1, 2)], Palette.Blue);
        figure.AddChart("", "t", "θ").AngleLine([0, 1, 2, 3], [2.9, 3.1, -3.1, -2.9], Palette.Green);
        var svg = Svg.Of(figure);

        Assert.Equal([2, 3], svg.Runs(Palette.Blue).Select(run => run.Length));
        Assert.Equal([2, 2], svg.Runs(Palette.Green).Select(run => run.Length));
    }

    [Fact]
    public void ALogarithmicAxisSpacesDecadesEvenly()
    {
        var figure = new Figure();
        figure.AddChart("", ChartAxis.Log("γ"), "cost").Line([0.01, 1, 100], [1, 2, 3], Palette.Blue);
        var svg = Svg.Of(figure);
        Point2[] line = Assert.Single(svg.Runs(Palette.Blue));

        Assert.Equal(line[1].X - line[0].X, line[2].X - line[1].X, 0.05);
        Assert.Equal(["0.01", "0.1", "1", "10", "100"], svg.Texts.SkipWhile(text => text != "0.01").Take(5));
    }

    [Fact]
    public void TicksAreDistinctExactAndWholeWhenAsked()
    {
        var random = new Random(1);
        Rendering.Graphics.Load();
        for (int trial = 0; trial < 300; trial++)
        {
            double span = Math.Pow(10, random.NextDouble() * 7 - 2), min = (random.NextDouble() - 0.5) * 1e5;
            bool whole = span > 3 && trial % 2 == 0;
            ScottPlot.Tick[] ticks = new AxisTicks(700, trial % 3 == 0).Linear(min, min + span, whole);

            Assert.InRange(ticks.DistinctBy(tick => tick.Label).Count(), Math.Max(2, ticks.Length), 14);
            Assert.All(ticks, tick => Assert.Equal(tick.Position, Value(tick.Label), span * 1e-6));
            Assert.True(!whole || Array.TrueForAll(ticks, tick => double.IsInteger(Value(tick.Label))));
        }

        static double Value(string label) =>
            double.Parse(label.Replace('−', '-'), CultureInfo.InvariantCulture);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(100_000)]
    public void ColourFollowsTheValue(int points)
    {
        Point2[] zigzag = [.. Enumerable.Range(0, points).Select(index => new Point2(index % 50, index % 2))];
        var figure = new Figure();
        figure.AddMap().Path(zigzag, [.. zigzag.Select(point => point.X)], new ColorScale("error (m)", 0, 49), 4);
        Box area = Svg.Of(figure).Areas[0];
        var picture = Pixels.Of(figure);

        Assert.InRange(Share(0.1), 0.05, 0.2);
        Assert.InRange(Share(0.9), 0.8, 0.95);
        Assert.Contains("error (m)", Svg.Of(figure).Texts);

        double Share(double value) => (picture.Ink(Palette.Ramp(value), 12).Where(place => place.X < area.Right)
            .Average(place => place.X) - area.Left) / area.Width;
    }

    [Theory]
    [InlineData("<script>alert(\"x\")</script> & ]]> <!-- 'y'")]
    [InlineData("地图 Карта 🤖 □")]
    [InlineData("a\" id=\"b\" d=\"1.23456 url(#c) &amp; $1")]
    public void TextStaysText(string text)
    {
        var figure = new Figure($"1 {text}") { Subtitle = $"2 {text}" };
        ChartPanel chart = figure.AddChart($"3 {text}", $"4 {text}", $"5 {text}");
        chart.Line([0, 1], [0, 1], Palette.Blue, $"6 {text}");
        chart.Note(new Point2(0.1, 0.5), $"7 {text}");
        var svg = Svg.Of(figure);

        Assert.All(Enumerable.Range(1, 7), number => Assert.Single(svg.Texts, $"{number} {text}"));
        Assert.Empty(svg.All("script"));
    }

    [Fact]
    public void ControlCharactersBecomeSpacesAndLongTextIsCut()
    {
        var figure = new Figure("a\nb\u0001c") { Subtitle = $"first{new string('w', 5000)}last" };
        figure.AddMap();
        string[] texts = Svg.Of(figure).Texts;

        Assert.Equal("a b c", texts[0]);
        Assert.Matches("^firstw{20,100}…w{20,100}last$", texts[1]);
    }

    [Fact]
    public void TheEmbeddedFontDrawsEverySymbolThatWeUse()
    {
        Rendering.Graphics.Load();
        var figure = new Figure("γ Ω θ");
        figure.AddMap();

        Assert.Equal("Inter", Rendering.Graphics.Typeface(bold: false).FamilyName);
        Assert.True(Rendering.Graphics.Typeface(bold: true).ContainsGlyphs("γΩθσπ·×−⁻⁰¹²³⁴⁵⁶⁷⁸⁹°…□\u200A"));
        Assert.InRange(Pixels.Of(figure).Ink(Palette.Black).Count(place => place.Y < 50), 100, 600);
    }

    /// <summary>Letters that no font has are all drawn as one box, so two names would give one picture.</summary>
    [Theory]
    [InlineData("title")]
    [InlineData("panel")]
    [InlineData("legend")]
    [InlineData("category")]
    public void ASystemFontDrawsWhatOursLacks(string place)
    {
        Rendering.Graphics.Load();
        Assert.SkipWhen(Rendering.SystemFonts.For(new('მ')) is null, "no installed font has Georgian letters");

        Assert.NotEqual(Draw("a მაპ"), Draw("a რუკ"));
        Assert.Equal(Draw("a \U000F0001"), Draw("a \U000F0002"));

        byte[] Draw(string name)
        {
            var figure = new Figure(At("title")) { Width = 400 };
            figure.AddChart(At("panel"), new ChartAxis("x") { Categories = [At("category")] }, "y")
                .Line([0], [0], Palette.Blue, At("legend"));
            return Pixels.BytesOf(figure);

            string At(string own) => own == place ? name : own;
        }
    }

    [Fact]
    public void TheSameFigureGivesTheSameBytesOnAnyThread()
    {
        foreach (PictureFormat format in Enum.GetValues<PictureFormat>())
        {
            byte[][] files = [.. Enumerable.Range(0, 4).AsParallel().Select(_ => Pixels.BytesOf(Busy("same"), format))];

            Assert.All(files, file => Assert.Equal(files[0], file));
            Assert.NotEqual(files[0], Pixels.BytesOf(Busy("other"), format));
        }
    }

    [Fact]
    public void TwoPicturesOnAPageShareNoId()
    {
        string[] ids =
        [
            .. new[] { Busy("one"), Busy("two") }.Select(Svg.Of)
                .SelectMany(svg => svg.All("clipPath").Concat(svg.All("image")))
                .Select(element => element.Attribute("id")!.Value),
        ];

        Assert.True(ids.Length >= 4);
        Assert.Distinct(ids);
    }

    [Fact]
    public void AnEllipseFollowsItsCovariance()
    {
        // Eigenvalues 9 and 1, the larger along the diagonal.
        var ellipse = Ellipse.OfCovariance(new Point2(1, 2), new Symmetric2(5, 4, 5), sigmas: 2);

        Assert.Equal(new Ellipse(new Point2(1, 2), 6, 2, Math.PI / 4), ellipse);
        Assert.Equal(0.95, ChiSquared.CDF(2, Ellipse.Sigmas95 * Ellipse.Sigmas95), 1e-12);
    }

    [Theory]
    [InlineData(60953.2849, 7, "60953.28")]
    [InlineData(-0.0000013, 6, "−1.3×10⁻⁶")]
    [InlineData(9_999_999.9, 3, "10⁷")]
    public void NumbersAreShort(double value, int digits, string expected) =>
        Assert.Equal(expected, Numerals.Short(value, digits));

    private static Point2[] Circle(int points, int turns) =>
        [.. Enumerable.Range(0, points + 1).Select(index => Point2.FromPolar(5, Math.Tau * turns * index / points))];

    private static Figure Busy(string title)
    {
        var figure = new Figure(title) { Size = new PictureSize(800, 500) };
        figure.AddMap().Path(Circle(60_000, 301), Palette.Blue, "dense");
        figure.AddChart("", "x", "y").Line([0, 1, 2], [1, 0, 2], Palette.Truth, "地图", Marker.Diamond);
        return figure;
    }
}
