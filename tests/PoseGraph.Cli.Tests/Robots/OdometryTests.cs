using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests.Robots;

public sealed class OdometryTests : RobotSandbox
{
    private const string Robot = "--wheel-radius 0.05 --track 0.5";
    private const string OptiOdom = "--columns time=1,x=2,y=3,theta=4,right=5,left=6 --ticks-per-turn 2796.8";
    private static readonly string Sample = Repository.File("data/table/wheels.csv");

    /// <summary>Each log rolls the left wheel 0.1 m and the right 0.2 m, twice.</summary>
    [Theory]
    [InlineData("time,left,right\n0,0,0\n1,100,200\n2,100,200", "--tick-length 0.001")]
    [InlineData("0 0 0\n1 100 200\n2 100 200", "--ticks-per-turn 314.1592653589793")]
    [InlineData("Right Ticks;Left Ticks;Time [ms]\n0;0;0\n20,0;10,0;1000\n20,0;10,0;2000", "--tick-length 0.01")]
    [InlineData("a\t0\t0\t0\nb\t200\t100\t1\nc\t200\t100\t2", "--tick-length 0.001 --columns time=4,right=2,left=3")]
    [InlineData(
        "t,l,r\n0,65400,32600\n1,65500,-32736\n2,64,-32536",
        "--tick-length 0.001 --ticks absolute --columns left=l,right=r")]
    [InlineData("0 4000 4090\n1 4 194\n2 104 394", "--tick-length 0.001 --counter-bits 12")]
    [InlineData("M 0 7 0 0 0 9 0\nM 1000 107 0 0 0 209 0\nM 2000 207 0 0 0 409 0", "--tick-length 0.001")]
    [InlineData("time,left speed,right speed\n0,2,4\n1,2,4\n2,0,0", "--filter none")]
    [InlineData("time,left [mm/s],right [mm/s]\n0,100,200\n1,100,200\n2,0,0", "--filter none")]
    [InlineData("left,right\n0.2,0.4\n0.2,0.4\n0,0", "--wheel-unit m/s --period 0.5")]
    [InlineData("time,v,omega\n0,0.15,0.2\n1,0.15,0.2\n2,0,0", "--filter none")]
    [InlineData("left,right\n0,0\n2,4\n2,4", "--wheel-unit rad")]
    public void EveryFormOfALogGivesTheSamePath(string log, string options)
    {
        File.WriteAllText("log.txt", log);
        JsonNode result = RunJson(Words($"odometry log.txt {Robot} {options} --no-plot"));
        AssertEnd([0.15 * (Math.Cos(0.1) + Math.Cos(0.3)), 0.15 * (Math.Sin(0.1) + Math.Sin(0.3)), 0.4], result, 1e-12);
        Assert.Empty(result["warnings"]!.AsArray());
        Assert.Equal(3, Rows("log.poses.csv").Length);
    }

    [Theory]
    [InlineData("0,0,0\n1,1,1\n2,x,1\n3,1,1", "--tick-length 1", "log.txt:3: column 2 holds 'x'")]
    [InlineData("0,0,0\n1,1,1\n2,1\n3,1,1", "--tick-length 1", "log.txt:3: this row has 2 cells")]
    [InlineData("0,0,0\n2,1,1\n1,1,1", "--tick-length 1", "log.txt:3: the time")]
    [InlineData("0,0,0\n1,1,1", "--filter none", "--ticks-per-turn")]
    [InlineData("0,0,0,0\n1,1,1,1", "--tick-length 1", "--columns")]
    [InlineData("0,0,0\n1,1,1", "--tick-length 1 --columns left=2,right=9", "no column 9")]
    [InlineData("0,0,0\n1,1,1", "--tick-length 1 --columns wheel=2", "ROLE=COLUMN")]
    [InlineData("0,0,0\n1,1,1", "--tick-length 1 --rate 10", "only with --filter ekf")]
    [InlineData("0,0,0\n1,1,1", "--tick-length 1 --calibrate", "true x, y and theta")]
    [InlineData("0,0,0\n1e9,1,1", "--tick-length 1 --filter ekf", "--time-unit")]
    [InlineData("0,0,0\n1,1e40,1e40", "--tick-length 1e260", "too large")]
    [InlineData("left,right\n0,0\n1,1", "--tick-length 1 --filter ekf", "needs a clock")]
    public void FaultsAreRefusedWithARemedy(string log, string options, string words)
    {
        File.WriteAllText("log.txt", log);
        AssertRefused(words, Words($"odometry log.txt {Robot} {options} --no-plot"));
    }

    [Fact]
    public void RunningTotalsReadAsDeltasGetAWarning()
    {
        File.WriteAllLines("log.txt", Enumerable.Range(0, 50).Select(row => $"{row} {10 * row} {11 * row}"));
        Assert.Contains(
            "--ticks absolute", Run(Words("odometry log.txt --robot thymio --ticks-per-turn 100 --no-plot")).Error);
    }

