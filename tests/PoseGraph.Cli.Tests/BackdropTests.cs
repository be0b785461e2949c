using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Tests;
using SkiaSharp;

namespace PoseGraph.Cli.Tests;

/// <summary><c>--background</c> and <c>--map</c>, in both commands that take them.</summary>
public sealed class BackdropTests : Sandbox
{
    public BackdropTests()
    {
        File.WriteAllText(
            "graph.g2o",
            "VERTEX_SE2 5 0 0 0\nVERTEX_SE2 6 8 0 0\nVERTEX_SE2 7 8 6 0\n"
            + "EDGE_SE2 5 6 8 0 0 1 0 0 1 0 1\nEDGE_SE2 6 7 0 6 0 1 0 0 1 0 1\n");

        // A red square about pixel (30, 20).
        using var plan = new SKBitmap(100, 80);
        plan.Erase(SKColors.White);
        plan.Erase(SKColors.Red, new SKRectI(26, 16, 34, 24));
        File.WriteAllBytes("plan.png", plan.Encode(SKEncodedImageFormat.Png, 100).ToArray());
        File.WriteAllBytes("plan.jpg", plan.Encode(SKEncodedImageFormat.Jpeg, 100).ToArray());
    }

    [Theory]
    [InlineData("plot", "plan.png", 2, 5, "--background-extent", "-1,-1,9,7")]
    [InlineData("plot", "plan.jpg", 2, 5, "--background-pin", "5=10,70", "--background-pin", "6=90,70")]
    [InlineData("plot", "plan.png", 1, 2, "--background-pin", "5=10,10", "--background-pin", "6=10,90")]
    [InlineData("optimize", "plan.png", 2, 5, "--background-pin", "5=10,70", "--background-pin", "7=90,10")]
    public void AFloorPlanLiesWhereItIsPlaced(string command, string image, double x, double y, params string[] placing)
    {
        (Svg svg, Pixels picture) = Draw(command, ["graph.g2o", "--background", image, .. placing]);
        Point2[] red = picture.Where(pixel => pixel is { Red: > 230, Green: < 130, Blue: < 130 });
        var square = Box.Around([.. red.Select(svg.Read)]);

        Assert.InRange((square.Centre - new Point2(x, y)).Length, 0, 0.03);
        Assert.Equal(0.8, square.Width, 0.15);
    }

    [Theory]
    [InlineData("P2\n# map_saver\n2 2\n255\n0 255\n255 255\n")]
    [InlineData("P5 2 2 127\n\0\u007F\u007F\u007F")]
    [InlineData("P5 2 2 32639\n\0\0\u007F\u007F\u007F\u007F\u007F\u007F")]
    public void AGreymapIsReadFromItsTopLeft(string content)
    {
        File.WriteAllText("map.pgm", content);
        (Svg svg, Pixels picture) =
            Draw("plot", "graph.g2o", "--background", "map.pgm", "--background-extent", "1,1,5,5");
        Point2[] ink = picture.Where(pixel => pixel is { Red: > 85 and < 100, Blue: < 100 });
        var dark = Box.Around([.. Inside(svg.Areas[0], ink)
            .Select(svg.Read).Where(place => place is { X: > 0.9 and < 5.1, Y: > 0.9 and < 5.1 })]);

        Assert.InRange((dark.Centre - new Point2(1.5, 4.5)).Length, 0, 0.15);
    }

    /// <summary>The red square is 3 m right of the lower left corner, and 6 m above it.</summary>
    [Theory]
    [InlineData("image: ../plan.png\nresolution: 0.1\norigin: [-1, -1, 0]\nnegate: 0\n", 2, 5)]
    [InlineData("\uFEFF# saved\r\nimage: '../plan.png'\r\nresolution: 1e-1\r\norigin:\r\n- 8\r\n- 0\r\n- 1.5708", 2, 3)]
    [InlineData("---\n{origin: [-1, -1, -nan], more: {a: [1]}, resolution: 0.1, image: /gone/copy.png}", 2, 5)]
    public void ARosMapPlacesItself(string yaml, double x, double y)
    {
        Directory.CreateDirectory("maps");
        File.Copy("plan.png", "maps/copy.png");
        File.WriteAllText("maps/map.yaml", yaml);
        (Svg svg, Pixels picture) = Draw("optimize", "graph.g2o", "--background", "maps/map.yaml");
        Point2[] red = picture.Where(pixel => pixel is { Red: > 240, Green: < 110, Blue: > 85 and < 110 });

        Assert.InRange((Box.Around([.. red.Select(svg.Read)]).Centre - new Point2(x, y)).Length, 0, 0.03);
    }

    [Fact]
    public void ANegatedRosMapIsInverted()
    {
        File.WriteAllText("map.yaml", "image: plan.png\nresolution: 0.1\norigin: [-1, -1, 0]\nnegate: 1\n");
        (_, Pixels picture) = Draw("plot", "graph.g2o", "--background", "map.yaml");

        Assert.NotEmpty(picture.Where(pixel => pixel is { Red: < 110, Green: > 240, Blue: > 240 }));
    }

    [Theory]
    [InlineData("map.yaml: this ROS map has no origin", "image: plan.png\nresolution: 0.1")]
    [InlineData("map.yaml:2: the resolution", "image: plan.png\nresolution: 0\norigin: [0, 0, 0]")]
    [InlineData("map.yaml:3: the origin", "image: plan.png\nresolution: 1\norigin: [0,5, 0,5, 0]")]
    [InlineData("map.yaml:2: image is given twice", "image: plan.png\nimage: plan.jpg")]
    [InlineData("this is not YAML", "image: plan.png\norigin: [0, 0")]
    [InlineData("has no image", "")]
    [InlineData("its image gone.pgm is missing", "image: gone.pgm\nresolution: 1\norigin: [0, 0, 0]")]
    [InlineData("places itself", "", "--background-extent", "0,0,1,1")]
    public void ABadRosMapIsRefused(string words, string yaml, params string[] options)
    {
        File.WriteAllText("map.yaml", yaml);
        AssertRefused(words, ["plot", "graph.g2o", "--background", "map.yaml", .. options]);
    }

