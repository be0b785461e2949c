using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static PoseGraph.Testing.SampleGraphs;

namespace PoseGraph.Cli.Tests;

/// <summary>What holds for the optimum of every kind of graph file.</summary>
public class GraphFileTests : Sandbox
{
    private static readonly string[] DataFiles = ["building.txt", "building.g2o", "garage.g2o"];

    public static TheoryData<int> Samples => [.. Enumerable.Range(0, All.Length + DataFiles.Length)];

    [Theory]
    [MemberData(nameof(Samples))]
    public void LineOrderLabelsAndLineEndsKeepTheOptimum(int sample)
    {
        string text = TextOf(sample);
        (double cost, double[] poses) = Solve(text);
        var random = new Random(sample);
        for (int trial = 0; trial < 6; trial++)
        {
            ulong scale = (ulong)random.Next(1, 1000), shift = trial % 2 == 0 ? 7 : (ulong)random.NextInt64();
            string[] lines = [.. Lines(text).Select(line => Relabel(line, id => id * scale + shift))];
            random.Shuffle(lines);
            (double otherCost, double[] otherPoses) =
                Solve(string.Join((trial % 3) switch { 0 => "\n", 1 => "\r\n", _ => "\r" }, lines));
            Assert.Equal(cost, otherCost, 1e-6 * cost);
            Assert.Equal(poses, otherPoses, (first, second) => Math.Abs(first - second) < 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void ASavedGraphReloadsAtItsCostWithNoOptions(int sample)
    {
        File.WriteAllText("in.txt", TextOf(sample));
        double cost = (double)RunJson("optimize", "in.txt", "--gamma", "3", "-o", "saved.g2o", "--no-plot")["cost"]!;
        JsonNode reloaded =
            Run("optimize", "saved.g2o", "--init", "file", "--max-iterations", "0", "--no-plot", "--json").Json;
        Assert.Equal(cost, (double)reloaded["cost"]!, 1e-10 * cost);
        Assert.Empty(reloaded["warnings"]!.AsArray());
    }

    [Theory]
    [InlineData("cases")]
    [InlineData("cases/records")]
    public void ThePublicCasesBehaveAsExpected(string folder) => Assert.All(
        File.ReadLines(Repository.Evidence($"{folder}/expected.tsv")).Skip(1).Select(line => line.Split('\t')),
        row =>
        {
            File.Delete("poses.csv");
            string[] before = Files;
            Outcome outcome = Run(
                "optimize", Repository.Evidence($"{folder}/{row[0]}"), "-o", "poses.csv", "--no-plot", "--json");
            Assert.Equal(row[1] == "refuse" ? 2 : 0, outcome.Exit);
            string message = outcome.Error.Replace(Repository.Evidence($"{folder}/{row[0]}"), "");
            Assert.All(row[4].Split(' '), word => Assert.Contains(word, message, StringComparison.OrdinalIgnoreCase));
            if (row[1] == "refuse")
            {
                Assert.Equal(before, Files);
                return;
            }

            Assert.Equal(row[1] == "warn", outcome.Json["warnings"]!.AsArray().Count > 0);
            Assert.Equal(Parse(row[2]), (double)outcome.Json["cost"]!, 1e-6);
            string[] poses = row[3].Split(';', StringSplitOptions.RemoveEmptyEntries);
            foreach (string[] pose in poses.Select(pose => pose.Split('=')))
            {
                SavedPoses.AssertHas("poses.csv", pose[0], [.. pose[1].Split(',').Select(Parse)]);
            }
        });

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    private static string TextOf(int sample) => sample < All.Length
        ? All[sample]
        : File.ReadAllText(Repository.File($"data/{DataFiles[sample - All.Length]}"));

    /// <summary>Changes every id of a line. Offsets are renamed too, which does no harm.</summary>
    private static string Relabel(string line, Func<ulong, ulong> label)
    {
        string[] fields = line.Split(' ');
        int ids = fields[0] == "ROBOTLASER1" ? 0
            : fields[0].EndsWith("SWITCHABLE", StringComparison.Ordinal) ? 3
            : Regex.IsMatch(fields[0], "^(VERTEX|PARAMS|FIX|EDGE_PRIOR|EDGE_SWITCH_PRIOR|EDGE_SE3_PRIORXYZ)") ? 1
            : 2;
        return string.Join(' ', fields.Select((field, index) =>
            index > 0 && index <= ids ? $"{label(ulong.Parse(field, CultureInfo.InvariantCulture))}" : field));
    }

    private static (double Cost, double[] Poses) Solve(string text)
    {
        File.WriteAllText("in.txt", text);
        double cost = (double)RunJson("optimize", "in.txt", "-o", "poses.kitti", "--no-plot")["cost"]!;
        return (cost, [.. File.ReadLines("poses.kitti").SelectMany(line => line.Split(' ')).Select(Parse)]);
    }
}
