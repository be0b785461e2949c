using System.Text;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

public class EvaluateTests : Sandbox
{
    private const string Square = "0 0 0\n2 0 0\n2 2 0\n0 2 0\n";

    /// <summary>The figures of evo 1.34.</summary>
    [Theory]
    [InlineData(
        "freiburg1_xyz-rgbdslam.txt", "freiburg1_xyz-groundtruth.txt", 785, 0.020079, 0.013470, 0.013389, 0.005764)]
    [InlineData("KITTI_00_ORB.txt", "KITTI_00_gt.txt", 4541, 7.790289, 1.303450, 0.937709, 0.028120)]
    public void PublicPairsGiveEvosFigures(
        string estimate, string truth, int pairs, double none, double rigid, double scale, double relative)
    {
        string folder = Repository.PublicData("data/trajectories");
        JsonNode Evaluate(params string[] options) =>
            RunJson(["evaluate", Path.Combine(folder, estimate), Path.Combine(folder, truth), .. options]);

        JsonNode unaligned = Evaluate("--align", "none");

        Assert.Equal(pairs, (int)unaligned["pairs"]!);
        Assert.Equal(none, Rmse(unaligned), 1e-6);
        Assert.Equal(relative, Rmse(unaligned, "rpe"), 1e-6);
        Assert.Equal(rigid, Rmse(Evaluate()), 1e-6);
        Assert.Equal(scale, Rmse(Evaluate("--align", "scale")), 1e-6);
    }

    [Theory]
    [InlineData("", "000000000")]
    [InlineData("#timestamp,x,y,theta\n", "000000000")]
    [InlineData("%time,x,y,theta\n", "000000")]
    [InlineData("time,x,y,theta\n", "000")]
    public void CountsSince1970PairWithSeconds(string header, string zeros)
    {
        File.WriteAllText("seconds.csv", "1403636580,0,0,0\n1403636581,1,0,0\n1403636582,1,1,0\n");
        File.WriteAllText("counts.csv", $"{header}1403636581{zeros},1,0,0\n1403636582{zeros},1,1,0\n");
        File.WriteAllText("untimed.csv", "1,0,0\n1,1,0\n");
        File.WriteAllText("times.txt", $"1403636581{zeros}\n1403636582{zeros}\n");

        JsonNode timed = RunJson("evaluate", "counts.csv", "seconds.csv", "--align", "none");
        JsonNode stamped =
            RunJson("evaluate", "untimed.csv", "seconds.csv", "--align", "none", "--timestamps", "times.txt");

        Assert.All([timed, stamped], json => Assert.Equal((2, 0.0), ((int)json["pairs"]!, Rmse(json))));
    }

    [Fact]
    public void LargeIdsInATumFileStayIds()
    {
        File.WriteAllText("graph.txt", "EDGE_ODO 1403636580000 1403636580100 1 0 0\n");
        RunJson("optimize", "graph.txt", "-o", "path.tum", "-o", "path.csv", "--no-plot");
        Assert.Equal(2, (int)RunJson("evaluate", "path.tum", "path.csv")["pairs"]!);
    }

    [Fact]
    public void ManhattansOdometryIsFarFromItsTruth() => Assert.Equal(
        15.544,
        Rmse(RunJson(
            "evaluate",
            Repository.PublicData("data/2d/manhattanOlson3500_olson.g2o"),
            Repository.PublicData("data/truth/manhattanOlson3500_nodes_groundTruth.dat"))),
        1e-3);

    /// <summary>
    /// The square doubled about its first corner: errors 0, 2, √8, 2 as it lies, and √2 each once centred.
    /// </summary>
    [Theory]
    [InlineData("none", 2, 2)]
    [InlineData("rigid", 1.4142135623730951, 2)]
    [InlineData("scale", 0, 0)]
    public void ADoubledSquareHasKnownErrors(string alignment, double absolute, double relative)
    {
        File.WriteAllText("truth.txt", Square);
        File.WriteAllText("double.txt", Square.Replace('2', '4'));

        JsonNode result = RunJson("evaluate", "double.txt", "truth.txt", "--align", alignment);

        Assert.Equal(absolute, Rmse(result), 1e-12);
        Assert.Equal(relative, Rmse(result, "rpe"), 1e-12);
    }

    [Fact]
    public void StatisticsAndTheTableFollowEachPair()
    {
        File.WriteAllText("truth.txt", "0 0 0\n1 0 0\n2 0 0\n3 0 0\n4 0 0\n");
        File.WriteAllText("path.txt", "0 0 0\n1 1 0\n2 2 0\n3 3 0\n4 9 0.5\n");

        JsonNode result =
            RunJson("evaluate", "path.txt", "truth.txt", "--align", "none", "--delta", "2", "-o", "errors.csv");

        JsonNode ate = result["ate"]!;
        Assert.Equal(
            [Math.Sqrt(19), 3, 2, 9],
            [Rmse(result), (double)ate["mean"]!, (double)ate["median"]!, (double)ate["max"]!],
            Near);
        Assert.Equal(0.5, (double)ate["rotation"]!["max"]!, 1e-12);
        Assert.Equal(Math.Sqrt((4 + 49) / 2.0), Rmse(result, "rpe"), 1e-12);
        Assert.Equal(
            ["id,ate,ate_rotation,rpe,rpe_rotation", "0,0,0,,", "1,1,0,,", "2,2,0,2,0"],
            File.ReadLines("errors.csv").Take(4));
    }