    [Theory]
    [InlineData("--wheel-radius 42 --track 0.2", "a wheel radius of 42 m")]
    [InlineData("--wheel-radius 0.042 --track 200", "a track of 200 m")]
    [InlineData("--wheel-radius 0.042 --track 0.2", "--ticks absolute")]
    public void AnAbsurdRobotGetsAWarning(string options, string words)
    {
        File.WriteAllText("log.txt", "0 9000 9000\n1 9010 9010\n2 9000 9000");
        Assert.Contains(words, Run(Words($"odometry log.txt {options} --ticks-per-turn 100 --no-plot")).Error);
    }

    [Theory]
    [InlineData("odometry log.txt --truth truth.txt")]
    [InlineData("odometry log.txt --columns x=4,y=5")]
    public void ATruthWithoutHeadingsStillAimsTheStart(string command)
    {
        File.WriteAllText("log.txt", "time,v,omega,a,b\n0,5,0,1,2\n1,5,0,-2,6\n2,0,0,-5,10");
        File.WriteAllText("truth.txt", "P 0 1000 2000\nP 1000 -2000 6000\nP 2000 -5000 10000");
        JsonNode result = RunJson(Words($"{command} --no-plot"));
        AssertEnd([-5, 10, Math.Atan2(4, -3)], result, 1e-12);
        Assert.Contains("no headings", (string)result["hints"]![0]!);
        Assert.Empty(result["warnings"]!.AsArray());

        JsonNode scored = RunJson(Words("evaluate log.poses.csv truth.txt --align none"));
        Assert.Equal(3, (int)scored["pairs"]!);
        Assert.Equal(0, Rmse(scored), 1e-12);
    }

    [Fact]
    public void ATruthThatStartsLateStillSetsTheFrame()
    {
        File.WriteAllText("log.txt", "time,v,omega\n0,1,0\n1,1,0\n2,1,0\n3,0,0");
        File.WriteAllText("truth.txt", $"time,x,y,theta [deg]\n1,5,1,90\n2,5,2,90\n3,5,3.5,90");
        JsonNode result = RunJson(Words("odometry log.txt --truth truth.txt --no-plot"));
        AssertEnd([5, 3, Math.PI / 2], result, 1e-12);
        Assert.Equal(0.5, (double)result["end_error"]!, 12);
    }

    [Fact]
    public void TheFilterWritesPosesCovariancesAPictureAndAGraph()
    {
        JsonNode result = RunJson(["odometry", Sample, .. Words("--filter ekf --rate 10 -o path.csv -o path.g2o")]);
        Assert.Equal(["path.csv", "path.g2o", "wheels.covariances.csv", "wheels.png"], Files);
        Assert.Equal(0.1, Rows("path.csv")[1][0], 12);
        double[] last = Rows("wheels.covariances.csv")[^1];
        Assert.Equal(1, last[^1] / (0.01 * 0.01 * last[0]), 0.01);
        Assert.Equal(Rmse(result), Rmse(RunJson("evaluate", "path.csv", Sample, "--align", "none")), 9);
        Assert.InRange((double)RunJson("optimize", "path.g2o", "--no-plot")["cost"]!, 0, 1e-9);
    }

    [Fact]
    public void SeveralLogsAreTakenInTurnAndCannotShareAnOutput()
    {
        File.Copy(Sample, "other.csv");
        AssertRefused("share one output", "odometry", Sample, "other.csv", "-o", "both.csv");
        Assert.Equal(
            2,
            Run("odometry", Sample, "other.csv", "--no-plot", "--json").Output.Count(character => character == '\n'));
        Assert.Equal(["other.csv", "other.poses.csv", "wheels.poses.csv"], Files);
    }

    [Fact]
    public void OptiOdomsSquaresCalibrateItsFreeRun()
    {
        string free = Repository.PublicData("data/optiodom/020120212354_run-01.csv");
        string[] nominal = Words($"{OptiOdom} --wheel-radius 0.042 --track 0.2");
        JsonNode before = RunJson(["odometry", free, .. nominal, "--no-plot"]);
        Assert.Equal(0.1649, (double)before["end_error"]!, 5e-5);
        Assert.Equal(0.122, Rmse(before), 5e-4);

        string[] squares = Directory.GetFiles(Path.GetDirectoryName(free)!, "231220200029_run-*.csv");
        JsonNode fit = RunJson(["odometry", .. squares, .. nominal, "--calibrate"]);
        double[] sizes = [(double)fit["left_radius"]!, (double)fit["right_radius"]!, (double)fit["track"]!];
        AssertNear([0.041759, 0.041740, 0.201078], sizes, 1e-5);
        string[] fitted =
            Words($"{OptiOdom} --left-radius {sizes[0]} --right-radius {sizes[1]} --track {sizes[2]} --no-plot");
        Assert.InRange(Rmse(RunJson(["odometry", free, .. fitted])), 0, 0.010);
    }
}
