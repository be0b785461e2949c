using System.Globalization;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

/// <summary>Tries <c>evaluate</c> on runs as SLAM systems save them, and as they go wrong.</summary>
public class EvaluateRunsTests : Sandbox
{
    [Fact]
    public void EverySavedLayoutGivesItsFigures()
    {
        string folder = Repository.Evidence("cases/trajectories");
        Assert.All(File.ReadLines(Path.Combine(folder, "expected.tsv")).Skip(1), line =>
        {
            string[] cells = line.Split('\t');
            JsonNode result = RunJson("evaluate", Path.Combine(folder, cells[0]), Path.Combine(folder, cells[1]));
            JsonNode value = cells[2].Split('.').Aggregate(result, (node, key) => node[key]!);
            if (value is JsonArray list)
            {
                Assert.NotEmpty(list);
            }
            else if (double.TryParse(cells[3], CultureInfo.InvariantCulture, out double expected))
            {
                Assert.Equal(expected, (double)value, 1e-6);
            }
            else
            {
                Assert.Equal(cells[3], (string?)value);
            }
        });
    }

    [Theory]
    [InlineData("kitti_eval_example0_09.txt", "kitti_gt_09.txt", "scale", 1589, 8.386617)]
    [InlineData("vins_result_loop.csv", "vins_result_no_loop.csv", "rigid", 390, 0.006750)]
    public void PublicRunsGiveTheirFigures(string estimate, string truth, string alignment, int pairs, double ate)
    {
        JsonNode result = RunJson("evaluate", Public(estimate), Public(truth), "--align", alignment);

        Assert.Equal(pairs, (int)result["pairs"]!);
        Assert.Equal(ate, Rmse(result), 1e-6);
    }

    /// <summary>The RPE is evo's. The drift is ORB-SLAM2's known 0.70% and 0.25° in 100 m.</summary>
    [Fact]
    public void KittiDriftIsAsPublished()
    {
        JsonNode result =
            RunJson("evaluate", Public("KITTI_00_ORB.txt"), Public("KITTI_00_gt.txt"), "--delta", "100m", "--kitti");

        Assert.Equal(1.102742, Rmse(result, "rpe"), 1e-6);
        Assert.Equal(0.70, (double)result["kitti"]!["translation_percent"]!, 0.005);
        Assert.Equal(0.0025, (double)result["kitti"]!["degrees_per_m"]!, 0.00005);
    }

    [Fact]
    public void ARunThatDiedIsWarnedOfAndCanFail()
    {
        Write("truth.txt", 101, Curve);
        Write("died.txt", 6, Curve);

        JsonNode result = RunJson("evaluate", "died.txt", "truth.txt", "--max-ate", "0.01");

        Assert.Equal(0.05, (double)result["coverage"]!, 1e-9);
        Assert.Contains("only 5%", (string?)Assert.Single(result["warnings"]!.AsArray()), StringComparison.Ordinal);
        Assert.Equal(1, Run("evaluate", "died.txt", "truth.txt", "--min-coverage", "90%").Exit);
        Assert.Equal(0, Run("evaluate", "truth.txt", "truth.txt", "--min-coverage", "1").Exit);
    }

    /// <summary>The estimate is 2% too long, at 5 m and 0.5 s a pose. A span ends at the first pose past it.</summary>
    [Theory]
    [InlineData("4", 0.4)]
    [InlineData("100m", 2)]
    [InlineData("3s", 0.6)]
    public void DriftIsMeasuredOverPosesMetresAndSeconds(string delta, double error)
    {
        Write("truth.txt", 51, time => $"{10 * time} 0 0");
        Write("long.txt", 51, time => $"{10.2 * time} 0 0");

        JsonNode result = RunJson("evaluate", "long.txt", "truth.txt", "--delta", delta, "--kitti");

        // Three stretches of 100 m run for 105 m, and one of 200 m for 205 m.
        Assert.Equal(error, Rmse(result, "rpe"), 1e-9);
        Assert.Equal((3 * 2.1 + 2.05) / 4, (double)result["kitti"]!["translation_percent"]!, 1e-9);
        Assert.Equal(0, (double)result["kitti"]!["degrees_per_m"]!);
    }

    [Fact]
    public void RelationsAreMeasuredBetweenInterpolatedPoses()
    {
        Write("path.txt", 9, time => $"0 {time} {Math.PI / 2}");
        File.WriteAllText(
            "true.relations", "0 1.25 1 0 0 0 0 0\n3 1 -2 0.75 0 0 0 0\n2 2 0 0 0 0 0 0.3\n3 9 6 0 0 0 0 0");

        JsonNode result = RunJson("evaluate", "path.txt", "true.relations", "--plot", "errors.svg");

        Assert.Equal(3, (int)result["relations"]!["count"]!);
        Assert.Equal(0.75, (double)result["coverage"]!);
        Assert.Equal(1.0 / 3, (double)result["relations"]!["translation"]!["mean"]!, 1e-12);
        Assert.Equal(0.1, (double)result["relations"]!["rotation"]!["mean"]!, 1e-12);
        AssertRefused("--max-rpe", "evaluate", "path.txt", "true.relations", "--max-ate", "1");

        File.WriteAllText("named.relations", "t2,t1,yaw,pitch,roll,z,y,x\n1.25,0,0,0,0,0,0,1");
        JsonNode named = RunJson("evaluate", "path.txt", "named.relations", "--no-plot")["relations"]!;
        Assert.Equal(0.25, Rmse(named, "translation"), 1e-12);
    }

