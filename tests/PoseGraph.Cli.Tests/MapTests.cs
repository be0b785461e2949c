using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PoseGraph.Cli.Tests;

/// <summary><c>map</c>, <c>--grid</c>, and recordings as the inputs of other commands.</summary>
public sealed class MapTests : Sandbox
{
    private static string Office => Repository.File("data/office/run.mcap");

    [Fact]
    public void TheSampleIsMappedFarBetterThanItsOdometry()
    {
        JsonNode result = RunJson("map", Office, "--strict");
        Assert.Equal(["run.png", "run.poses.csv"], Files);
        Assert.Equal((int)result["scans"]! + 1, File.ReadAllLines("run.poses.csv").Length);
        Assert.InRange((int)result["loops"]!, 1, 1000);
        string[] scoring = ["--align", "none", "--no-plot"];
        Assert.InRange(Rmse(RunJson(["evaluate", "run.poses.csv", Office, "--topic", "/truth", .. scoring])), 0, 0.02);
        Assert.InRange(
            Rmse(RunJson(["evaluate", Office, Office, "--topic", "/odom", "--topic", "/truth", .. scoring])), 0.2, 10);
    }

    /// <summary>The grid is read as Nav2's map server reads it, and compared with the simulator's world.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheGridHasTheWallsWhereTheyAre(bool byOptimize)
    {
        string[] grid = ["--grid", "my map: 1.yaml", "--resolution", "0.04", "--no-plot", "--strict"];
        RunJson(["map", Office, "-o", "run.g2o", .. byOptimize ? ["--no-plot"] : grid]);
        if (byOptimize)
        {
            RunJson(["optimize", "run.g2o", .. grid]);
        }

        Dictionary<string, string> keys = File.ReadLines("my map: 1.yaml")
            .Select(line => line.Split(": ", 2))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        Assert.Equal(
            ["\"my map: 1.pgm\"", "trinary", "0.04", "0"],
            [keys["image"], keys["mode"], keys["resolution"], keys["negate"]]);
        double[] origin = Numbers(keys["origin"].Trim('[', ']'));
        byte[] image = File.ReadAllBytes("my map: 1.pgm");
        string[] header = Encoding.Latin1.GetString(image).Split(['\n', ' '], 5);
        int width = (int)Numbers(header[1])[0];
        int height = (int)Numbers(header[2])[0];
        Assert.Equal(["P5", "255"], [header[0], header[3]]);
        Assert.Equal(width * height, header[4].Length);

        Assert.Equal(-1, At(origin[0] + 0.01, origin[1] + 0.01));
        Assert.All(Rows("route.csv"), point => Assert.Equal(0, At(point[0], point[1])));
        Assert.All(Rows("walls.csv").Take(4), wall => Assert.Contains(
            100,
            ((double[])[-0.04, 0, 0.04])
                .Select(off => At((wall[0] + wall[2]) / 2 + off, (wall[1] + wall[3]) / 2 + off))));

        int At(double x, double y)
        {
            int row = height - 1 - (int)((y - origin[1]) / 0.04);
            double occupancy = 1 - header[4][row * width + (int)((x - origin[0]) / 0.04)] / 255.0;
            return occupancy > Numbers(keys["occupied_thresh"])[0] ? 100
                : occupancy < Numbers(keys["free_thresh"])[0] ? 0
                : -1;
        }
    }

    [Fact]
    public void ARecordingIsAnInputLikeAnyOther()
    {
        AssertRefused("/odom, /truth; choose one, as in --topic", "convert", Office, "path.csv");
        Directory.CreateDirectory("bag");
        File.Copy(Office, "bag/bag_0.mcap");
        RunJson("convert", "bag", "path.csv", "--topic", "/odom");
        Outcome piped = RunWithInput(File.ReadAllBytes(Office), "convert", "-", "-", "--topic", "/odom");
        Assert.Equal(File.ReadAllText("path.csv"), piped.Output);
        Assert.Equal(2, RunJson("plot", "bag", "path.csv", "--topic", "/truth")["paths"]!.AsArray().Count);
        RunJson("convert", "bag", "truth.csv", "--topic", "/truth");
        Assert.Equal(480, (int)RunJson("fuse", "bag", "--topic", "/odom", "--gps", "truth.csv", "--no-plot")["fixes"]!);
        AssertRefused("no GPS fixes", "fuse", "bag", "--topic", "/odom", "--gps", "bag");
    }

