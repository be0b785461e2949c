using System.Globalization;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

public class CheckTests : Sandbox
{
    [Theory]
    [InlineData("building")]
    [InlineData("garage")]
    public void ACleanGraphGetsOnlyItsWorstEdges(string world)
    {
        Generate("--world", world);

        Assert.Equal(["worst_edges"], RunJson("check", "clean.g2o")["findings"]!.AsArray().Select(KindOf));
        Assert.Equal(["clean.g2o", "clean.truth.csv"], Files);
    }

    [Theory]
    [InlineData("building", "reversed_loops")]
    [InlineData("building", "negated_loops")]
    [InlineData("building", "degrees_for_radians")]
    [InlineData("building", "covariance_for_information")]
    [InlineData("building", "degrees_for_radians covariance_for_information")]
    [InlineData("building", "reversed_loops covariance_for_information")]
    [InlineData("garage", "reversed_loops")]
    [InlineData("garage", "negated_loops")]
    [InlineData("garage", "covariance_for_information")]
    public void EachMistakeIsFoundAloneAndItsFixRestoresTheOptimum(string world, string mistakes)
    {
        Generate("--world", world);
        Spoil(fields => Array.ForEach(mistakes.Split(' '), mistake => Make(mistake, fields)));

        Assert.Equal(mistakes.Split(' '), Faults("bad.g2o", "--fix", "fixed.g2o").Select(KindOf));
        Assert.Equal(1, CostOf("fixed.g2o") / CostOf("clean.g2o"), 1e-4);
        Assert.Empty(Faults("fixed.g2o"));
    }

    [Fact]
    public void FalseLoopsNeitherHideAMistakeNorStayInTheFix()
    {
        Generate("--false-loops", "30");
        Spoil(fields => Make("reversed_loops", fields));

        JsonNode[] faults = Faults("bad.g2o", "--fix", "fixed.g2o");

        Assert.Equal(["reversed_loops", "false_loops"], faults.Select(KindOf));
        Assert.Equal(30, faults[1]["lines"]!.AsArray().Count);
        Generate();
        Assert.Equal(CostOf("clean.g2o"), CostOf("fixed.g2o"), 1e-6);
    }

    [Fact]
    public void AFewLoopsWrittenBackwardAreTurnedAndNotDeleted()
    {
        Generate();
        Spoil(fields => Make(fields[2][^1] == '7' ? "reversed_loops" : "", fields));

        Assert.Equal(["reversed_loops"], Faults("bad.g2o", "--fix", "fixed.g2o").Select(KindOf));
        Assert.Equal(1, CostOf("fixed.g2o") / CostOf("clean.g2o"), 0.05);
    }

    [Fact]
    public void AWrongTurnOfTheOdometryIsBlamedAndNotTheLoopsAcrossIt()
    {
        RunJson("generate", "-o", "clean.g2o");
        Spoil(fields => fields[5] = fields is [_, "500", "501", ..] ? "1.2" : fields[5]);

        JsonNode fault = Assert.Single(Faults("bad.g2o"));

        Assert.Equal("false_odometry", KindOf(fault));
        Assert.Contains(" 500 501 ", File.ReadLines("bad.g2o").ElementAt((int)fault["lines"]![0]! - 1));
    }

    [Fact]
    public void ABadPriorIsFoundAndDeletedByTheFix()
    {
        File.WriteAllLines("bad.g2o", Enumerable.Range(0, 20).SelectMany(pose => (string[])
        [
            $"EDGE_SE2 {pose} {pose + 1} 1 0 0 100 0 0 100 0 400",
            $"EDGE_PRIOR_SE2_XY {pose} {pose + 0.3 * Math.Sin(7 * pose)} "
                + $"{(pose == 6 ? 20 : 0.3 * Math.Cos(5 * pose))} 16 0 16",
        ]));

        JsonNode fault = Assert.Single(Faults("bad.g2o", "--fix", "fixed.g2o"));

        Assert.Equal(("false_priors", "[14]"), (KindOf(fault), fault["lines"]!.ToJsonString()));
        Assert.Empty(Faults("fixed.g2o"));
    }