    [Theory]
    [InlineData("clear of the path", "100,100,110,108")]
    [InlineData("stretches", "0,0,4,10")]
    public void ADoubtfulPlaceGetsAWarning(string words, string extent) => Assert.Contains(
        words, Run("plot", "graph.g2o", "--background", "plan.png", "--background-extent", extent).Error);

    [Theory]
    [InlineData("needs a place", "--background", "plan.png")]
    [InlineData("needs a place", "--background", "plan.png", "--background-pin", "5=1,1")]
    [InlineData("two ways", "--background", "plan.png", "--background-pin", "5=1,1", "--background-extent", "0,0,1,1")]
    [InlineData("no image", "--background-extent", "0,0,1,1")]
    [InlineData("lower left", "--background", "plan.png", "--background-extent", "0,1,0,2")]
    [InlineData("ID=COLUMN,ROW", "--background", "plan.png", "--background-pin", "5,1,1")]
    [InlineData("from 5 to 7", "--background", "plan.png", "--background-pin", "0=1,1", "--background-pin", "6=9,9")]
    [InlineData("far apart", "--background", "plan.png", "--background-pin", "5=1,1", "--background-pin", "5=9,9")]
    [InlineData("not a whole PNG", "--background", "graph.g2o", "--background-extent", "0,0,1,1")]
    [InlineData("not a whole PNG", "--background", "cut.png", "--background-extent", "0,0,1,1")]
    [InlineData("no laser scans", "--map")]
    public void MistakesAreRefused(string words, params string[] options)
    {
        File.WriteAllBytes("cut.png", File.ReadAllBytes("plan.png")[..120]);

        AssertRefused(words, ["plot", "graph.g2o", .. options]);
        AssertRefused(words, ["optimize", "graph.g2o", .. options]);
    }

    [Fact]
    public void ABackdropNeedsAPicture() =>
        AssertRefused("drop --no-plot", "optimize", "graph.g2o", "--map", "--no-plot");

    [Theory]
    [InlineData("plot")]
    [InlineData("optimize")]
    public void TheMapIsSharpOnlyAtTheOptimizedPoses(string command)
    {
        WriteRoom();
        (Svg svg, Pixels picture) = Draw(command, "room.g2o", "--map");
        Point2[] walls = Array.ConvertAll(
            picture.Where(pixel => pixel is { Red: < 150, Blue: < 150 }), place => 1600.0 / picture.Width * place);
        double[][] radii = Array.ConvertAll(svg.Areas, area =>
            Inside(area, walls).Select(place => svg.Read(place).Length).Where(radius => radius > 2).ToArray());

        Assert.Equal(2, radii.Length);
        Assert.True(radii[0].Max() - radii[0].Min() > 1);
        Assert.True(radii[1].Length > 500);
        Assert.All(radii[1], radius => Assert.Equal(5, radius, 0.05));
    }

    [Fact]
    public void AGraphLendsItsScansOnlyToItsOwnPoses()
    {
        WriteRoom();
        File.WriteAllText("poses.csv", "id,x,y,theta\n0,0,0,0\n1,1,0,0\n2,0,0,0\n");

        Assert.Equal(2, Draw("plot", "room.g2o", "poses.csv", "--map").Svg.All("image").Count());
        AssertRefused("not the 3 poses of room.g2o", "plot", "room.g2o", "graph.g2o", "--map");
    }

    private static IEnumerable<Point2> Inside(Box area, Point2[] places) =>
        places.Where(place => !area.Grown(-3).Within(Box.Around([place])).IsEmpty);

    private static (Svg Svg, Pixels Picture) Draw(string command, params string[] arguments)
    {
        string option = command == "plot" ? "-o" : "--plot";
        RunJson([command, .. arguments, option, "picture.svg"]);
        RunJson([command, .. arguments, option, "picture.png"]);
        return (Svg.Read("picture.svg"), Pixels.Read("picture.png"));
    }

    /// <summary>A round room of radius 5, seen from x = 0, 1, 0 by a laser 0.5 m ahead. Odometry errs.</summary>
    private static void WriteRoom()
    {
        const int Beams = 8000;
        var text = new StringBuilder();
        for (int pose = 0; pose < 3; pose++)
        {
            double x = pose % 2 + 0.5;
            IEnumerable<double> ranges = Enumerable.Range(0, Beams).Select(beam => Math.SinCos(Math.Tau * beam / Beams))
                .Select(ray => Math.Sqrt(25 - x * x * ray.Sin * ray.Sin) - x * ray.Cos);
            text.Append(
                $"VERTEX_SE2 {pose} 0 0 0\nROBOTLASER1 0 0 6.28 {Math.Tau / Beams} 50 0.1 0 {Beams} "
                + string.Join(' ', ranges)
                + " 0 0.5 0 0 0 0 0 0 0 0 0 0 0 host 0\n");
        }

        File.WriteAllText(
            "room.g2o",
            text + "EDGE_SE2 0 1 1 0 0 1e6 0 0 1e6 0 1e6\nEDGE_SE2 1 2 -1 1 0 1 0 0 1 0 1\n"
            + "EDGE_SE2 0 2 0 0 0 1e6 0 0 1e6 0 1e6\n");
    }
}
