using System.Globalization;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

/// <summary>Each family of records goes through the commands that take a graph.</summary>
public class RecordTests : Sandbox
{
    public static TheoryData<string> Samples => [.. Costs.Keys];

    private static Dictionary<string, double> Costs => File.ReadLines(Sample("costs.tsv")).Skip(1)
        .Select(line => line.Split('\t'))
        .ToDictionary(row => row[0], row => double.Parse(row[1], CultureInfo.InvariantCulture));

    [Theory]
    [MemberData(nameof(Samples))]
    public void TheCostIsTheOraclesAndSurvivesSaving(string name)
    {
        RunJson("convert", Sample(name), "saved.g2o", "--strict");
        Assert.Equal(1, CostAtVertices(Sample(name)) / Costs[name], 1e-6);
        Assert.Equal(1, CostAtVertices("saved.g2o") / Costs[name], 1e-6);
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void TheReleasedSampleStillHasTheOraclesCost(string name)
    {
        string saved = Repository.File($"tests/PoseGraph.Cli.Tests/Saved/0.2.0/{Path.ChangeExtension(name, "g2o")}");
        Assert.Equal(1, CostAtVertices(saved) / Costs[name], 1e-6);
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void EdgesAloneSoonReachTheOptimumThatTheTruthLeadsTo(string name)
    {
        double best = (double)RunJson("optimize", Sample(name), "--init", "file", "--no-plot")["cost"]!;
        File.WriteAllLines("edges.g2o", File.ReadLines(Sample(name)).Where(line => line[0] != 'V'));
        JsonNode result = RunJson("optimize", "edges.g2o", "--no-plot", "--dialect", "toro", "--strict");
        Assert.Equal(1, (double)result["cost"]! / best, 1e-6);

        // The first start must do it alone, without the search's further ones.
        result = RunJson("optimize", "edges.g2o", "--no-plot", "--dialect", "toro", "--init", "chordal");
        Assert.Equal(1, (double)result["cost"]! / best, 1e-6);
        Assert.InRange((int)result["iterations"]!, 1, 40);
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void CovariancesPicturesAndChecksWork(string name)
    {
        RunJson("optimize", Sample(name), "--covariances", "covariances.csv", "--plot", "map.svg");
        Assert.Equal(25, File.ReadAllLines("covariances.csv").Length);
        Assert.DoesNotContain("NaN", File.ReadAllText("covariances.csv") + File.ReadAllText("map.svg"));
        Assert.DoesNotContain(
            Run("check", Sample(name), "--json").Json["findings"]!.AsArray(),
            finding => (string)finding!["severity"]! == "error" || (string)finding["kind"]! == "false_loops");
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void AFalseLoopIsRejected(string name)
    {
        string[] lines = File.ReadAllLines(Sample(name));
        string[] step = lines.First(line => line[0] == 'E').Split(' ');
        File.WriteAllLines("in.g2o", [.. lines, string.Join(' ', [step[0], "2", "19", .. step[3..]])]);
        JsonNode result = RunJson("optimize", "in.g2o", "--robust", "--no-plot");
        Assert.Equal(1, (int)result["rejected_loops"]!);
        Assert.InRange((double)result["cost"]!, 0, Costs[name]);
    }

    [Theory]
    [InlineData("manhattanOlson3500.txt", 6532.745)]
    [InlineData("sphere400.txt", 2396.185)]
    [InlineData("victoriaPark.txt", 6183.933)]
    public void IsamsGraphsReachTheirOptima(string name, double cost) => Assert.Equal(
        cost, (double)RunJson("optimize", Repository.PublicData($"data/isam/{name}"), "--no-plot")["cost"]!, 1e-3);

    private static string Sample(string name) => Repository.File($"tests/Shared/Records/{name}");

    private static double CostAtVertices(string path) =>
        (double)Run("optimize", path, "--init", "file", "--max-iterations", "0", "--no-plot", "--json").Json["cost"]!;
}