    [Fact]
    public void MistakesAreRefusedWithTheirRemedy()
    {
        string graph = Repository.File("data/building.g2o");
        AssertRefused("not a recording", "map", graph);
        AssertRefused("no such file", "map", "missing.bag");
        AssertRefused("one of /scan", "map", Office, "--scan-topic", "/laser");
        AssertRefused("end the name in .yaml", "map", Office, "--grid", "map.pgm");
        AssertRefused("add --grid", "map", Office, "--resolution", "0.1");
        AssertRefused("no laser scans for --grid", "optimize", graph, "--grid", "map.yaml");
        AssertRefused("(--resolution)", "map", Office, "--grid", "map.yaml", "--resolution", "1e-6", "--no-plot");
    }

    [Theory]
    [InlineData("optimize")]
    [InlineData("check")]
    [InlineData("follow")]
    [InlineData("sweep")]
    public void ARecordingInPlaceOfAGraphPointsToMap(string command)
    {
        Directory.CreateDirectory("my bag");
        File.Copy(Office, "my bag/bag_0.mcap");
        File.WriteAllText("run.clf", "ODOM 0 0 0 0 0 0 1 host 1\nFLASER 3 1 2 3 0 0 0 0 0 0 1 host 1\n");
        File.WriteAllText("run.bag", "#ROSBAG V2.0\n\u0001\0\0\0");
        File.WriteAllText("other.db", "SQLite format 3\0CREATE TABLE Node");

        AssertRefused("`posegraph map 'my bag' -o graph.g2o`", command, "my bag");
        Assert.All(
            ["my bag/bag_0.mcap", "run.clf", "run.bag"],
            path => AssertRefused($"{path}: this is a recording", command, path));
        AssertRefused("binary file", command, "other.db");
    }

    [Fact]
    public void PathsOfOneRecordingAreLabelledByTheirTopics() => Assert.Equal(
        ["run.mcap /odom", "run.mcap /truth"],
        RunJson("plot", Office, Office, "--topic", "/odom", "--topic", "/truth")["paths"]!.AsArray()
            .Select(path => (string?)path!["label"]));

    [Fact]
    public void ThePictureIsTitledWithTheNameAlone()
    {
        RunJson("map", Office, "--plot", "run.svg");
        Assert.Contains(">run.mcap<", Regex.Replace(File.ReadAllText("run.svg"), @"\s", ""), StringComparison.Ordinal);
    }

    [Fact]
    public void AStretchThatCouldNotBeMatchedIsNamed()
    {
        string seen = string.Join(' ', Enumerable.Range(0, 181).Select(beam => beam == 0 ? 80 : 2 + beam / 30 % 2));
        string blind = string.Join(' ', Enumerable.Repeat(80, 181));
        File.WriteAllLines("run.clf", Enumerable.Range(0, 10).Select(
            scan => $"FLASER 181 {(scan is 4 or 5 ? blind : seen)} 0 0 0 0 0 0 {100 + scan} host 0"));
        JsonNode result = RunJson("map", "run.clf", "--no-plot");
        Assert.Contains("from 4.0 to 5.0 s near (", (string?)result["warnings"]![0], StringComparison.Ordinal);
        Assert.Equal(104, (double)result["doubts"]![0]!["start_time"]!);
    }

    /// <summary>The limits are Cartographer's errors, with its settings tuned for each log.</summary>
    [Theory]
    [InlineData("intel", 0.0229, 0.453)]
    [InlineData("mit-killian", 0.0395, 0.352)]
    public void ThePublicLogsAgreeWithTheirRelations(string name, double metres, double degrees)
    {
        RunJson("map", Repository.PublicData($"data/carmen/{name}.clf.gz"), "-o", "path.csv", "--no-plot", "--strict");
        string relations = Repository.PublicData($"data/carmen/{name}.relations");
        JsonNode errors = RunJson("evaluate", "path.csv", relations, "--no-plot")["relations"]!;
        Assert.InRange((double)errors["translation"]!["mean"]!, 0, metres);
        Assert.InRange(double.RadiansToDegrees((double)errors["rotation"]!["mean"]!), 0, degrees);
    }

    private static double[] Numbers(string text) =>
        Array.ConvertAll(text.Split(','), number => double.Parse(number, CultureInfo.InvariantCulture));

    private static IEnumerable<double[]> Rows(string name) =>
        File.ReadLines(Repository.File($"data/office/{name}")).Skip(1).Select(Numbers);
}