    [Theory]
    [InlineData("--max-ate", "1.5", 0)]
    [InlineData("--max-ate", "1.4", 1)]
    [InlineData("--max-rpe", "2.1", 0)]
    [InlineData("--max-rpe", "1.9", 1)]
    public void AGateSetsTheExitCodeAndThePictureIsStillDrawn(string gate, string limit, int exit)
    {
        File.WriteAllText("truth.txt", Square);
        byte[] doubled = Encoding.UTF8.GetBytes(Square.Replace('2', '4'));

        Outcome outcome = RunWithInput(doubled, "evaluate", "-", "truth.txt", gate, limit, "--plot", "errors.svg");

        Assert.Equal(exit, outcome.Exit);
        Assert.Contains(exit == 0 ? "passed" : "FAILED", outcome.Output, StringComparison.Ordinal);
        Assert.Equal(["errors.svg", "truth.txt"], Files);
    }

    [Theory]
    [InlineData("building", "tum")]
    [InlineData("building", "kitti")]
    [InlineData("building", "csv")]
    [InlineData("garage", "tum")]
    [InlineData("garage", "kitti")]
    public void OurOwnFormatsAgreeWithEachOther(string world, string format)
    {
        string graph = Repository.File($"data/{world}.g2o");
        RunJson("convert", graph, $"path.{format}");

        JsonNode result =
            RunJson("evaluate", $"path.{format}", graph, "--align", "none", "--max-ate", "1e-9", "--max-rpe", "1e-9");

        Assert.Equal((int)result["truth_poses"]!, (int)result["pairs"]!);
        Assert.InRange((double)result["ate"]!["rotation"]!["max"]!, 0, 1e-9);
    }

    [Fact]
    public void TimestampsPairAGraphWithATimedTruth()
    {
        File.WriteAllText("graph.g2o", "VERTEX_SE2 5 0 0 0\nVERTEX_SE2 7 1 0 0\nVERTEX_SE2 9 2 3 0\n");
        File.WriteAllText("times.txt", "10.05\n11.05\n12.05\n");
        File.WriteAllText("truth.csv", "9.5,7,7,0\n10,0,0,0\n11,1,0,0\n12,2,0,0\n");
        string[] command = ["evaluate", "graph.g2o", "truth.csv", "--align", "none"];

        AssertRefused("--timestamps", command);
        AssertRefused("--max-time-difference", [.. command, "--timestamps", "times.txt"]);
        Assert.Equal(
            Math.Sqrt(3),
            Rmse(RunJson([.. command, "--timestamps", "times.txt", "--max-time-difference", "0.1"])),
            1e-12);
        Assert.Equal(
            Math.Sqrt(3), Rmse(RunJson([.. command, "--timestamps", "times.txt", "--time-offset", "-0.05"])), 1e-12);
        File.AppendAllText("times.txt", "13\n");
        AssertRefused("4 times for the 3 poses of graph.g2o", [.. command, "--timestamps", "times.txt"]);
    }

    [Theory]
    [InlineData("0.5 0 0 0\n1.5 1 0 0", "100.5 0 0 0\n101.5 1 0 0", "do not overlap")]
    [InlineData("id,x,y,theta\n1,0,0,0", "id,x,y,theta\n2,0,0,0", "none in common")]
    [InlineData("0 0 0\n1 0 0", "0 0 0\n1 0 0\n2 0 0", "line for line")]
    [InlineData("0 0 0", "5 5 0", "1 pair")]
    [InlineData("1e200 0 0\n-1e200 0 0", "0 0 0\n1 0 0", "limit of 1e50")]
    public void AGateNeverPassesWithNothingToMeasure(string estimate, string truth, string reason)
    {
        File.WriteAllText("a.txt", estimate);
        File.WriteAllText("b.txt", truth);

        AssertRefused(reason, "evaluate", "a.txt", "b.txt", "--max-ate", "1");
    }

    [Fact]
    public void AMissingPublicFileSuggestsFetchingIt() =>
        AssertRefused("posegraph fetch INTEL", "evaluate", "INTEL.txt", "b.txt");

    [Fact]
    public void StandardInputServesOneFile() => Assert.Contains(
        "only once",
        RunWithInput(Encoding.UTF8.GetBytes(Square), "evaluate", "-", "-").Error,
        StringComparison.Ordinal);

    private static bool Near(double expected, double actual) => Math.Abs(expected - actual) < 1e-12;
}
