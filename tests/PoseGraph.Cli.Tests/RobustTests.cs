using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

public class RobustTests : Sandbox
{
    public RobustTests() =>
        RunJson("generate", "--poses", "400", "--loop-rate", "1", "--false-loops", "12", "-o", "hall.g2o");

    [Theory]
    [InlineData("--robust")]
    [InlineData("--robust-method gnc")]
    [InlineData("--robust-method dcs --robust-width 11.34")]
    [InlineData("--robust-method cauchy")]
    [InlineData("--robust --omega auto")]
    public void RejectedLoopsAreCountedAndListedFirstWithNoWeight(string flags)
    {
        JsonNode result = RunJson(["optimize", "hall.g2o", "--no-plot", "--edges", "edges.csv", .. flags.Split(' ')]);

        string[][] rows = [.. File.ReadLines("edges.csv").Skip(1).Select(line => line.Split(','))];
        Assert.Equal(12, (int)result["rejected_loops"]!);
        Assert.Equal((int)result["edges"]!, rows.Length);
        Assert.All(rows[..12], row => Assert.Equal(("loop", "0"), (row[3], row[5])));
        Assert.DoesNotContain(rows[12..], row => row[5] == "0");
    }

    [Fact]
    public void ASavedGraphLosesItsRejectedLoopsOnlyOnRequestAndThenReloadsAtTheSameCost()
    {
        JsonNode robust = RunJson("optimize", "hall.g2o", "--robust", "--no-plot", "-o", "all.g2o");
        RunJson("optimize", "hall.g2o", "--robust", "--drop-rejected", "--no-plot", "-o", "kept.g2o");

        JsonNode reloaded = RunJson("optimize", "kept.g2o", "--no-plot");
        Assert.Equal((int)robust["loops"]!, (int)RunJson("convert", "all.g2o", "all.csv")["loops"]!);
        Assert.Equal((int)robust["loops"]! - 12, (int)reloaded["loops"]!);
        Assert.Equal((double)robust["cost"]!, (double)reloaded["cost"]!, 1e-6);
    }

    [Fact]
    public void TheSummaryAndThePictureTellOfRejectedLoops()
    {
        Outcome outcome = Run("optimize", "hall.g2o", "--robust", "--plot", "hall.svg");

        Assert.Contains("rejected 12 of", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("(12 rejected)", File.ReadAllText("hall.svg"), StringComparison.Ordinal);
    }

    [Fact]
    public void WrongOdometryAndPriorsAreCountedListedAndDropped()
    {
        RunJson("generate", "--poses", "400", "--loop-rate", "1", "-o", "clean.g2o");
        string[] lines = File.ReadAllLines("clean.g2o");
        int slip = Array.FindIndex(lines, line => line.StartsWith("EDGE_SE2 300 301 ", StringComparison.Ordinal));
        lines[slip] = "EDGE_SE2 300 301 2.5 1 1.2 2500 0 0 2500 0 10000";
        IEnumerable<string> priors = File.ReadLines("clean.truth.csv").Skip(1).Select(row => row.Split(','))
            .Where((_, pose) => pose % 20 == 0)
            .Select(row => $"EDGE_PRIOR_SE2_XY {row[0]} {(row[0] == "100" ? "90" : row[1])} {row[2]} 4 0 4");
        File.WriteAllLines("bad.g2o", [.. lines, .. priors]);

        JsonNode result = RunJson("optimize", "bad.g2o", "--robust", "--no-plot", "--drop-rejected", "-o", "kept.g2o");
        string summary = Run("optimize", "bad.g2o", "--robust", "--plot", "bad.svg", "--edges", "edges.csv").Output;

        Assert.Equal(
            [0, 1, 1], ((string[])["loops", "odometry", "priors"]).Select(kind => (int)result[$"rejected_{kind}"]!));
        Assert.Equal(slip + 1, (int)result["robust"]!["odometry"]![0]!["line"]!);
        Assert.Equal(lines.Length + 6, (int)result["robust"]!["prior_lines"]![0]!);
        Assert.Contains("rejected the odometry from pose 300 to 301", summary, StringComparison.Ordinal);
        Assert.Contains("rejected 1 of 20 priors, at 100", summary, StringComparison.Ordinal);
        Assert.All(
            ["1 rejected step, 20 priors (1 rejected)", "rejected odometry", "rejected prior"],
            words => Assert.Contains(words, File.ReadAllText("bad.svg"), StringComparison.Ordinal));
        Assert.Equal(2, File.ReadLines("edges.csv").Count(row => row.Split(',')[5] == "0"));
        Assert.Equal((double)result["cost"]!, (double)RunJson("optimize", "kept.g2o", "--no-plot")["cost"]!, 1e-5);
    }

    [Fact]
    public void TheResultDoesNotDependOnTheOrderOfTheLines()
    {
        string[] lines = File.ReadAllLines("hall.g2o");
        new Random(1).Shuffle(lines);
        File.WriteAllLines("shuffled.g2o", lines);

        Assert.Equal(
            (double)RunJson("optimize", "hall.g2o", "--robust", "--no-plot")["cost"]!,
            (double)RunJson("optimize", "shuffled.g2o", "--robust", "--no-plot", "--threads", "1")["cost"]!,
            1e-6);
    }

    [Theory]
    [InlineData("needs a method", "--robust-width 2")]
    [InlineData("needs a method", "--robust --robust-width 2")]
    [InlineData("above 0", "--robust-method huber --robust-width 0")]
    [InlineData("without --robust", "--drop-rejected")]
    public void OptionsThatWouldDoNothingAreRefused(string words, string flags) =>
        AssertRefused(words, ["optimize", "hall.g2o", .. flags.Split(' ')]);

    [Theory]
    [InlineData("CSAIL")]
    [InlineData("intel")]
    [InlineData("kitti_00")]
    [InlineData("MIT")]
    public void CleanPublicGraphsKeepEveryLoop(string name)
    {
        JsonNode result = RunJson("optimize", Repository.PublicData($"data/2d/{name}.g2o"), "--robust", "--no-plot");

        Assert.Equal(0, (int)result["rejected_loops"]!);
    }

    [Fact]
    public void TheRealFalseLoopsOfBicoccaAreSurvived()
    {
        string folder = Repository.PublicData("data/bicocca");

        RunJson("optimize", $"{folder}/B25b_0.150.g2o", "--robust", "--no-plot", "-o", "path.csv");

        JsonNode errors = RunJson(
            "evaluate", "path.csv", $"{folder}/Bicocca_2009-02-25b-GT-extended.csv",
            "--timestamps", $"{folder}/B25b_timestamps.txt", "--max-time-difference", "0.1");
        Assert.InRange((double)errors["ate"]!["rmse"]!, 0.5, 1.2);
    }
}
