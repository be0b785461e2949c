namespace PoseGraph.Cli.Tests;

public class ConvertTests : Sandbox
{
    private const string Graph = "VERTEX_SE2 5 1 2 0\nVERTEX_SE2 3 0.5 -1 0\nVERTEX_XY 9 4 4\n"
        + "EDGE_SE2 3 5 1 0 0 1 0 0 1 0 1\nEDGE_SE2_XY 3 9 1 0 1 0 1\n";

    public ConvertTests() => File.WriteAllText("in.g2o", Graph);

    [Theory]
    [InlineData("out.csv", "id,x,y,theta\n3,0.5,-1,0\n5,1,2,0\n")]
    [InlineData("out.TUM", "3 0.5 -1 0 0 0 0 1\n5 1 2 0 0 0 0 1\n")]
    [InlineData("out.kitti", "1 0 0 0.5 0 1 0 -1 0 0 1 0\n1 0 0 1 0 1 0 2 0 0 1 0\n")]
    public void TheExtensionNamesTheFormat(string name, string expected)
    {
        Assert.Equal(2, (int)RunJson("convert", "in.g2o", name)["poses"]!);
        Assert.Equal(expected, File.ReadAllText(name));
        Assert.Equal(["in.g2o", name], Files);
    }

    [Fact]
    public void StandardInputGoesToStandardOutput()
    {
        Outcome outcome = RunWithInput("VERTEX2 0 1 2 0.5\nVERTEX2 1 3 4 0\nEDGE2 0 1 1 0 0 5 0 6 7 0 0"u8.ToArray(),
            "convert", "-", "-", "--format", "g2o");
        Assert.Equal("VERTEX_SE2 0 1 2 0.5\nVERTEX_SE2 1 3 4 0\nEDGE_SE2 0 1 1 0 0 5 0 0 6 0 7\n", outcome.Output);
    }

    [Fact]
    public void ATrajectoryBecomesVertices()
    {
        File.WriteAllText("path.tum", "10.5 1 2 3 0 0 0.6 0.8\n11.5 4 5 6 0 0 0 1\n");
        Assert.Equal(
            "VERTEX_SE3:QUAT 0 1 2 3 0 0 0.6 0.8\nVERTEX_SE3:QUAT 1 4 5 6 0 0 0 1\n",
            Run("convert", "path.tum", "-", "--format", "g2o").Output);
        Assert.StartsWith("time,x,y,z,qx,qy,qz,qw\n10.5,1,", Run("convert", "path.tum", "-").Output);
    }

    [Fact]
    public void PosesWithoutVerticesFollowTheOdometry()
    {
        File.WriteAllText("chain.txt", "EDGE_LOOP 0 2 9 9 0\nEDGE_ODO 0 1 1 0 0\nEDGE_ODO 1 2 2 1 0.5\n");
        Assert.EndsWith("1,1,0,0\n2,3,1,0.5\n", Run("convert", "chain.txt", "-").Output);
        File.AppendAllText("chain.txt", "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 7 0 0\n");
        Assert.EndsWith("1,7,0,0\n2,9,1,0.5\n", Run("convert", "chain.txt", "-").Output);
    }

    [Fact]
    public void WeightsGoIntoTheSavedGraph()
    {
        File.WriteAllText("course.txt", "EDGE_ODO 0 1 1 0 0\nEDGE_LOOP 1 0 -1 0 0\n");
        Assert.EndsWith(
            "EDGE_SE2 0 1 1 0 0 2 0 0 2 0 5\nEDGE_SE2 1 0 -1 0 0 6 0 0 6 0 15\n",
            Run("convert", "course.txt", "-", "--format", "g2o", "--omega", "2,2,5", "--gamma", "3").Output);
    }

    [Fact]
    public void TimesAndLandmarksAreSavedOnRequest()
    {
        File.WriteAllText("times.txt", "# seconds\r\n1403636579.75\r\n1403636580,25\r\n");
        RunJson("convert", "in.g2o", "out.tum", "--timestamps", "times.txt", "--landmarks", "map.csv");
        Assert.Equal(["1403636579.75", "1403636580.25"], File.ReadLines("out.tum").Select(line => line.Split(' ')[0]));
        Assert.Equal("id,x,y\n9,4,4\n", File.ReadAllText("map.csv"));
        File.AppendAllText("times.txt", "1403636581\n");
        AssertRefused("3 times for 2 poses", "convert", "in.g2o", "other.tum", "--timestamps", "times.txt");
    }

    [Fact]
    public void IdsTooLargeForATimeGiveWayToRanks()
    {
        File.WriteAllText("keys.g2o", "VERTEX_SE2 9007199254740993 0 0 0\nVERTEX_SE2 9007199254740995 1 0 0\n");
        Assert.Equal("0 0 0 0 0 0 0 1\n1 1 0 0 0 0 0 1\n", Run("convert", "keys.g2o", "-", "--format", "tum").Output);
        Assert.Contains("\n9007199254740993,", Run("convert", "keys.g2o", "-").Output);
    }

    [Theory]
    [InlineData("names no format", "out.xyz")]
    [InlineData("not compressed", "out.g2o.gz")]
    [InlineData("both need standard output", "-", "--json")]
    [InlineData("would overwrite an input", "out.csv", "--landmarks", "in.g2o")]
    [InlineData("two outputs have this name", "out.csv", "--landmarks", "./out.csv")]
    public void UnusableOutputsAreRefused(string words, params string[] rest) =>
        AssertRefused(words, ["convert", "in.g2o", .. rest]);

    [Fact]
    public void UnknownRecordsNeedPermission()
    {
        File.AppendAllText("in.g2o", "GRAVITY 0 0 9.8\n");
        AssertRefused("in.g2o:6: unknown record", "convert", "in.g2o", "out.g2o");
        Assert.Single(RunJson("convert", "in.g2o", "out.g2o", "--skip-unknown")["warnings"]!.AsArray());
    }
}
