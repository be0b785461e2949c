using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

/// <summary>What <c>optimize</c> and <c>sweep</c> say of the proof.</summary>
public sealed class ProofTests : Sandbox
{
    private static readonly string Building = Repository.File("data/building.txt");

    [Fact]
    public void AnAnswerIsProvedWithNoOption()
    {
        JsonNode json = RunJson("optimize", Building, "--no-plot", "--max-gap", "1e-6");

        Assert.True((bool)json["proved"]!);
        Assert.InRange((double)json["lower_bound"]! / (double)json["cost"]!, 1 - 1e-6, 1);
        Assert.Empty(json["gap_causes"]!.AsArray());
        Assert.Contains("\nproved optimal: no solution costs less than", Run("optimize", Building, "--no-plot").Output);
    }

    [Fact]
    public void AStiffPriorFarFromTheOriginExcusesNoOtherCost()
    {
        File.WriteAllText(
            "far.g2o",
            "VERTEX_SE2 0 500000 5000000 0\nVERTEX_SE2 1 500003 5000000 0\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n"
                + "EDGE_PRIOR_SE2 0 500000 5000000 0 1e15 0 0 1e15 0 1e15\n");
        JsonNode start =
            Run("optimize", "far.g2o", "--init", "file", "--max-iterations", "0", "--no-plot", "--json").Json;

        Assert.Equal(4, (double)start["cost"]!, 1e-6);
        Assert.False((bool)start["proved"]!);
        Assert.True((bool)RunJson("optimize", "far.g2o", "--no-plot")["proved"]!);
    }

    [Fact]
    public void SavedPosesAreProvedWithoutAStep()
    {
        RunJson("optimize", Repository.File("data/building.g2o"), "-o", "solved.g2o", "--no-plot");
        Outcome again = Run("optimize", "solved.g2o", "--init", "file", "--max-iterations", "0", "--no-plot", "--json");
        Assert.True((bool)again.Json["proved"]!);
    }

    [Fact]
    public void WithoutAProofTheAnswerIsTheSameAndNothingIsClaimed()
    {
        JsonNode json = RunJson("optimize", Building, "--no-plot", "--no-proof");

        Assert.Equal((double)RunJson("optimize", Building, "--no-plot")["cost"]!, (double)json["cost"]!);
        Assert.Equal((null, null, false), (json["lower_bound"], json["gap"], (bool)json["proved"]!));
        Assert.DoesNotContain("proved", Run("optimize", Building, "--no-plot", "--no-proof").Output);
        AssertRefused("contradict", "optimize", Building, "--no-proof", "--max-gap", "0.1");
    }

    [Fact]
    public void AFactorThatCannotTakePartIsNamedAndIsNoWarning()
    {
        File.WriteAllText("bearings.txt", SampleGraphs.Bearings);
        Outcome plain = Run("optimize", "bearings.txt", "--no-plot", "--strict");

        Assert.Equal(0, plain.Exit);
        Assert.Contains("not proved optimal: the proof does not cover bearing and range measurements", plain.Output);
        Assert.Equal(1, Run("optimize", "bearings.txt", "--no-plot", "--max-gap", "1").Exit);
    }

    [Fact]
    public void ARobustSolveProvesTheKeptEdges()
    {
        Run("generate", "--poses", "400", "--false-loops", "10", "-o", "spoiled.g2o");
        JsonNode json = RunJson("optimize", "spoiled.g2o", "--robust", "--no-plot");

        Assert.Equal((10, true), ((int)json["rejected_loops"]!, (bool)json["proved"]!));
    }

    [Fact]
    public void EveryRunOfASweepHasItsProof()
    {
        Assert.Equal(
            0, Run("sweep", Building, "--gamma", "1,10", "--no-plot", "--max-gap", "1e-6", "--out-dir", ".").Exit);
        string[][] rows = [.. File.ReadLines("sweep.csv").Select(line => line.Split(',')[^4..])];

        Assert.Equal(["lower_bound", "gap", "proved", "gap_causes"], rows[0]);
        Assert.Equal(["true", "true"], rows[1..].Select(row => row[2]));
        Assert.Equal(1, Run("sweep", Building, "--no-plot", "--max-gap", "0").Exit);
    }
}