    /// <summary>Weights this loose let one loop curl twelve metres of a straight path into a ring.</summary>
    [Fact]
    public void AFoldIsFoundThoughEveryEdgeFits()
    {
        const string Weights = "2.5 0 0 2.5 0 2.5";
        File.WriteAllLines(
            "bad.g2o",
            Enumerable.Range(0, 40).Select(pose => $"EDGE_SE2 {pose} {pose + 1} 1 0 {0.02 * Math.Sin(pose)} {Weights}")
                .Append($"EDGE_SE2 10 22 1 0 3 {Weights}"));

        JsonNode fault = Assert.Single(Faults("bad.g2o"));

        Assert.Equal(("folded_map", "[41]"), (KindOf(fault), fault["lines"]!.ToJsonString()));
        Assert.Matches(@"from pose 1\d to (1\d|2[0-2]) by", (string)fault["message"]!);
    }

    [Fact]
    public void TheFoldsOfARealFrontEndAreFound() => Assert.Equal(
        ["folded_map"], Faults(Repository.PublicData("data/frontends/kimera_rpgo_robot_a.g2o")).Select(KindOf));

    /// <summary>The proof does not cover bearings.</summary>
    [Theory]
    [InlineData("", false)]
    [InlineData("BR 0 900 0.5 2 0.1 0.1", true)]
    public void WithoutAProofTheSearchIsDoubtedBeforeAnEdge(string sighting, bool isDoubted)
    {
        Generate("--false-loops", "3");
        File.AppendAllLines("clean.g2o", [sighting]);

        JsonArray findings = Run("check", "clean.g2o", "--json").Json["findings"]!.AsArray();

        Assert.Equal("false_loops", KindOf(findings[0]));
        Assert.Equal(isDoubted, findings.Select(KindOf).Contains("unproved"));
        Assert.Equal(
            isDoubted, ((string)findings[0]!["message"]!).Contains("the search may be", StringComparison.Ordinal));
    }

    [Fact]
    public void AnIgnoredKindNeitherFailsNorIsFixed()
    {
        Generate("--false-loops", "3");

        JsonNode result = RunJson("check", "clean.g2o", "--ignore", "false_loops", "--fix", "same.g2o");

        Assert.True((bool)result["findings"]![0]!["ignored"]!);
        Assert.Equal((int)result["loops"]!, (int)RunJson("convert", "same.g2o", "same.csv")["loops"]!);
    }

    [Theory]
    [InlineData("1e5,1e5,4e5", "tight_weights")]
    [InlineData("1,1,4", "loose_weights")]
    public void WeightsThatTheResidualsContradictAreFound(string omega, string kind)
    {
        Generate();
        RunJson("convert", "clean.g2o", "bad.g2o", "--omega", omega);

        Assert.Equal([kind], Faults("bad.g2o").Select(KindOf));
    }

    [Theory]
    [InlineData("EDGE_ODO 0 1 1 0 0\nEDGE_ODO 5 6 1 0 0", "unconnected_parts", 2)]
    [InlineData("EDGE_ODO 0 1 1 0 0\nEDGE_ODO 2 3 1 0 0\nEDGE_LOOP 0 3 3 0 0", "odometry_gap", 2)]
    [InlineData("EDGE_ODO 0 1 1 0 90\nEDGE_ODO 1 2 1 0 0", "degrees_for_radians", 0)]
    [InlineData("EDGE_ODO 0 1 1 0 0\nEDGE_ODO 1 1 1 0 0", "reading_warnings", 0)]
    [InlineData("EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\nEDGE_SE2 1 2 1 0 0 1 0 0 1 0 0", "undetermined", 2)]
    public void FaultsOfShapeNameTheirLine(string text, string kind, int line)
    {
        File.WriteAllText("bad.txt", text + "\n");

        JsonNode fault = Assert.Single(Faults("bad.txt"));

        Assert.Equal(kind, KindOf(fault));
        Assert.StartsWith(
            line > 0 ? $"bad.txt:{line}: " : "bad.txt: ", (string)fault["message"]!, StringComparison.Ordinal);
    }

