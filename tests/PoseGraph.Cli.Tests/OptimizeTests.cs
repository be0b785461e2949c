using System.Globalization;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

public sealed class OptimizeTests : Sandbox
{
    /// <summary>Two steps of 1 along x, and a loop closure that says 2.6.</summary>
    private const string Line = "EDGE_ODO 0 1 1 0 0\nEDGE_ODO 1 2 1 0 0\nEDGE_LOOP 0 2 2.6 0 0\n";

    public OptimizeTests() => File.WriteAllText("line.txt", Line);

    [Theory]
    [InlineData(1, "-o", "saved.g2o")]
    [InlineData(0, "-o", "saved.g2o", "--drop-rejected")]
    [InlineData(0, "-o", "saved.tum")]
    public void SavingRejectedLoopsGetsAHint(int hints, params string[] options)
    {
        RunJson("generate", "--poses", "200", "--loop-rate", "1", "--false-loops", "3", "-o", "front.g2o");
        JsonNode json = RunJson(["optimize", "front.g2o", "--robust", "--no-plot", .. options]);
        Assert.Equal(hints, json["hints"]!.AsArray().Count);
    }

    [Theory]
    [InlineData("0", false)]
    [InlineData("10", true)]
    public void FalseLoopsInAPlainSolveGetAHint(string falseLoops, bool isHinted)
    {
        RunJson("generate", "--poses", "300", "--loop-rate", "1", "--false-loops", falseLoops, "-o", "front.g2o");
        string advice = Run("optimize", "front.g2o", "--no-plot").Error;
        Assert.Equal(isHinted, advice.Contains("`posegraph check front.g2o`", StringComparison.Ordinal));
    }

    [Fact]
    public void ARefusedGraphDoesNotEndTheBatch()
    {
        File.WriteAllText("broken.txt", "EDGE_ODO 0 1 1\n");
        Outcome outcome = Run("optimize", "broken.txt", "absent.txt", "line.txt", "--json", "--no-plot");
        Assert.Equal((2, "line.txt"), (outcome.Exit, (string)outcome.Json["file"]!));
        Assert.Matches("^error: broken.txt:1: .*\nerror: absent.txt: .*\n$", outcome.Error);
        Assert.Equal(["broken.txt", "line.poses.csv", "line.txt"], Files);
    }

    [Fact]
    public void PriorsNearThePathAreDrawn()
    {
        File.WriteAllText(
            "gps.g2o",
            "EDGE_SE2 0 1 10 0 0 1 0 0 1 0 1\nEDGE_PRIOR_SE2_XY 0 448000 5411000 1 0 1\n"
            + "EDGE_PRIOR_SE2_XY 1 448011 5411000 1 0 1\nEDGE_PRIOR_SE2 1 0 0 0 1e-20 0 0 1e-20 0 1\n");
        RunJson("optimize", "gps.g2o", "--plot", "gps.svg");
        string picture = File.ReadAllText("gps.svg");
        Assert.All(
            [">prior<", "3 priors", ">448010<"], words => Assert.Contains(words, picture, StringComparison.Ordinal));
    }

