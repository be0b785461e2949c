using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Plotting.Tests;

public sealed class SolutionPictureTests
{
    private static readonly Pose2[] Drifted = [new(0, 0, 0), new(4, 0, 0), new(4, 3, 0), new(1, 3.5, 0), new(1, 1, 0)];
    private static readonly Pose2[] Square = [new(0, 0, 0), new(4, 0, 0), new(4, 4, 0), new(0, 4, 0), new(0, 1, 0)];

    [Fact]
    public void OdometryIsLeftAndTheOptimumRightWithTheirCosts()
    {
        var svg = Svg.Of(Planar().Draw());
        Point2[][] paths = svg.Runs(Palette.Blue);

        AssertAt(svg, Drifted.Select(pose => pose.Position), paths[0]);
        AssertAt(svg, Square.Select(pose => pose.Position), paths[1]);
        Assert.True(paths[0].Max(place => place.X) < paths[1].Min(place => place.X));
        Assert.Equal((paths[1][1] - paths[1][0]).Length, (paths[1][2] - paths[1][1]).Length, 0.05);
        Assert.Equal(2, svg.Shapes(Palette.Black).Length);
        Assert.All(svg.Shapes(Palette.Black), star => Assert.InRange(svg.Read(star.Centre).Length, 0, 0.02));
        Assert.Subset(
            svg.Texts.ToHashSet(),
            new HashSet<string>
            {
                "square.g2o", "Odometry only: cost 60950", "Optimized: cost 0.7786", "x (m)", "y (m)", "start",
                "γ = 0.5 · Ω = diag(1, 1, 100) · 5 poses, 2 loop closures",
            });
    }

    [Fact]
    public void TheTitlesOwnUpToAnEarlyStopAndToLoopWeights()
    {
        string[] texts = Svg.Of((Planar() with { Converged = false, LoopOmega = [2, 0, 0, 2, 0, 5] }).Draw()).Texts;

        Assert.Contains("Not converged: cost 0.7786", texts);
        Assert.Contains("Ω = diag(1, 1, 100), for loops diag(2, 2, 5)", texts[1]);
    }

    [Fact]
    public void RejectedLoopsHaveAColourOfTheirOwn()
    {
        var svg = Svg.Of((Planar() with { Rejected = [new(0, 5)] }).Draw());

        AssertAt(svg, [Square[4].Position, Square[0].Position], svg.Runs(Palette.Orange)[1]);
        AssertAt(svg, [Square[1].Position, Square[3].Position], svg.Runs(Palette.Purple)[1]);
        Assert.Contains("rejected loop closure", svg.Texts);
        Assert.DoesNotContain("rejected loop closure", Svg.Of(Planar().Draw()).Texts);
    }

    [Fact]
    public void RejectedOdometryIsMarkedAndBreaksThePath()
    {
        var svg = Svg.Of((Planar() with { Rejected = [new(0, 1)] }).Draw());

        Point2[] marks = [.. svg.Shapes(Palette.Purple).Select(mark => mark.Centre)];
        AssertAt(svg, [new Point2(4, 1.5), new Point2(4, 2)], marks);
        AssertAt(svg, [Square[0].Position, Square[1].Position], svg.Runs(Palette.Blue)[2]);
        Assert.Contains("rejected odometry", svg.Texts);
        Assert.DoesNotContain("1–2", svg.Texts);
    }

    [Fact]
    public void EllipsesAndLandmarksAreWhereTheyBelong()
    {
        SolutionPicture plain = Planar();
        var svg = Svg.Of((plain with
        {
            Optimized = new Estimate(plain.Optimized.Poses, [2, 1]),
            PoseEllipses = [new Ellipse(new Point2(4, 4), 1, 0.5, Math.PI / 2)],
        }).Draw());
        var oval = Box.Around([.. svg.Runs(Palette.Grey).Single(run => run.Length > 20).Select(svg.Read)]);

        Assert.Equal(
            [3.5, 4.5, 3, 5],
            new[] { oval.Left, oval.Right, oval.Bottom, oval.Top }.Select(edge => Math.Round(edge, 2)));
        Assert.InRange((svg.Read(Assert.Single(svg.Shapes(Palette.Green)).Centre) - new Point2(2, 1)).Length, 0, 0.03);
    }

    [Fact]
    public void ABreakInTheOdometryIsNotBridged()
    {
        var builder = new GraphBuilder("parts", 2);
        builder.AddRelative(0, 1, Pose2.Identity, [1, 0, 0, 1, 0, 1]);
        builder.AddRelative(2, 3, Pose2.Identity, [1, 0, 0, 1, 0, 1]);
        var estimate = new Estimate(PoseList.Of(Square.AsSpan(0, 4)), []);
        var svg = Svg.Of(new SolutionPicture(builder.Build(), estimate, estimate, 1, null, 0, 0).Draw());

        Assert.Equal([2, 2, 2, 2], svg.Runs(Palette.Blue).Select(run => run.Length));
    }

