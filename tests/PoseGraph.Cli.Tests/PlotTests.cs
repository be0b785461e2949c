using System.Text.Json.Nodes;
using PoseGraph.Geometry;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Tests;

namespace PoseGraph.Cli.Tests;

public sealed class PlotTests : Sandbox
{
    private static readonly Point2[] Corner = [new(0, 0), new(4, 0), new(4, 3)];

    public PlotTests()
    {
        File.WriteAllText("truth.csv", "time,x,y,theta\n10.5,0,0,0\n11.5,4,0,1\n12.5,4,3,2\n");

        // The same path after a quarter turn and a shift.
        File.WriteAllText("turned.csv", "time,x,y,theta\n10.5,10,0,1.57\n11.5,10,4,2.57\n12.5,7,4,-2.71\n");
        File.WriteAllText(
            "graph.g2o",
            "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 4 0 0\nVERTEX_SE2 2 4 3 0\nVERTEX_XY 9 1 2\n"
            + "EDGE_SE2 0 1 4 0 0 1 0 0 1 0 1\n"
            + "EDGE_SE2 1 2 0 3 0 1 0 0 1 0 1\nEDGE_SE2 0 2 4 3 0 1 0 0 1 0 1\nEDGE_SE2_XY 0 9 1 2 1 0 1\n");
    }

    [Fact]
    public void AGraphShowsItsPathLoopsAndLandmarks()
    {
        Svg svg = Plot("graph.g2o");

        AssertAt(svg, Corner, Palette.Blue);
        AssertAt(svg, [Corner[0], Corner[2]], Palette.Orange);
        Assert.InRange((svg.Read(Assert.Single(svg.Shapes(Palette.Green)).Centre) - new Point2(1, 2)).Length, 0, 0.02);
        Assert.Empty(Plot("graph.g2o", "--no-loops").Runs(Palette.Orange));
    }

    [Fact]
    public void ACourseFileShowsItsOdometry()
    {
        File.WriteAllText("course.txt", "EDGE_ODO 0 1 4 0 1.5707963268\nEDGE_ODO 1 2 3 0 0\nEDGE_LOOP 0 2 1 1 0\n");

        AssertAt(Plot("course.txt"), Corner, Palette.Blue);
    }

    [Fact]
    public void FilesAreOverlaidUnderTheirLabels()
    {
        Svg svg = Plot("graph.g2o", "turned.csv", "--label", "<b>a & b</b>", "--title", "\"Run\" <1>");

        AssertAt(svg, Corner, Palette.Blue);
        AssertAt(svg, [new(10, 0), new(10, 4), new(7, 4)], Palette.Vermilion);
        Assert.Subset(svg.Texts.ToHashSet(), new HashSet<string> { "<b>a & b</b>", "turned.csv", "\"Run\" <1>" });
    }

    [Fact]
    public void FilesOfOneNameKeepTheirFolders()
    {
        Directory.CreateDirectory("old");
        File.Copy("turned.csv", "old/truth.csv");

        Assert.Contains("old/truth.csv", Plot("old/truth.csv", "truth.csv").Texts);
    }

    [Theory]
    [InlineData("truth.csv")]
    [InlineData("--truth", "truth.csv")]
    public void AlignmentMovesAPathOntoItsReference(params string[] reference) =>
        AssertAt(Plot(["turned.csv", .. reference, "--align", "rigid"]), Corner, Palette.Blue);

    [Fact]
    public void ColourByErrorIsLightWhereThePathIsFarOff()
    {
        File.WriteAllText("off.csv", "time,x,y,theta\n10.5,0,0,0\n11.5,4,0,1\n12.5,4,5,2\n");
        Svg svg = Plot("off.csv", "truth.csv", "--color-by", "error");
        JsonNode result = RunJson("plot", "off.csv", "truth.csv", "--color-by", "error");

        AssertAt(svg, [new(0, 0), new(4, 0)], Palette.Ramp(0));
        AssertAt(svg, [new(4, 0), new(4, 5)], Palette.Ramp(1));
        Assert.Contains("position error (m)", svg.Texts);
        Assert.Equal(Math.Sqrt(4.0 / 3), (double)result["paths"]![0]!["ate"]!["rmse"]!, 1e-12);
        Assert.Contains("off.plot.png", Files);
    }

