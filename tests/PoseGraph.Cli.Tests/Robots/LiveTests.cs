using System.Globalization;
using System.IO.Compression;
using System.IO.Pipes;
using System.Text;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;

namespace PoseGraph.Cli.Tests.Robots;

/// <summary>The commands that answer lines as they come.</summary>
public sealed class LiveTests : RobotSandbox
{
    private const string Scan =
        """{"type":"scan","time":T,"angle_min":0,"angle_increment":1.57,"ranges":[3,Infinity,null,3]}""";
    private const string Odometry = """{"type":"odometry","time":T,"v":0,"omega":0}""";

    private static readonly string Table = Repository.File("data/table");

    private static string[] Localize => ["localize", "-", "--beacons", $"{Table}/beacons.csv", "--no-plot"];

    private static string[] Start => [At(Odometry, 0), At(Scan, 0.1), At(Odometry, 0.1)];

    [Theory]
    [InlineData("maze --size 3x3 --dock --uneven 0.2 --scan-time 0.2", "maze --dock")]
    [InlineData("dock --imu", "dock")]
    [InlineData("waypoints", "waypoints DATA/course/route.csv --walls DATA/course/walls.csv")]
    public async Task DriveSteersTheSimulatorThroughPipes(string world, string task)
    {
        using Pipe sensors = new(), commands = new();
        task = task.Replace("DATA", Repository.File("data"));
        Task<ExitCode> driver = Launch(Words($"drive {task} --robot thymio --timeout 30"), sensors, commands);
        Task<ExitCode> simulator = Launch(Words($"simulate {world} --external --no-plot"), commands, sensors);
        Assert.Equal([ExitCode.Done, ExitCode.Done], await Task.WhenAll(driver, simulator));
    }