    [Fact]
    public void SpaceGetsAPlanAnElevationAndAnObliqueView()
    {
        var svg = Svg.Of(Ramp(height: 3).Draw());
        double cosine = Math.Sqrt(0.75);
        Point2[] ends = [new(4, 2), new(4, 3), new(4 * cosine + 1, (2 * cosine - 2) / 2 + 3 * cosine)];

        AssertAt(svg, [.. ends, .. ends], [.. svg.Runs(Palette.Blue).Select(run => run[^1])]);
        Assert.Contains("elevation", svg.Texts);
    }

    [Fact]
    public void ANearlyFlatGraphGetsOneLargePanelForEachEstimate()
    {
        var svg = Svg.Of(Ramp(height: 0.2).Draw());

        AssertAt(svg, [new(4, 2), new(4, 2)], [.. svg.Runs(Palette.Blue).Select(run => run[^1])]);
        Assert.Contains("plan; heights span 0.2 m", svg.Texts);
    }

    /// <summary>Every edge measures no motion, so the longest are the worst. The very longest is rejected.</summary>
    [Fact]
    public void TheEndsAndTheWorstKeptEdgesCarryTheirIds()
    {
        string[] texts = Svg.Of((Planar(firstId: 70) with { Rejected = [new(0, 5)] }).Draw()).Texts;

        Assert.Equal(["70", "74", "70", "74", "70–71", "71–72", "72–73"], texts.Where(text => text is ['7', _, ..]));
    }

    /// <summary>Blue that blends with orange is greener than either.</summary>
    [Fact]
    public void LoopsUnderThePathDoNotTintIt()
    {
        var builder = new GraphBuilder("arc", 2);
        Pose2[] arc =
            [.. Enumerable.Range(0, 200).Select(pose => new Pose2(Math.Cos(pose / 40.0), Math.Sin(pose / 40.0), 0))];
        for (ulong pose = 3; pose < 200; pose++)
        {
            builder.AddRelative(pose - 1, pose, Pose2.Identity, [1, 0, 0, 1, 0, 1]);
            builder.AddRelative(pose - 3, pose, Pose2.Identity, [1, 0, 0, 1, 0, 1]);
        }

        var estimate = new Estimate(PoseList.Of(arc), []);
        var picture = Pixels.Of(new SolutionPicture(builder.Build(), estimate, estimate, 1, null, 0, 0).Draw());

        Assert.InRange(picture.Ink(Palette.Blue).Length, 1000, 20_000);
        Assert.InRange(picture.Where(pixel => pixel.Green > Math.Max(pixel.Red, pixel.Blue) + 2).Length, 0, 20);
    }

    [Theory]
    [InlineData(new[] { 1.0, 0, 0, 1, 0, 1 }, "I")]
    [InlineData(new[] { 2.0, -0.5, 0, 3, 0, 4 }, "[2 −0.5 0; −0.5 3 0; 0 0 4]")]
    public void OmegaIsWrittenInItsShortestForm(double[] triangle, string expected) =>
        Assert.Equal(expected, WeightLabels.Matrix(triangle, Language.English));

    private static void AssertAt(Svg svg, IEnumerable<Point2> expected, Point2[] drawn) =>
        Assert.Equal(expected, drawn.Select(svg.Read), (left, right) => (left - right).Length < 0.01);

    private static SolutionPicture Ramp(double height)
    {
        var builder = new GraphBuilder("ramp", 3);
        builder.AddRelative(0, 1, Pose3.Identity, UpperTriangle.FromDiagonal([1, 1, 1, 1, 1, 1]));
        var estimate = new Estimate(
            PoseList.Of([Pose3.Identity, new Pose3(new Point3(4, 2, height), Rotation3.Identity)]), []);
        return new SolutionPicture(builder.Build(), estimate, estimate, 1, null, 0, 0);
    }

    private static SolutionPicture Planar(ulong firstId = 0)
    {
        var builder = new GraphBuilder("maps/square.g2o", 2);
        foreach ((ulong from, ulong to) in new (ulong, ulong)[] { (0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 3) })
        {
            builder.AddRelative(firstId + from, firstId + to, Pose2.Identity, [1, 0, 0, 1, 0, 1]);
        }

        return new SolutionPicture(
            builder.Build(), new(PoseList.Of(Drifted), []), new(PoseList.Of(Square), []),
            0.5, [1, 0, 0, 1, 0, 100], 60953.2849, 0.778585);
    }
}