    [Fact]
    public void ColourByTimeGivesEachPathAPanel()
    {
        Svg svg = Plot("truth.csv", "turned.csv", "--color-by", "time");

        Assert.Equal(2, svg.Areas.Length);
        Assert.Equal([new(4, 3), new(7, 4)], svg.Runs(Palette.Ramp(1)).Select(run => svg.Read(run[^1])), Near);
        Assert.Contains("time from the start (s)", svg.Texts);
    }

    [Fact]
    public void TheTimeViewChartsEachCoordinate()
    {
        Svg svg = Plot("truth.csv", "--view", "time");
        Point2[] expected =
            [new(0, 0), new(1, 4), new(2, 4), new(0, 0), new(1, 0), new(2, 3), new(0, 0), new(1, 1), new(2, 2)];

        AssertAt(svg, expected, Palette.Blue);
        Assert.Contains("θ (rad)", svg.Texts);
    }

    [Theory]
    [InlineData("0 3", "z (m)", 1)]
    [InlineData("3 0", "y (m)", 1)]
    [InlineData("3 3", "up (m)", 3)]
    public void APathInSpaceIsSeenInItsOwnPlane(string end, string axis, int panels)
    {
        File.WriteAllText("camera.tum", $"0.5 0 0 0 0 0 0 1\n1.5 4 {end} 0 0 0 1\n");
        Svg svg = Plot("camera.tum");

        Assert.Contains(axis, svg.Texts);
        Assert.Equal(panels, svg.Areas.Length);
    }

    [Theory]
    [InlineData("png")]
    [InlineData("svg")]
    public void TheSameInputGivesTheSameBytes(string ending)
    {
        RunJson("plot", "graph.g2o", "turned.csv", "-o", $"first.{ending}");
        RunJson("plot", "graph.g2o", "turned.csv", "-o", $"second.{ending}");

        Assert.Equal(File.ReadAllBytes($"first.{ending}"), File.ReadAllBytes($"second.{ending}"));
    }

    [Theory]
    [InlineData(100, 100)]
    [InlineData(1601, 999)]
    public void TheSizeIsExact(int width, int height)
    {
        RunJson("plot", "graph.g2o", "--size", $"{width}x{height}");
        var picture = Pixels.Read("graph.plot.png");

        Assert.Equal((width, height), (picture.Width, picture.Height));
        Assert.NotEmpty(picture.Where(pixel => pixel.Blue > pixel.Red + 40));
    }

    [Theory]
    [InlineData(".png or .svg", "-o", "picture.jpg")]
    [InlineData("1600x1000", "--size", "1600")]
    [InlineData("1600x1000", "--size", "50000x50000")]
    [InlineData("2 labels for 1 file", "--label", "a", "--label", "b")]
    [InlineData("--truth", "--color-by", "error")]
    [InlineData("--truth", "--align", "rigid")]
    [InlineData("no such file", "absent.csv")]
    [InlineData("drop --color-by", "--view", "time", "--color-by", "time")]
    public void MistakesAreRefused(string words, params string[] options) =>
        AssertRefused(words, ["plot", "graph.g2o", .. options]);

    private static bool Near(Point2 left, Point2 right) => (left - right).Length < 0.02;

    private static void AssertAt(Svg svg, Point2[] expected, ScottPlot.Color color) =>
        Assert.Equal(expected, svg.Runs(color).SelectMany(run => run).Select(svg.Read), Near);

    private static Svg Plot(params string[] arguments)
    {
        RunJson(["plot", .. arguments, "-o", "picture.svg"]);
        return Svg.Read("picture.svg");
    }
}