    [Theory]
    [InlineData("{\"type\":\"scan\"", "not JSON")]
    [InlineData("[1]", "no JSON object")]
    [InlineData("{\"type\":7}", "\"type\" must be a word")]
    [InlineData("{\"type\":\"imu\",\"time\":1e308,\"omega\":0}", "\"time\" must be a number")]
    [InlineData("{\"type\":\"ticks\",\"time\":1,\"left\":NaN}", "\"left\" is missing")]
    [InlineData("{\"type\":\"scan\",\"ranges\":[1,2,3],\"angle_increment\":90}", "one sweep")]
    [InlineData("LONG", "over 1,000,000 bytes")]
    public void ABadLineStopsTheRobotUntilTheNextScan(string line, string words)
    {
        line = line == "LONG" ? new string('1', 1_000_001) : line;
        string[] lines = [.. Start, line, At(Odometry, 0.2), At(Scan, 0.3), At(Odometry, 0.3)];
        Outcome outcome = RunWithInput(Encoding.UTF8.GetBytes(string.Join("\r\n", lines)), "drive", "maze");
        JsonNode[] replies = [.. outcome.Output.TrimEnd().Split('\n').Select(reply => JsonNode.Parse(reply)!)];
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, null], replies.Select(reply => (int?)reply["line"]));
        Assert.Equal(
            [false, false, true, false, false, false, true, false],
            replies.Select(reply => Math.Abs((double)reply["v"]!) + Math.Abs((double)reply["omega"]!) > 0));
        Assert.Contains(words, (string)replies[3]["reason"]!);
        Assert.Contains("stopped: stdin:4: ", outcome.Error);
        Assert.Equal(1, outcome.Exit);
    }

    [Fact]
    public async Task SilenceGetsAStopThatNobodyAskedFor()
    {
        using Pipe sensors = new(), commands = new();
        Task<ExitCode> driver = Launch(Words("drive maze --timeout 0.2"), sensors, commands);
        sensors.Writer.Write(Encoding.UTF8.GetBytes(string.Join('\n', Start) + "\n"));
        using var replies = new StreamReader(commands.Reader);
        JsonNode stop = Enumerable.Range(0, 4).Select(_ => JsonNode.Parse(replies.ReadLine()!)!).ToList()[^1];
        Assert.Equal((0, "no message for 0.2 s"), ((double)stop["v"]!, (string)stop["reason"]!));
        sensors.Writer.Dispose();
        Assert.Equal(ExitCode.Missed, await driver);
    }

    [Fact]
    public async Task LocalizeAnswersEachScanBeforeTheNextIsSent()
    {
        string[] lines = ScanLines()[..41];
        File.WriteAllLines("scans.csv", lines);
        RunJson(["localize", "scans.csv", .. Localize[2..]]);

        using Pipe scans = new(), poses = new();
        Task<ExitCode> localizer = Launch(Localize, scans, poses);
        using var rows = new StreamReader(poses.Reader);
        scans.Writer.Write(Encoding.UTF8.GetBytes($"{lines[0]}\n"));
        foreach ((int index, double[] expected) in Rows("scans.poses.csv").Index())
        {
            scans.Writer.Write(Encoding.UTF8.GetBytes($"{lines[index + 1]}\n"));
            Assert.True(index > 0 || rows.ReadLine() == "time,x,y,theta,status");
            AssertNear(expected, rows.ReadLine()!.Split(',')[..4].Select(Number), 0.02);
        }

        scans.Writer.Dispose();
        Assert.Equal(ExitCode.Done, await localizer);
        Assert.Equal(File.ReadAllText("scans.poses.csv"), File.ReadAllText("stdin.poses.csv"));
    }

    [Fact]
    public void PackedScansAreAnsweredAtTheEndAndABadOneIsNamed()
    {
        string[] lines = ScanLines();
        Outcome packed = RunWithInput(File.ReadAllBytes($"{Table}/scans.csv.gz"), Localize);
        Assert.Equal(lines.Length, packed.Output.Count(letter => letter == '\n'));
        lines[9] = "x" + lines[9];
        Outcome bad = RunWithInput(Encoding.UTF8.GetBytes(string.Join('\n', lines)), Localize);
        Assert.Contains("stdin:10:", bad.Error);
        Assert.Equal(2, bad.Exit);
    }

    [Theory]
    [InlineData(false, "3")]
    [InlineData(false, "")]
    [InlineData(true, "3")]
    [InlineData(true, "")]
    public void ScansWhoseNumberOfBeamsVariesAreRead(bool hasHeader, string noBeacon)
    {
        Point2[] beacons = [new(1, 0.2), new(-0.4, 0.9), new(-0.3, -0.8), new(0.7, -0.9)];
        File.WriteAllLines("beacons.csv", beacons.Select(centre => $"{centre.X},{centre.Y},0.08"));
        string header = "time,angle_min,angle_increment," + string.Join(',', ((string[])["ranges", "intensities"])
            .SelectMany(name => Enumerable.Range(0, 230).Select(beam => $"{name}{beam}")));
        IEnumerable<string> rows = Enumerable.Range(0, 12).Select(scan => Row(scan, 230 + scan * 5 % 7 - scan % 3));
        string[] lines = ["Lab 3, group 2", ",,", .. hasHeader ? rows.Prepend(header) : rows];
        string[] command = Words("localize scans.csv --beacons beacons.csv --no-plot");
        File.WriteAllLines("scans.csv", [.. lines, lines[^1][..60]]);
        AssertRefused($"scans.csv:{lines.Length + 1}: this row has", command);
        File.WriteAllLines("scans.csv", [.. lines, "NaN" + lines[^1]["11".Length..]]);
        AssertRefused($"scans.csv:{lines.Length + 1}: column 1", command);
        File.WriteAllLines("scans.csv", lines);
        JsonNode result = RunJson(command);
        Assert.Equal(12, (int)result["fixes"]!);
        AssertEnd([0, 0, 0], result, 0.02);

        string Row(int scan, int beams)
        {
            double[] ranges =
                [.. Enumerable.Range(0, beams).Select(beam => beacons.Min(centre => RangeTo(centre, beam)))];
            double[] cells =
                hasHeader ? [scan, 0, Math.Tau / beams, .. ranges, .. ranges.Select(_ => 100)] : [scan, .. ranges];

            // Each scan but the first sees nothing with its last beam.
            return string.Join(',', cells.Select((cell, column) =>
                column > 0 && cell == 3 && (scan > 0 || column < cells.Length - 1) ? noBeacon : $"{cell}"));

            double RangeTo(Point2 centre, int beam) =>
                centre.Rotated(-Math.Tau * beam / beams) is { X: > 0, Y: > -0.08 and < 0.08 } local
                    ? local.X - Math.Sqrt(0.08 * 0.08 - local.Y * local.Y)
                    : 3;
        }
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static string At(string message, double time) => message.Replace(":T,", $":{time},");

    private static string[] ScanLines()
    {
        using var text =
            new StreamReader(new GZipStream(File.OpenRead($"{Table}/scans.csv.gz"), CompressionMode.Decompress));
        return text.ReadToEnd().TrimEnd().Split('\n');
    }

    /// <summary>Runs the program on a thread of its own, and closes its output when it ends.</summary>
    private static Task<ExitCode> Launch(string[] words, Pipe input, Pipe output) => Task.Factory.StartNew(
        () =>
        {
            using Stream writer = output.Writer;
            return Application.Run(words, new Terminal(input.Reader, writer, Stream.Null, () => false));
        },
        TaskCreationOptions.LongRunning);

    private sealed class Pipe : IDisposable
    {
        public Pipe() => Reader = new AnonymousPipeClientStream(PipeDirection.In, Writer.ClientSafePipeHandle);

        public AnonymousPipeServerStream Writer { get; } = new(PipeDirection.Out);

        public Stream Reader { get; }

        public void Dispose()
        {
            Writer.Dispose();
            Reader.Dispose();
        }
    }
}