    [Fact]
    public void SeveralEstimatesShareATableAndAPicture()
    {
        Write("truth.txt", 20, time => $"{time} 0 0");
        Write("near.txt", 20, time => $"{time} 1 0");
        Write("far.txt", 20, time => $"{time} 3 0");

        Outcome outcome = Run(
            "evaluate", "near.txt", "far.txt", "truth.txt", "--align", "none", "--max-ate", "2",
            "--plot", "a.svg", "--json");

        Assert.Equal(1, outcome.Exit);
        Assert.Equal(
            [(1.0, true), (3.0, false)],
            outcome.Json["estimates"]!.AsArray().Select(result => (Rmse(result!), (bool)result!["passed"]!)));
        Assert.Contains("far.txt (ATE 3 m)", File.ReadAllText("a.svg"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, 0, null)]
    [InlineData(0.5, 0, "--align scale")]
    [InlineData(1, 1.5, "--time-offset 1.5 ")]
    public void AWrongScaleOrClockGetsAHint(double scale, double lead, string? hint)
    {
        Write("truth.txt", 200, Curve);
        Write("path.txt", 200, time => Curve(time + lead, scale));

        JsonArray hints = RunJson("evaluate", "path.txt", "truth.txt")["hints"]!.AsArray();

        Assert.Equal(hint is null ? 0 : 1, hints.Count);
        Assert.Contains(hint ?? "", string.Concat(hints), StringComparison.Ordinal);
    }

    [Fact]
    public void AMisplacedScalarGetsAHintAndNamedColumnsMendIt()
    {
        Write("truth.txt", 50, time => $"{time} {time * time} 0 0 0 {Math.Sin(time)} {Math.Cos(time)}");
        Write("path.txt", 50, time => $"{time} {time * time} 0 {Math.Cos(time)} 0 0 {Math.Sin(time)}");

        JsonNode mended = RunJson("evaluate", "path.txt", "truth.txt", "--columns", "t,x,y,z,qw,qx,qy,qz");

        Assert.Contains("qw first", Run("evaluate", "path.txt", "truth.txt").Error, StringComparison.Ordinal);
        Assert.Equal(0, Rmse(mended["ate"]!, "rotation"), 1e-6);
        AssertRefused("'why'", "evaluate", "path.txt", "truth.txt", "--columns", "t,x,why");
    }

    [Fact]
    public void TwoGpsLogsShareAnOriginAndHaveNoRotationFigures()
    {
        File.WriteAllText("truth.csv", "time,lat,lon,alt\n1,45,7,9\n2,45.001,7,9\n3,45.001,7.001,9\n");
        File.WriteAllText("late.csv", "time,lat,lon,alt\n2,45.001,7,11\n3,45.001,7.001,11\n");

        JsonNode result = RunJson("evaluate", "late.csv", "truth.csv", "--align", "none", "-o", "errors.csv");

        Assert.Equal(2, Rmse(result), 1e-6);
        Assert.Null(result["ate"]!["rotation"]!["rmse"]);
        Assert.All(File.ReadLines("errors.csv"), line => Assert.Equal(5, line.Split(',').Length));
    }

    [Fact]
    public void ALostFirstFrameKeepsTheOthersOnTheirLines()
    {
        File.WriteAllText("truth.txt", "-inf -inf -inf\n1 0 0\n2 1 0\n3 5 0\n");
        File.WriteAllText("path.txt", "9 9 0\n1 0 0\n2 1 0\n3 5 0\n");

        JsonNode result = RunJson("evaluate", "path.txt", "truth.txt", "--align", "none");

        Assert.Equal((3, 0.0), ((int)result["pairs"]!, Rmse(result)));
    }

    [Fact]
    public void ScanStampsBecomeTheTimesOfAGraphsPoses()
    {
        File.WriteAllLines("graph.g2o", Enumerable.Range(0, 3).Select(pose => $"VERTEX_SE2 {pose} {pose} 0 0\n"
            + $"ROBOTLASER1 0 -1 2 1 30 0.1 0 2 5 5 0 0 0 0 0 0 0 0 0 0 0 0 {100.5 + pose} robot {pose}"));

        RunJson("convert", "graph.g2o", "path.tum");
        RunJson("convert", "graph.g2o", "path.csv");

        Assert.StartsWith("102.5 2 0", File.ReadLines("path.tum").Last(), StringComparison.Ordinal);
        Assert.Equal(["id,x,y,theta,time", "0,0,0,0,100.5"], File.ReadLines("path.csv").Take(2));
        Assert.Equal("time", (string?)RunJson("evaluate", "graph.g2o", "path.tum")["pair_by"]);
    }

    private static string Public(string name) => Repository.PublicData($"data/trajectories/{name}");

    private static string Curve(double time) => Curve(time, 1);

    private static string Curve(double time, double scale) => $"{scale * time} {scale * 5 * Math.Sin(time / 4)} 0";

    /// <summary>Writes a pose every half second.</summary>
    private static void Write(string name, int count, Func<double, string> poseAt) =>
        File.WriteAllLines(name, Enumerable.Range(0, count).Select(step => $"{step / 2.0} {poseAt(step / 2.0)}"));
}
