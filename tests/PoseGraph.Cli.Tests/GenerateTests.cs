using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

public class GenerateTests : Sandbox
{
    [Fact]
    public void TheSamplesAreWhatTheirReadmeSaysMadeThem()
    {
        foreach (string line in File.ReadLines(Repository.File("data/README.md")))
        {
            if (line.StartsWith("$ posegraph generate", StringComparison.Ordinal))
            {
                RunJson(line.Split(' ')[2..]);
            }
        }

        Assert.Equal(5, Files.Length);
        Assert.All(Files, file => Assert.Equal(File.ReadAllText(Repository.File(file)), File.ReadAllText(file)));
    }

    [Fact]
    public void BothFormatsHoldTheSameEdges()
    {
        JsonNode result = RunJson("generate", "--poses", "400");

        Assert.Equal(["building.g2o", "building.truth.csv", "building.txt"], Files);
        Assert.Equal(Edges("building.txt", "EDGE_"), Edges("building.g2o", "EDGE_"));
        Assert.Equal(399, Edges("building.txt", "EDGE_ODO").Length);
        Assert.Equal((int)result["loops"]!, Edges("building.txt", "EDGE_LOOP").Length);
    }

    [Fact]
    public void TheSeedDecidesEverything()
    {
        string Graph(string seed) => Run("generate", "--poses", "50", "--seed", seed, "-o", "-").Output;

        Assert.StartsWith("VERTEX_SE2 0 0 0 0\n", Graph("4"), StringComparison.Ordinal);
        Assert.Equal(Graph("4"), Graph("4"));
        Assert.NotEqual(Graph("4"), Graph("5"));
    }

    [Fact]
    public void FalseLoopsAreListedAndChangeNothingElse()
    {
        RunJson("generate", "--poses", "400", "-o", "clean.txt");
        RunJson("generate", "--poses", "400", "-o", "runs/spoilt.txt", "--false-loops", "7");

        Assert.Equal(
            File.ReadLines("runs/spoilt.false-loops.csv").Skip(1),
            Edges("runs/spoilt.txt", "EDGE_").Except(Edges("clean.txt", "EDGE_"))
                .Select(edge => string.Join(',', edge.Split(' ')[..2])));
        Assert.Equal(7, File.ReadAllLines("runs/spoilt.txt").Length - File.ReadAllLines("clean.txt").Length);
        Assert.Equal(File.ReadAllText("clean.truth.csv"), File.ReadAllText("runs/spoilt.truth.csv"));
    }

    [Theory]
    [InlineData("building", "1e-8,1e-8,1e-8")]
    [InlineData("garage", "1e-8,1e-8,1e-8,1e-8,1e-8,1e-8")]
    public void WithoutNoiseTheOdometryIsTheTruth(string world, string sigma)
    {
        RunJson("generate", $"--world={world}", "--poses=200", $"--sigma={sigma}", "--truth=truth.tum", "--plot=a.svg");

        Assert.InRange(
            (double)RunJson("evaluate", $"{world}.g2o", "truth.tum", "--align", "none")["ate"]!["max"]!, 1e-9, 1e-4);
    }

    [Theory]
    [InlineData("cannot hold a 3D world", "--world", "garage", "-o", "garage.txt")]
    [InlineData("must be 6 numbers", "--world", "garage", "--sigma", "1,1,1")]
    [InlineData("must be from", "--sigma", "0.1,0,0.1")]
    [InlineData("must be from", "--sigma-loop", "0.1,0.1,30")]
    [InlineData("from 0 to 1", "--loop-rate", "2")]
    [InlineData("--poses must be", "--poses", "1")]
    [InlineData("names no format", "-o", "graph.csv")]
    [InlineData("fewer false loops", "--poses", "5", "--false-loops", "3")]
    public void BadOptionsAreRefused(string message, params string[] options) =>
        AssertRefused(message, ["generate", .. options]);

    /// <summary>The ids and the measurement of each line with a tag.</summary>
    private static string[] Edges(string file, string tag) =>
    [
        .. File.ReadLines(file).Where(line => line.StartsWith(tag, StringComparison.Ordinal))
            .Select(line => string.Join(' ', line.Split(' ')[1..6])),
    ];
}
