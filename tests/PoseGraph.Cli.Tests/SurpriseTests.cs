using System.Text.Json.Nodes;
using static PoseGraph.Testing.SampleGraphs;

namespace PoseGraph.Cli.Tests;

/// <summary>Results that would surprise a user later are refused or announced at once.</summary>
public class SurpriseTests : Sandbox
{
    [Fact]
    public void AHugeNumberInATableIsRefusedWithItsLine()
    {
        File.WriteAllText("wheels.csv", "time,left,right\n0,0,0\n1,1e308,-1e308\n2,1,1\n");
        AssertRefused("wheels.csv:3", "odometry", "wheels.csv", "--tick-length", "1", "--track", "0.2");
        File.WriteAllText("path.csv", "x,y,theta\n0,0,0\n1,0,0\n1e308,0,0\n");
        AssertRefused("path.csv:4", "evaluate", "path.csv", "path.csv");
        AssertRefused("--start", "odometry", Repository.File("data/table/wheels.csv"), "--start", "1e308,0,0");
    }

    [Fact]
    public void AResultThatOverflowsIsNotSaved()
    {
        File.WriteAllText("in.g2o", $"EDGE_SE2 0 1 1 0 0 {Unit2}\nEDGE_SE2 0 2 1 0 0 1e40 0 0 1 0 1\n");
        AssertRefused("out.g2o: a result is NaN or infinite", "convert", "in.g2o", "out.g2o", "--gamma", "1e300");
    }

    [Fact]
    public void GenerateSaysWhenItOverwritesAnotherFile()
    {
        string[] command = ["generate", "--poses", "50", "-o", "mine.g2o", "--strict"];
        File.WriteAllText("mine.g2o", "my own graph");
        Assert.Contains("mine.g2o: a different file", (string)Assert.Single(RunJson(command)["warnings"]!.AsArray())!);
        Assert.Empty(RunJson(command)["warnings"]!.AsArray());
        Assert.Contains("mine.truth.csv: a different file", Run([.. command, "--seed", "2"]).Error);
    }

    [Theory]
    [InlineData("name,gamma\nsum,1\nstrong,4\nTotal,5\n")]
    [InlineData("gamma\n1\n4\nTOTAL:\n")]
    [InlineData("name;gamma\na;1\nb;4\n\nSomme;5\nMoyenne;2,5\n")]
    public void ATotalIsNoSetting(string table)
    {
        File.WriteAllText("settings.csv", table);
        File.WriteAllText("in.txt", "EDGE_ODO 0 1 1 0 0\nEDGE_ODO 1 2 1 0 0\nEDGE_LOOP 0 2 2.1 0 0\n");
        JsonNode result = RunJson("sweep", "in.txt", "--settings", "settings.csv", "--no-plot");
        Assert.Contains("labelled as a total", (string)Assert.Single(result["warnings"]!.AsArray())!);
        Assert.Equal(3, File.ReadAllLines("sweep.csv").Length);
    }

    [Fact]
    public void IdsThatG2oCannotLoadAreAnnouncedAndCanBeReplaced()
    {
        File.WriteAllLines(
            "in.g2o",
            [
                $"EDGE_SE2 7 2147483648 1 0 0 {Unit2}", "EDGE_SE2_XY 7 9000000000 2 0 1 0 1",
                $"EDGE_SE2_SWITCHABLE 7 2147483648 8000000000 2 0 0 {Unit2}", "EDGE_SWITCH_PRIOR 8000000000 1 1",
            ]);
        JsonNode saved = RunJson("optimize", "in.g2o", "-o", "large.g2o", "--no-plot", "--strict");
        Assert.Contains("--renumber", (string)Assert.Single(saved["warnings"]!.AsArray())!);
        Assert.Empty(RunJson("convert", "large.g2o", "small.g2o", "--renumber")["warnings"]!.AsArray());
        Assert.Contains("EDGE_SE2_SWITCHABLE 0 1 3 2 0 0", File.ReadAllText("small.g2o"));
        Assert.Contains("EDGE_SE2_XY 0 2 2 0", File.ReadAllText("small.g2o"));
        Assert.Equal((double)saved["cost"]!, (double)RunJson("optimize", "small.g2o", "--no-plot")["cost"]!, 1e-9);
    }
}