    [Fact]
    public void AJumpOfTheOdometryIsFound()
    {
        File.WriteAllLines(
            "bad.txt",
            Enumerable.Range(0, 40).Select(pose => $"EDGE_ODO {pose} {pose + 1} {(pose == 6 ? 50 : 0.5)} 0 0"));

        Assert.Equal("bad.txt:7: odometry jumps 50 m", ((string)Assert.Single(Faults("bad.txt"))["message"]!)[..30]);
    }

    [Theory]
    [InlineData("one of", "--ignore", "everything")]
    [InlineData("saves a graph", "--fix", "poses.csv")]
    [InlineData("input", "--fix", "clean.g2o")]
    [InlineData("auto", "--omega", "auto")]
    public void BadOptionsAreRefused(string words, string option, string value)
    {
        Generate();

        AssertRefused(words, "check", "clean.g2o", option, value);
    }

    [Fact]
    public void TheNegatedLoopsOfMitAreFoundFromTheDataAlone()
    {
        File.Copy(Repository.PublicData("data/course/MIT.txt"), "graph.txt");

        Assert.Equal(["negated_loops"], Faults("graph.txt", "--fix", "fixed.txt").Select(KindOf));
        Assert.Equal(
            20.042, (double)RunJson("optimize", "fixed.txt", "--omega", "1,1,100", "--no-plot")["cost"]!, 1e-3);
        Assert.StartsWith("EDGE_ODO", File.ReadAllText("fixed.txt"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("course/INTEL.txt")]
    [InlineData("2d/MIT.g2o")]
    [InlineData("2d/intel.g2o")]
    [InlineData("2d/manhattanOlson3500_olson.g2o")]
    [InlineData("3d/tinyGrid3D.g2o")]
    [InlineData("3d/smallGrid3D.g2o")]
    public void SoundPublicGraphsPass(string name) => Assert.Empty(Faults(Repository.PublicData($"data/{name}")));

    private static void Generate(params string[] options) =>
        RunJson(["generate", "--poses", "400", "--loop-rate", "0.6", "-o", "clean.g2o", .. options]);

    private static string KindOf(JsonNode? finding) => (string)finding!["kind"]!;

    private static double CostOf(string path) => (double)RunJson("optimize", path, "--no-plot")["cost"]!;

    /// <summary>The findings above a note, which alone decide the exit code.</summary>
    private static JsonNode[] Faults(params string[] arguments)
    {
        Outcome outcome = Run(["check", .. arguments, "--json"]);
        JsonNode[] faults =
        [
            .. outcome.Json["findings"]!.AsArray().OfType<JsonNode>().Where(one => (string)one["severity"]! != "note"),
        ];
        Assert.Equal(faults.Length > 0 ? 1 : 0, outcome.Exit);
        return faults;
    }

    private static void Spoil(Action<string[]> changeEdge)
    {
        string[][] lines = [.. File.ReadLines("clean.g2o").Select(line => line.Split(' '))];
        Array.ForEach(Array.FindAll(lines, fields => fields[0] is ['E', ..]), changeEdge);
        File.WriteAllLines("bad.g2o", lines.Select(fields => string.Join(' ', fields)));
    }

    /// <summary>Generated matrices are diagonal, so their inverses are the reciprocals.</summary>
    private static void Make(string mistake, string[] fields)
    {
        bool isPlanar = fields[0] == "EDGE_SE2", isLoop = Math.Abs(Number(fields[2]) - Number(fields[1])) != 1;
        (Range changed, Func<double, double> change) = mistake switch
        {
            "negated_loops" when isLoop => (3..(isPlanar ? 6 : 9), value => -value),
            "degrees_for_radians" => (5..6, double.RadiansToDegrees),
            "covariance_for_information" => ((isPlanar ? 6 : 10).., value => value == 0 ? 0 : 1 / value),
            _ => (..0, (Func<double, double>)(value => value)),
        };
        foreach (ref string field in fields.AsSpan(changed))
        {
            field = change(Number(field)).ToString(CultureInfo.InvariantCulture);
        }

        if (isLoop && mistake.EndsWith("_loops", StringComparison.Ordinal))
        {
            (fields[1], fields[2]) = (fields[2], fields[1]);
        }

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }
}
