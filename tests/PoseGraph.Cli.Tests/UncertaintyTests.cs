using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PoseGraph.Cli.Tests;

/// <summary><c>--covariances</c>, <c>--ellipses</c> and <c>--omega auto</c>.</summary>
public partial class UncertaintyTests : Sandbox
{
    [Fact]
    public void IntelsPose500MatchesThePrototype()
    {
        RunJson("optimize", Repository.PublicData("data/course/INTEL.txt"), "--covariances", "c.csv", "--no-plot");
        Assert.Equal(
            [500, 541.4442, 387.6211, 38.28654, 332.5087, 28.26031, 3.187287],
            Row("c.csv", 500),
            (expected, actual) => Math.Abs(actual / expected - 1) < 1e-5);
    }

    /// <summary>A pose 2 m to the left of a held one, facing along y, sees a landmark 3 m ahead.</summary>
    [Fact]
    public void CovariancesAreInTheWorldsFrameAndLandmarksGoBeside()
    {
        File.WriteAllText("in.g2o", $"EDGE_SE2 0 1 0 2 {Math.PI / 2} 1 0 0 4 0 10\nEDGE_SE2_XY 1 7 3 0 2 0 2");
        RunJson("optimize", "in.g2o", "--covariances", "c.csv", "--no-plot");
        Assert.Equal(["id,xx,xy,xtheta,yy,ytheta,thetatheta", "0,0,0,0,0,0,0"], File.ReadLines("c.csv").Take(2));
        Assert.Equal([1, 0.25, 0, 0, 1, 0, 0.1], Row("c.csv", 1), AreClose);
        Assert.Equal("id,xx,xy,yy", File.ReadLines("c.landmarks.csv").First());
        Assert.Equal([7, 0.25 + 9 * 0.1 + 0.5, 0, 1 + 0.5], Row("c.landmarks.csv", 0), AreClose);

        static bool AreClose(double expected, double actual) => Math.Abs(expected - actual) < 1e-12;
    }

    [Fact]
    public void EllipsesAreDrawnOnRequest()
    {
        File.WriteAllText("in.txt", SampleGraphs.Covariances);
        RunJson("optimize", "in.txt", "--plot", "plain.svg");
        RunJson("optimize", "in.txt", "--plot", "ovals.svg", "--ellipses");
        Assert.DoesNotContain("95%", File.ReadAllText("plain.svg"));
        Assert.All(["pose, 95%", "landmark, 95%"], label => Assert.Contains(label, File.ReadAllText("ovals.svg")));
        AssertRefused("--no-plot", "optimize", "in.txt", "--ellipses", "--no-plot");
        AssertRefused("cannot share", "optimize", "in.txt", Repository.File("data/garage.g2o"), "--covariances", "c");
    }

    [Theory]
    [InlineData("0.05,0.05,0.005", null)]
    [InlineData("5,5,0.5", "times too large")]
    [InlineData("0.0005,0.0005,0.00005", "times too small")]
    public void CovariancesFromAnOmegaThatIsFarOffGetAHint(string claimed, string? words)
    {
        RunJson("generate", "--poses", "300", "--loop-rate", "1", "--sigma", "0.05,0.05,0.005", "-o", "hall.txt");
        string[] solve = ["optimize", "hall.txt", "--sigma", claimed, "--no-plot"];

        Assert.Matches(
            words is null ? "^$" : $@"about (9\d|1[01]0) {words}; --omega auto",
            Run([.. solve, "--covariances", "covariances.csv"]).Error);
        Assert.Equal("", Run(solve).Error);
    }

    [Fact]
    public void TheHintLeadsToTheRealMitBuilding()
    {
        string course = Repository.PublicData("data/course/MIT.txt");
        RunJson("optimize", Repository.PublicData("data/2d/MIT.g2o"), "-o", "real.csv", "--no-plot");
        JsonNode bent = RunJson("optimize", course, "-o", "bent.csv", "--no-plot");
        Assert.Contains(
            bent["hints"]!.AsArray(), hint => ((string)hint!).EndsWith("--omega auto`", StringComparison.Ordinal));
        JsonNode auto = RunJson("optimize", course, "--omega", "auto", "-o", "auto.csv", "--no-plot");
        Assert.Equal(558, (double)auto["omega"]![5]! / (double)auto["omega"]![0]!, 10.0);
        Assert.InRange((double)RunJson("evaluate", "auto.csv", "real.csv")["ate"]!["rmse"]!, 0, 6);
        Assert.InRange((double)RunJson("evaluate", "bent.csv", "real.csv")["ate"]!["rmse"]!, 20, 100);
    }

    [Theory]
    [InlineData("data/building.txt")]
    [InlineData("data/garage.g2o")]
    public void ThePrintedOmegaGivesTheSamePoses(string sample)
    {
        Outcome auto = Run("optimize", Repository.File(sample), "--omega", "auto", "-o", "auto.csv", "--no-plot");
        Assert.Equal((0, ""), (auto.Exit, auto.Error));
        string omega = PrintedOmega().Match(auto.Output).Groups[1].Value;
        RunJson("optimize", Repository.File(sample), "--omega", omega, "-o", "again.csv", "--no-plot");
        Assert.Equal(File.ReadAllText("auto.csv"), File.ReadAllText("again.csv"));
    }

    [Fact]
    public void TooFewLoopsAreSaidAndTheDefaultIsUsed()
    {
        File.WriteAllText("square.txt", SampleGraphs.Course);
        JsonNode auto = RunJson("optimize", "square.txt", "--omega", "auto", "--no-plot");
        Assert.Contains("too few loop", (string?)Assert.Single(auto["warnings"]!.AsArray()));
        Assert.Equal((double)RunJson("optimize", "square.txt", "--no-plot")["cost"]!, (double)auto["cost"]!);
        AssertRefused("too few loop", "optimize", "square.txt", "--omega", "auto", "--strict");
        AssertRefused("cannot estimate", "convert", "square.txt", "out.g2o", "--omega", "auto");
    }

    private static double[] Row(string path, int index) =>
        [.. File.ReadLines(path).ElementAt(index + 1).Split(',').Select(
            cell => double.Parse(cell, CultureInfo.InvariantCulture))];

    [GeneratedRegex(@"to reuse it: --omega (\S+)")]
    private static partial Regex PrintedOmega();
}
