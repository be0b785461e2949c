using System.Text;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

public class AnalyzeTests : Sandbox
{
    public static TheoryData<string> SmallGraphs =>
    [
        .. SampleGraphs.All,
        "EDGE_ODO 0 1 1 0 0",
        "EDGE_ODO 0 1 0 0 0\nEDGE_LOOP 0 1 0 0 0",
        "EDGE_ODO 0 1 1 0 0\nEDGE_ODO 5 6 1 0 1\nEDGE_LOOP 5 6 1.1 0 1",
        $"VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 2 0 0\nFIX 0 1\nEDGE_SE2 0 1 1 0 0 {SampleGraphs.Unit2}",
        $"EDGE_PRIOR_SE2 0 1 2 3 {SampleGraphs.Unit2}",
        "EDGE_SE2_XY 0 1 1 2 1 0 1\nEDGE_SE2_XY 0 1 1.1 2 1 0 1",
        $"EDGE_SE3:QUAT 0 1 1 0 0 0 0 0 1 {SampleGraphs.Unit3}",
    ];

    [Theory]
    [InlineData("INTEL.txt", "1,1,1", 0.778585, 1.29755e-6, 81.6344, -54.524)]
    [InlineData("MIT.txt", "1,1,100", 63.50904, 1.34318e-6, 578.015, -56.572)]
    public void TheCourseGraphsMatchThePrototype(
        string file, string omega, double cost, double least, double largest, double curvature)
    {
        JsonNode study = Analyze($"course/{file}", "--omega", omega, "--max-gap", "0.0002");
        Assert.Equal(1, (double)study["cost"]! / cost, 1e-6);
        Assert.Equal(1, (double)study["lower_bound"]! / cost, 1e-6);
        Assert.Equal(1 - (double)study["lower_bound"]! / (double)study["cost"]!, (double)study["gap"]!, 1e-12);
        Assert.Equal(1, (double)study["eigenvalues"]!["min"]! / least, 1e-4);
        Assert.Equal(1, (double)study["eigenvalues"]!["max"]! / largest, 1e-4);
        Assert.Equal(1, (double)study["condition_number"]! / (largest / least), 1e-4);
        Assert.Equal(1, (double)study["odometry_min_curvature"]! / curvature, 1e-4);
        Assert.True((bool)study["proved"]! && (bool)study["strict_minimum"]!);
    }

    /// <summary>As Rosen et al. (2019) print them, but for manhattan: SciPy also gets below their 6432.</summary>
    [Theory]
    [InlineData("2d/CSAIL.g2o", 31.70, 0.005)]
    [InlineData("2d/intel.g2o", 52.35, 0.005)]
    [InlineData("2d/manhattan.g2o", 6431.3914, 0.001)]
    [InlineData("2d/city10000.g2o", 638.6, 0.05)]
    [InlineData("2d/ais2klinik.g2o", 188.5, 0.05)]
    [InlineData("3d/sphere2500.g2o", 1687, 0.5)]
    [InlineData("3d/torus3D.g2o", 24230, 5)]
    [InlineData("3d/parking-garage.g2o", 1.263, 0.0005)]
    public void SeSyncsOptimaAreCertified(string file, double published, double tolerance)
    {
        JsonNode study = Analyze(file);
        Assert.Equal(published, (double)study["chordal"]!["cost"]!, tolerance);
        Assert.True((bool)study["chordal"]!["certified"]!);
        Assert.InRange((double)study["lower_bound"]!, 0.3 * (double)study["cost"]!, (double)study["cost"]!);
    }

    [Fact]
    public void ALocalMinimumShowsInTheGapAndLeavesTheBoundAlone()
    {
        string[] words = ["analyze", Repository.PublicData("data/course/MIT.txt"), "--omega", "1,1,100", "--no-plot"];
        double bound = (double)RunJson(words)["lower_bound"]!;
        Outcome stuck = Run([.. words, "--init", "odometry", "--method", "lm", "--max-gap", "0.01", "--json"]);
        Assert.Equal((1, bound), (stuck.Exit, (double)stuck.Json["lower_bound"]!));
        Assert.InRange((double)stuck.Json["gap"]!, 0.5, 1);
        Assert.Equal("lower_cost_found", (string?)Assert.Single(stuck.Json["gap_causes"]!.AsArray()));

        Outcome unsolved = Run([.. words, "--init", "odometry", "--max-iterations", "0", "--json"]);
        Assert.Equal((1, bound), (unsolved.Exit, (double)unsolved.Json["lower_bound"]!));
    }

    [Fact]
    public void ManyMinimaAreListedAndNothingIsProved()
    {
        JsonNode study = Analyze("course/MIT.txt", "--starts", "4");
        double[] minima = [.. study["minima"]!.AsArray().Select(minimum => (double)minimum!["cost"]!)];
        Assert.True(minima.Length > 1);
        Assert.Equal(minima.Order(), minima);
        Assert.InRange((double)study["lower_bound"]!, 7.7, Math.Min(minima[0], 9.52));
        Assert.Contains("relaxation", study["gap_causes"]!.AsArray().Select(cause => (string?)cause));
    }

    [Theory]
    [MemberData(nameof(SmallGraphs))]
    public void EveryKindOfGraphGetsFourAnswersAndAPicture(string text)
    {
        File.WriteAllText("in.txt", text);
        Outcome outcome = Run("analyze", "in.txt", "--starts", "2");
        Assert.Equal((0, 4), (outcome.Exit, outcome.Output.Count(letter => letter == '?')));
        Assert.DoesNotMatch("NaN|Infinity|∞", outcome.Output);
        Assert.Equal(["in.analysis.png", "in.txt"], Files);
    }

    [Fact]
    public void AGraphWithoutLoopsIsProvedAtCostZero()
    {
        byte[] chain = Encoding.UTF8.GetBytes("EDGE_ODO 0 1 1.1 0.3 0.7\nEDGE_ODO 1 2 2.3 0.1 -1.9");
        Outcome outcome = RunWithInput(chain, "analyze", "-", "--no-plot", "--max-gap", "0", "--json");
        Assert.Equal((0, 0, 0), (outcome.Exit, (double)outcome.Json["lower_bound"]!, (double)outcome.Json["gap"]!));
    }

    [Fact]
    public void WithoutABoundNoLimitOnTheGapIsMet()
    {
        File.WriteAllText("bearings.txt", SampleGraphs.Bearings);
        JsonNode study = RunJson("analyze", "bearings.txt", "--no-plot");
        Assert.Equal((null, null, false), (study["lower_bound"], study["gap"], (bool)study["chordal"]!["certified"]!));
        Outcome limited = Run("analyze", "bearings.txt", "--no-plot", "--max-gap", "1");
        Assert.Equal(1, limited.Exit);
        Assert.Contains("Not proved. There is no lower bound, as the proof does not cover bearing", limited.Output);
    }

    [Fact]
    public void TheStudyDependsOnTheSeedButNotOnTheThreads()
    {
        string[] words = ["analyze", Repository.File("data/building.txt"), "--no-plot", "--json", "--starts", "2"];
        string alone = Run([.. words, "--threads", "1"]).Output;
        Assert.Equal(alone, Run([.. words, "--threads", "3"]).Output);
        Assert.NotEqual(alone, Run([.. words, "--seed", "2"]).Output);
    }

    private static JsonNode Analyze(string file, params string[] options) =>
        RunJson(["analyze", Repository.PublicData($"data/{file}"), "--no-plot", .. options]);
}
