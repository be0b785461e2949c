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
    public void EveryPublicGraphIsReached() => Assert.All(Rows("graphs"), row => Reach(row[0], row[1], row[2]));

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
        return json;
    }

    private static string[][] Rows(string table) =>
        [.. File.ReadLines(Repository.PublicData($"reference/{table}.tsv")).Skip(1).Select(line => line.Split('\t'))];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