    [Fact]
    public void WithNoOptionsItWritesPosesAPictureAndAShortSummary()
    {
        Outcome outcome = Run("optimize", "line.txt");
        Assert.Equal((0, ""), (outcome.Exit, outcome.Error));
        Assert.Equal(["line.png", "line.poses.csv", "line.txt"], Files);
        Assert.Equal("id,x,y,theta", File.ReadLines("line.poses.csv").First());
        Assert.Equal(2.4, X("line.poses.csv", 2), 1e-9);
        Assert.Equal(5, outcome.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
        Assert.Contains("cost 0.36 from odometry, 0.12 optimized", outcome.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void JsonHasThePromisedKeys()
    {
        JsonNode json = Solve("--gamma", "2", "--omega", "3,3,5");
        Assert.Equal("[3,3,1,0,0]", Pick("poses", "edges", "loops", "landmarks", "rejected_loops"));
        Assert.Equal(
            """[2,[3,0,0,3,0,5],true,["0"],[],[]]""",
            Pick("gamma", "omega", "converged", "fixed", "warnings", "hints"));
        Assert.Equal(6 * 0.36, (double)json["odometry_cost"]!, 1e-9);
        Assert.Equal(3 * 0.36 / 2.5, (double)json["cost"]!, 1e-9);
        Assert.Equal(["read", "solve", "write", "total"], json["seconds"]!.AsObject().Select(pair => pair.Key));
        Assert.StartsWith("small_", (string)json["stop_reason"]!, StringComparison.Ordinal);

        string Pick(params string[] keys) =>
            new JsonArray([.. keys.Select(key => json[key]!.DeepClone())]).ToJsonString();
    }

    [Theory]
    [InlineData("--sigma 0.5,1,1", 4, 4)]
    [InlineData("--omega-loop 5,1,1", 1, 5)]
    [InlineData("--omega 2,1,1 --omega-loop 5,1,1 --gamma 3", 2, 15)]
    public void WeightsActAsSprings(string options, double odometry, double loop) =>
        Assert.Equal(0.36 / (2 / odometry + 1 / loop), (double)Solve(options.Split(' '))["cost"]!, 1e-9);

    [Fact]
    public void TheFrameDecidesWhichWeightMeetsAnError()
    {
        // After a quarter turn the two edges disagree by 1 along the map's y, which is the measured pose's x.
        File.WriteAllText("line.txt", $"EDGE_ODO 0 1 0 1 {Math.PI / 2:R}\nEDGE_LOOP 0 1 0 2 {Math.PI / 2:R}\n");
        Assert.Equal(8 / 2.0, (double)Solve("--omega", "2,8,1")["cost"]!, 1e-9);
        Assert.Equal(2 / 2.0, (double)Solve("--omega", "2,8,1", "--frame", "local")["cost"]!, 1e-9);
    }

    [Fact]
    public void GammaZeroGivesTheOdometry()
    {
        Assert.Equal(0, (double)Solve("--gamma", "0", "--odometry", "odometry.csv")["cost"]!, 1e-12);
        Assert.Equal(
            [2, 2],
            new[] { X("line.poses.csv", 2), X("odometry.csv", 2) },
            (one, other) => Math.Abs(one - other) < 1e-9);
    }

    [Fact]
    public void AHeldPoseStaysWhereOdometryOrTheStartPutsIt()
    {
        Assert.Equal("""["2"]""", Solve("--hold", "2")["fixed"]!.ToJsonString());
        Assert.Equal(-0.4, X("line.poses.csv", 0), 1e-9);
        File.WriteAllText("start.csv", "id,x,y,theta\n0,5,0,0\n1,6,0,0\n2,8,0,0\n");
        Assert.Equal(0.5 + 0.16, (double)Solve("--start", "start.csv", "--hold", "0", "--hold", "2")["cost"]!, 1e-9);
        Assert.Equal(6.5, X("line.poses.csv", 1), 1e-9);
    }

    [Fact]
    public void AStartIsMovedOntoTheHeldPoseAndAMissedLimitStillWrites()
    {
        File.WriteAllText(
            "start.csv", $"id,x,y,theta\n0,5,5,{Math.PI / 2:R}\n1,5,6,{Math.PI / 2:R}\n2,5,8,{Math.PI / 2:R}\n");
        Outcome outcome =
            Run("optimize", "line.txt", "--no-plot", "--start", "start.csv", "--max-iterations", "0", "--json");
        Assert.Equal((1, "max_iterations"), (outcome.Exit, (string)outcome.Json["stop_reason"]!));
        Assert.Equal(1.16, (double)outcome.Json["cost"]!, 1e-9);
        Assert.Equal(3, X("line.poses.csv", 2), 1e-9);
    }

    [Theory]
    [InlineData("0.119", 1)]
    [InlineData("0.121", 0)]
    public void MaxCostGates(string limit, int exit)
    {
        Assert.Equal(exit, Run("optimize", "line.txt", "--no-plot", "--max-cost", limit).Exit);
        Assert.Contains("line.poses.csv", Files);
    }

    [Fact]
    public void EdgesAreListedWorstFirst()
    {
        Solve("--gamma", "0.5", "--edges", "edges.csv");
        string[] rows = File.ReadAllLines("edges.csv");
        Assert.Equal(("line,from,to,kind,cost,weight", 4), (rows[0], rows.Length));
        Assert.Equal(["3", "0", "2", "loop"], rows[1].Split(',')[..4]);
        Assert.Equal(0.5 * 0.3 * 0.3, double.Parse(rows[1].Split(',')[4], CultureInfo.InvariantCulture), 1e-9);
    }

    [Fact]
    public void SeveralGraphsGiveALineEachUnlessTheirOutputsCollide()
    {
        Directory.CreateDirectory("other");
        File.WriteAllText("other/line.txt", Line);
        File.WriteAllText("copy.txt", Line);
        AssertRefused("same names", "optimize", "line.txt", "other/line.txt");
        AssertRefused("share one output", "optimize", "line.txt", "copy.txt", "-o", "both.csv");
        Outcome outcome = Run("optimize", "line.txt", "copy.txt", "--json", "--no-plot", "--out-dir", "out");
        string[] lines = outcome.Output.TrimEnd().Split('\n');
        Assert.Equal(["line.txt", "copy.txt"], lines.Select(line => (string)JsonNode.Parse(line)!["file"]!));
        Assert.Equal(
            ["out/copy.poses.csv", "out/line.poses.csv"],
            Files.Where(file => file.StartsWith("out/", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("0 or more", "--gamma", "-1")]
    [InlineData("0 or more", "--gamma", "NaN")]
    [InlineData("not positive definite", "--omega", "1,1,0")]
    [InlineData("not positive definite", "--omega", "1,2,0,1,0,1")]
    [InlineData("not positive definite", "--omega-loop", "1,-1,1")]
    [InlineData("Ω has 2 numbers", "--omega", "1,1")]
    [InlineData("with commas", "--omega", "big")]
    [InlineData("above 0", "--sigma", "1,0,1")]
    [InlineData("3 numbers", "--sigma", "1,9,9,1,9,1")]
    [InlineData("drop one", "--sigma", "1,1,1", "--omega", "1,1,1")]
    [InlineData("no pose 7", "--hold", "7")]
    [InlineData("no vertices", "--init", "file")]
    [InlineData("overflows", "--gamma", "1e308", "--omega", "1e50,1e50,1e50")]
    public void BadOptionsAreRefusedAndNothingIsWritten(string words, params string[] options) =>
        AssertRefused(words, ["optimize", "line.txt", .. options]);

    private static JsonNode Solve(params string[] options) =>
        RunJson(["optimize", "line.txt", "--no-plot", .. options]);

    private static double X(string file, int row) =>
        double.Parse(File.ReadLines(file).ElementAt(1 + row).Split(',')[1], CultureInfo.InvariantCulture);
}
