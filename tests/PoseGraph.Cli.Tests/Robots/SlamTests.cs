using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests.Robots;

public sealed class SlamTests : RobotSandbox
{
    private static readonly string Sample = Repository.File("data/ring");

    [Fact]
    public void TheGraphIsSavedAtItsMinimumAndTheScoreIsThatOfEvaluate()
    {
        JsonNode result = RunJson("slam", Sample, "-o", "run.g2o", "-o", "run.csv");
        Assert.Equal(["ring.landmarks.csv", "ring.png", "run.csv", "run.g2o"], Files);
        Assert.Empty(result["warnings"]!.AsArray());
        Assert.InRange(Rmse(result), 0, Rmse(result, "odometry_ate") / 3);
        Assert.Equal(Rmse(result), Rmse(RunJson("evaluate", "run.csv", Path.Combine(Sample, "Groundtruth.csv"))), 1e-9);
        RunJson(Words("optimize run.g2o --no-plot"));
        AssertNear(
            [.. Rows("ring.landmarks.csv").SelectMany(row => row)],
            Rows("run.landmarks.csv").SelectMany(row => row),
            1e-3);
    }

    [Fact]
    public void SmoothingLeavesTheLastPoseAsUncertainAsTheFilterDoesAndEarlierOnesLess()
    {
        RunJson(["slam", Sample, .. Words("--no-plot --covariances graph.csv --odometry drifted.csv")]);
        RunJson(["slam", Sample, .. Words("--no-plot --covariances ekf.csv --method ekf")]);
        double[] ratios =
        [
            .. Rows("graph.csv").Zip(
                Rows("ekf.csv"), (graph, filter) => (graph[1] + graph[4]) / (filter[1] + filter[4])),
        ];
        Assert.InRange(ratios[^1], 0.8, 1.3);
        Assert.InRange(ratios[ratios.Length / 3], 0, 0.5);
        Assert.Equal(12, Rows("graph.landmarks.csv").Length);
        Assert.Equal(ratios.Length, Rows("drifted.csv").Length);
    }

    [Fact]
    public void ThreadsChangeNothing()
    {
        string table = Repository.File("data/table");
        string[][] commands =
        [
            ["slam", Sample],
            ["odometry", $"{table}/wheels.csv"],
            ["localize", $"{table}/scans.csv.gz", "--beacons", $"{table}/beacons.csv"],
        ];
        foreach (string[] command in commands)
        {
            RunJson([.. command, .. Words("--no-plot --threads 1 -o one.csv")]);
            RunJson([.. command, .. Words("--no-plot --threads 3 -o three.csv")]);
            Assert.Equal(File.ReadAllText("one.csv"), File.ReadAllText("three.csv"));
        }
    }

    [Fact]
    public void PlotMarksTheMapAndDoesNotDriveThroughIt()
    {
        RunJson("slam", Sample, "--no-plot");
        Outcome outcome = Run(Words("plot ring.landmarks.csv -o map.svg --strict"));
        Assert.Contains("12 landmarks", outcome.Output);
        Assert.DoesNotContain("start", File.ReadAllText("map.svg"));
        Run(Words("plot ring.poses.csv ring.landmarks.csv -o both.svg --strict"));
        Assert.Contains("start", File.ReadAllText("both.svg"));
        File.WriteAllText("known.csv", "subject_nb,x,y,x_std_dev,y_std_dev\n6,1,2,0,0\n7,3,5,0,0");
        Assert.Contains("2 landmarks", Run("plot", "known.csv").Output);
    }

    [Fact]
    public void TheTruthOnlyScores()
    {
        Directory.CreateDirectory("blind");
        File.Copy(Path.Combine(Sample, "Odometry.csv"), "blind/odometry.csv");
        File.Copy(Path.Combine(Sample, "Measurement.csv"), "blind/measurements.csv");
        Assert.Null(RunJson("slam", "blind")["ate"]);
        RunJson("slam", Sample, "--no-plot");
        Assert.Equal(File.ReadAllText("ring.poses.csv"), File.ReadAllText("blind.poses.csv"));
    }

    [Theory]
    [InlineData("ekf")]
    [InlineData("graph")]
    public void TheOriginalMrclamLayoutIsRead(string method)
    {
        WriteMrclam();
        Outcome outcome = Run(Words($"slam set --method {method} --robot-number 2 --no-plot --landmarks map.csv"));
        Assert.Contains("Robot2_Measurement.dat:7: barcode 99", outcome.Error);
        AssertNear([6, 3, 0, 7, 1, 2], Rows("map.csv").SelectMany(row => row), 1e-6);
        Assert.Contains("--robot-number picks another", Run(Words("slam set --no-plot")).Error);
    }

    [Fact]
    public void FaultsAreRefusedWithARemedy()
    {
        WriteMrclam();
        AssertRefused("no such folder", "slam", "nowhere");
        AssertRefused("no Odometry.csv", "slam", ".");
        AssertRefused("--robot-number 1 or 2", Words("slam set --robot-number 4"));
        AssertRefused("--ignore", Words("slam set --ignore 1,x"));
        File.WriteAllText("set/Robot1_Measurement.dat", "100 72 3 0\n101 72 2 45");
        AssertRefused("Robot1_Measurement.dat:2: a bearing of 45", "slam", "set");
        File.WriteAllText("set/Robot1_Measurement.dat", "500 72 3 0");
        AssertRefused("one clock", "slam", "set");
        File.WriteAllLines(
            "set/Robot1_Odometry.dat", Enumerable.Range(0, 30).Select(row => $"{(row == 9 ? 5 : 1e9 + row)} 1 0"));
        AssertRefused("Robot1_Odometry.dat:10: the time 5 s is far", "slam", "set");
    }

