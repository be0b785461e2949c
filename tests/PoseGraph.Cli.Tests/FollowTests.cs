using System.Diagnostics;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

public sealed class FollowTests : Sandbox
{
    private const string Unit = SampleGraphs.Unit2;

    /// <summary>The loop is 0.3 m longer than the two steps, so each of the three edges gives way by 0.1 m.</summary>
    private static readonly string[] Triangle =
        [$"EDGE_SE2 0 1 1 0 0 {Unit}", $"EDGE_SE2 1 2 1 0 0 {Unit}", $"EDGE_SE2 0 2 2.3 0 0 {Unit}"];

    public static TheoryData<int> Samples => [.. Enumerable.Range(0, SampleGraphs.All.Length)];

    [Fact]
    public void AWeightThatUnderflowsDoesNotStopTheRun()
    {
        byte[] input = "EDGE_SE2 0 1 5 0 0 9 0 0 5e-324 0 90\nEDGE_SE2 1 2 5 0 0 9 0 0 9 0 90\n"u8.ToArray();
        Outcome outcome = RunWithInput(input, "follow", "-");

        Assert.EndsWith("\n2,10,0,0\n", outcome.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("fault in posegraph", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void EveryKindOfRecordGivesWhatOptimizeGives(int sample)
    {
        File.WriteAllText("in.txt", SampleGraphs.All[sample]);
        string[] weights = ["--gamma", "3"];
        JsonNode batch = RunJson(["optimize", "in.txt", "-o", "batch.csv", "--no-plot", .. weights]);

        JsonNode replayed = Summary(Run(["follow", "in.txt", "-o", "file.csv", "--json", .. weights]));
        JsonNode live =
            Summary(RunWithInput(File.ReadAllBytes("in.txt"), ["follow", "-", "-o", "live.csv", "--json", .. weights]));

        Assert.Equal(File.ReadAllText("batch.csv"), File.ReadAllText("file.csv"));
        Assert.Equal(File.ReadAllText("batch.csv"), File.ReadAllText("live.csv"));
        Assert.Equal((int)batch["poses"]!, (int)replayed["steps"]!);
        Assert.Equal((bool)batch["proved"]!, (bool)live["proved"]!);
        Assert.Equal(0, (int)live["skipped_lines"]!);
        double cost = (double)batch["cost"]!;
        Assert.Equal(cost, (double)replayed["online_cost"]!, 0.01 * cost + 1e-9);
        Assert.Equal(cost, (double)live["online_cost"]!, 0.01 * cost + 1e-9);
    }

    [Fact]
    public void AFileGivesARowForEachPoseAndWritesNothingUnasked()
    {
        File.WriteAllLines("in.g2o", Enumerable.Reverse(Triangle));

        Outcome outcome = Run("follow", "in.g2o");

        AssertRows(outcome.Output, (0, 0), (1, 1), (2, 2.2));
        Assert.Contains("followed 3 steps", outcome.Error);
        Assert.Equal(["in.g2o"], Files);
    }

    [Fact]
    public void AStepEndsAtABlankLineOrBeforeAFurtherPose() => AssertRows(
        Follow(["VERTEX_SE2 0 5 0 0", Triangle[0], Triangle[1], "", "", "# again", Triangle[2], "",
            $"EDGE_SE2 2 3 1 0 0 {Unit}"]).Output,
        (0, 5), (1, 6), (2, 7), (2, 7.2), (3, 8.2));

    [Fact]
    public void AnEdgeMayNameALaterPoseOrStartASecondRun() => AssertRows(
        Follow(
        [
            Triangle[0], "", $"EDGE_SE2 0 3 3 0 0 {Unit}", "", Triangle[1], "", $"EDGE_SE2 2 3 1 0 0 {Unit}", "",
            $"EDGE_SE2 10 11 1 0 0 {Unit}", "", $"EDGE_SE2 3 10 4 0 0 {Unit}",
        ]).Output,
        (1, 1), (3, 3), (2, 2), (3, 3), (11, 1), (11, 8));

    [Theory]
    [InlineData("EDGE_SE2 1 2 1 0", "too short")]
    [InlineData($"EDGE_SE2 1 7 nan 0 0 {Unit}", "NaN")]
    [InlineData("EDGE_SE2 1 7 1 0 0 -1 0 0 1 0 1", "indefinite")]
    [InlineData($"EDGE_SE2 1 1 1 0 0 {Unit}", "itself")]
    [InlineData("VERTEX_SE3:QUAT 7 0 0 0 0 0 0 1", "is 3D")]
    [InlineData("VERTEX_XY 1 0 0", "id 1 is a pose")]
    [InlineData($"EDGE_SE2_SWITCHABLE 0 7 9 1 0 0 {Unit}", "has no prior")]
    [InlineData("FIX 9", "no pose")]
    [InlineData("\0\u0001 1 2", "unknown record")]
    [InlineData(null, "longer than the limit")]
    public void ABadLineIsReportedAndSkipped(string? bad, string words)
    {
        string[] lines = [Triangle[0], bad ?? new string('7', 1_100_000), Triangle[1], Triangle[2]];

        Outcome outcome = Follow(lines, "-o", "out.csv");

        Assert.Equal(0, outcome.Exit);
        Assert.Matches($"^warning: stdin:2: .*{words}.*skipped\n", outcome.Error);
        AssertRows(outcome.Output, (1, 1), (2, 2.2));
        AssertRows(File.ReadAllText("out.csv"), (0, 0), (1, 1.1), (2, 2.2));
        Assert.Equal(2, Follow(lines, "--strict").Exit);
    }

    [Fact]
    public void TextAsPeopleSaveItGivesTheSameRows()
    {
        string text = "\uFEFFmy drive\r\n" + string.Join("\r\n", Triangle).Replace('.', ',').Replace(' ', '\t');
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        Assert.All(
            [Encoding.UTF8.GetBytes(text), Encoding.Unicode.GetBytes(text), packed.ToArray()],
            bytes => AssertRows(RunWithInput(bytes, "follow", "-").Output, (1, 1), (2, 2.2)));
    }

    [Fact]
    public void ItResumesFromASavedGraph()
    {
        Follow(Triangle[..2], "-o", "map.g2o");

        Outcome outcome = Follow([Triangle[2], "oops 1"], "--resume", "map.g2o", "-o", "map.g2o");

        AssertRows(outcome.Output, (2, 2.2));
        Assert.Contains("stdin:2:", outcome.Error);
        Assert.Equal(0.03, (double)RunJson("optimize", "map.g2o", "--no-plot")["cost"]!, 1e-9);
    }

    [Fact]
    public void AGraphThatCannotBeSolvedIsStillSaved()
    {
        Outcome outcome = Follow([.. Triangle, "EDGE_SE2 2 3 1 0 0 1 0 0 0 0 0"], "-o", "map.g2o");

        Assert.Equal(2, outcome.Exit);
        Assert.Equal(4, File.ReadLines("map.g2o").Count(line => line.StartsWith("EDGE", StringComparison.Ordinal)));
    }

    [Fact]
    public void UnusableOutputsAreRefusedBeforeTheDrive()
    {
        Directory.CreateDirectory("folder.csv");
        AssertRefused("this is a folder", "follow", "-", "-o", "folder.csv");
        AssertRefused("in use for the rows", "follow", "-", "-o", "-");
        AssertRefused("give - as the graph", "follow", "in.g2o", "--resume", "in.g2o");
    }

    [Theory(Timeout = 120_000)]
    [InlineData("end")]
    [InlineData("INT")]
    [InlineData("TERM")]
    [InlineData("reader")]
    public async Task AClientTakesTurnsWithTheProcessWhichSavesHoweverItEnds(string ending)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It sends signals.");
        CancellationToken token = TestContext.Current.CancellationToken;
        string[] words = ["--default-signal", "dotnet", typeof(Application).Assembly.Location, "follow", "-", "-o",
            "out.csv", "--json"];
        using Process program = Process.Start(new ProcessStartInfo("env", words)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        try
        {
            foreach ((string line, double x) in Triangle.Zip([1, 2, 2.2]))
            {
                await program.StandardInput.WriteAsync($"{line}\n\n");
                Assert.Equal(
                    x, (double)JsonNode.Parse((await program.StandardOutput.ReadLineAsync(token))!)!["x"]!, 1e-9);
            }
            if (ending == "end")
            {
                program.StandardInput.Close();
            }
            else if (ending == "reader")
            {
                program.StandardOutput.Close();
                await program.StandardInput.WriteAsync("FIX 0\n\n");
            }
            else
            {
                using var kill = Process.Start("sh", ["-c", $"kill -s {ending} {program.Id}"]);
            }
            await program.WaitForExitAsync(token);
        }
        finally
        {
            program.Kill();
        }

        Assert.Equal(0, program.ExitCode);
        AssertRows(await File.ReadAllTextAsync("out.csv", token), (0, 0), (1, 1.1), (2, 2.2));
    }

    [Theory]
    [InlineData("2d/input_INTEL.g2o", 215.837783)]
    [InlineData("2d/MIT.g2o", 41.163269)]
    [InlineData("2d/kitti_00.g2o", 98.322012)]
    [InlineData("3d/parking-garage.g2o", 1.238691)]
    public void PublicGraphsEndWithinAPercentOfTheirOptimum(string file, double optimum)
    {
        JsonNode summary = Summary(Run("follow", Repository.PublicData($"data/{file}"), "--json"));

        Assert.InRange((double)summary["online_cost"]! / optimum, 0.9999, 1.01);
        Assert.InRange((double)summary["cost"]! / optimum, 0.9999, 1.0001);
    }

    private static Outcome Follow(string[] lines, params string[] options) =>
        RunWithInput(Encoding.UTF8.GetBytes(string.Join('\n', lines)), ["follow", "-", .. options]);

    private static JsonNode Summary(Outcome outcome)
    {
        Assert.True(outcome.Exit == 0, outcome.Error);
        return JsonNode.Parse(SampleGraphs.Lines(outcome.Output)[^1])!;
    }

    private static void AssertRows(string table, params (int Id, double X)[] rows)
    {
        string[] lines = SampleGraphs.Lines(table);
        Assert.Equal("id,x,y,theta", lines[0]);
        Assert.Equal(rows, lines[1..].Select(line => line.Split(',')).Select(cells => (
            int.Parse(cells[0], CultureInfo.InvariantCulture),
            Math.Round(double.Parse(cells[1], CultureInfo.InvariantCulture), 6))));
    }
}
