using System.Globalization;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

/// <summary>The lowest costs known for the public graphs, reached with no option but γ and Ω.</summary>
public sealed class ReferenceCostTests : Sandbox
{
    [Fact]
    public void EveryCourseSettingIsReached() => Assert.All(Rows("course"), row =>
    {
        JsonNode json = Reach(row[0], row[4], row[5], "--gamma", row[1], "--omega", row[2]);
        Assert.Equal(1, (double)json["odometry_cost"]! / Number(row[3]), 1e-8);
        if (Math.Abs((double)json["cost"]! / Number(row[4]) - 1) < 1e-6)
        {
            Assert.All(
                File.ReadLines("poses.csv").Last().Split(',')[1..].Zip(row[6..9]),
                pair => Assert.Equal(Number(pair.Second), Number(pair.First), 1e-3));
        }
    });

    [Fact]
    public void EveryPublicGraphIsReachedAndAllButThreeAreProved() => Assert.Equal(
        ["3d/cubicle.g2o", "frontends/multicue_graph.g2o", "frontends/kimera_rpgo_robot_a.g2o"],
        Rows("graphs").Where(row => !(bool)Reach(row[0], row[1], row[2])["proved"]!).Select(row => row[0]));

    [Fact]
    public void TheHardestManhattanIsProvedAtItsOptimum() =>
        Assert.True((bool)Reach("2d/M3500c.g2o", "2554.8", "0", "--max-gap", "1e-6")["proved"]!);

    [Theory]
    [InlineData("2d/MIT.g2o", "gn", "file", 41.163269)]
    [InlineData("2d/M3500b.g2o", "lm", "odometry", 2054.715918)]
    public void ALocalMinimumIsNotProved(string file, string method, string init, double optimum)
    {
        Outcome outcome = Run(
            "optimize", Repository.PublicData($"data/{file}"), "--method", method, "--init", init, "--max-gap", "0.001",
            "--no-plot", "--json");

        Assert.Equal((1, ""), (outcome.Exit, outcome.Json["warnings"]!.AsArray().FirstOrDefault()?.ToString() ?? ""));
        Assert.False((bool)outcome.Json["proved"]!);
        Assert.InRange((double)outcome.Json["lower_bound"]!, 0.999 * optimum, optimum + 1e-6);
        Assert.Equal("lower_cost_found", (string)outcome.Json["gap_causes"]![0]!);
    }

    [Theory]
    [InlineData("course/MIT.txt", "1,1,1", true)]
    [InlineData("course/MIT.txt", "1,1,100", false)]
    [InlineData("course/INTEL.txt", "1,1,1", false)]
    public void OnlyABentMapGetsTheHint(string file, string omega, bool isBent) => Assert.Equal(
        isBent,
        RunJson("optimize", Repository.PublicData($"data/{file}"), "--omega", omega, "--no-plot")["hints"]!
            .ToJsonString().Contains("--omega auto", StringComparison.Ordinal));

    [Theory]
    [InlineData("gn")]
    [InlineData("lm")]
    public void TheTextbookMethodsSolveIntelFromOdometry(string method) =>
        Reach("course/INTEL.txt", "0.778585064", "0", "--method", method, "--init", "odometry");

    private static JsonNode Reach(string file, string cost, string slack, params string[] options)
    {
        JsonNode json =
            RunJson(["optimize", Repository.PublicData($"data/{file}"), "--no-plot", "-o", "poses.csv", .. options]);
        Assert.InRange((double)json["cost"]!, 0, Number(cost) * (1 + Number(slack) + 1e-6) + 1e-6);
        Assert.InRange(
            (double)json["lower_bound"]!, 0, Math.Min((double)json["cost"]!, Number(cost) * (1 + 1e-6) + 1e-6));
        return json;
    }

    private static string[][] Rows(string table) =>
        [.. File.ReadLines(Repository.Evidence($"reference/{table}.tsv")).Skip(1).Select(line => line.Split('\t'))];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