    [Theory]
    [InlineData("ekf", "known", 0.05, 0.05)]
    [InlineData("fastslam", "known", 0.15, 0.15)]
    [InlineData("graph", "known", 0.05, 0.05)]
    public void MrclamIsMapped(string method, string association, double path, double map)
    {
        JsonNode result = RunJson(
            "slam",
            Repository.PublicData("data/mrclam"),
            "--method",
            method,
            "--association",
            association,
            "--no-plot");
        Assert.Equal(15, (int)result["landmarks"]!);
        Assert.Equal(2.2, Rmse(result, "odometry_ate"), 0.05);
        Assert.InRange(Rmse(result), 0, path);
        Assert.InRange(Rmse(result, "map_error"), 0, map);
        Assert.InRange((double)result["poses_covered"]!, 0.8, 1);
    }

    [Fact]
    public void MrclamIsMappedWithoutIdentitiesFromFewSightingsAndWrongOdometry()
    {
        string source = Repository.PublicData("data/mrclam");
        Directory.CreateDirectory("set");
        foreach (string path in Directory.GetFiles(source))
        {
            File.WriteAllBytes($"set/{Path.GetFileName(path)}", File.ReadAllBytes(path));
        }

        File.WriteAllLines(
            "set/Odometry.csv",
            Rows($"{source}/Odometry.csv").Select(row => $"{row[0]},{0.85 * row[1] + 0.009},{1.15 * row[2] - 0.013}"));
        File.WriteAllLines(
            "set/Measurement.csv", File.ReadLines($"{source}/Measurement.csv").Where((_, row) => row % 4 == 0));
        JsonNode result = RunJson(Words("slam set --association mahalanobis --no-plot"));
        Assert.Equal(15, (int)result["landmarks"]!);
        Assert.InRange(Rmse(result, "map_error"), 0, 0.06);
    }

    [Fact]
    public void GivenNoiseIsKeptAndWarnedOfIfItIsWrong()
    {
        JsonNode result = RunJson(["slam", Sample, .. Words("--no-plot --sigma-range 0.01 --odometry-scale 1,1")]);
        Assert.Equal(0.01, (double)result["noise"]!["sigma_range"]!);
        Assert.Contains("ellipses are too small", (string)Assert.Single(result["warnings"]!.AsArray())!);
    }

    [Fact]
    public void TheReplayShowsEllipsesAndParticlesThatChange()
    {
        RunJson(Words("simulate landmarks --method fastslam --laps 0.5 --no-plot --replay run.svg"));
        Dictionary<string, int> frames = System.Xml.Linq.XDocument.Load("run.svg").Descendants()
            .Where(element => element.Attribute("attributeName")?.Value == "d")
            .ToDictionary(
                element => element.Parent!.Attribute("class")!.Value,
                element => element.Attribute("values")!.Value.Split(';').Distinct().Count());
        Assert.Equal(["landmarks", "pose", "particles"], frames.Keys);
        Assert.All(frames.Values, count => Assert.InRange(count, 20, 200));
    }

    [Theory]
    [InlineData("0,0,0\n1,1e308,5\n2,1,1", "--robot thymio --ticks-per-turn 100", "log.csv:2")]
    [InlineData("0,0,0\n1,5,5\n1e308,1,1", "--robot thymio --wheel-unit rad/s", "log.csv:3")]
    [InlineData("time,v,omega\n0,-1e308,0\n1,0,0", "--filter ekf", "log.csv:2")]
    [InlineData("0,0,0\n1,4,5", "--robot thymio --ticks-per-turn 1e-308", "too large")]
    public void AWheelLogThatWouldOverflowIsRefused(string log, string options, string words)
    {
        File.WriteAllText("log.csv", log);
        AssertRefused(words, Words($"odometry log.csv {options}"));
    }

    /// <summary>Each robot drives 2 m along x, and sees two landmarks, another robot and an unlisted barcode.</summary>
    private static void WriteMrclam()
    {
        const string Title = "# A made-up set\n# Data Format:\n";
        Directory.CreateDirectory("set");
        File.WriteAllText(
            "set/Barcodes.dat", Title + "# Subject #    Barcode #\n  1 \t   5 \n  6 \t  72 \n  7 \t  27 \n");
        foreach (int robot in (int[])[1, 2])
        {
            File.WriteAllText(
                $"set/Robot{robot}_Odometry.dat",
                Title + "# Time [s]    forward velocity [m/s]    angular velocity[rad/s] \n"
                + "100.0 \t 1.0 \t 0.0\n102.0 \t 0.0 \t 0.0\n");
            File.WriteAllText(
                $"set/Robot{robot}_Measurement.dat",
                Title + "# Time [s]    Subject #    range [m]    bearing [rad] \n"
                + "100.0 \t 72 \t 3.0 \t 0.0\n100.5 \t 5 \t 1.0 \t 0.3\n"
                + "101.0 \t 27 \t 2.0 \t 1.57079633\n101.5 \t 99 \t 1.0 \t 0.0\n102.0 \t 72 \t 1.0 \t 0.0\n");
        }
    }
}
