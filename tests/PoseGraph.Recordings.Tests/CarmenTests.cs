using System.Text;
using PoseGraph.Geometry;

namespace PoseGraph.Recordings.Tests;

public sealed class CarmenTests : RecordingTest
{
    internal const string Log = """
        # A comment
        PARAM robot_width 0.5 1 host 1
        ODOM 1 2 0 0 0 0 9.5 host 0
        FLASER 4 1 81.83 2 3 1.25 2 0 1 2 0 10 host 0.5
        SONAR passed over
        FLASER 4 4 5 0 81.1 3 2.25 1.5707963268 3 2 1.5707963268 9.9 host 0.4

        """;

    [Fact]
    public void ScansSpanHalfATurnFromTheRightInTheOrderOfTheFile()
    {
        RecordedScan[] scans = ScansOf(Encoding.UTF8.GetBytes(Log));
        Assert.Equal([10, 9.9], scans.Select(recorded => recorded.Scan.Time));
        Assert.Equal([1, double.PositiveInfinity, 2, 3], scans[0].Scan.Ranges);
        Assert.Equal([4, 5, double.PositiveInfinity, double.PositiveInfinity], scans[1].Scan.Ranges);
        Assert.Equal([-Math.PI / 2, 0], [scans[0].Scan.AngleOf(0), scans[0].Scan.AngleOf(2)]);
        AssertNear(new Pose2(0.25, 0, 0), scans[1].Scan.Mount);
        AssertNear(new Pose2(3, 2, Math.PI / 2), scans[1].Odometry!.Value);
    }

    [Fact]
    public void ALogAsPeopleSaveItReadsTheSame()
    {
        byte[][] variants =
        [
            Encoding.UTF8.GetBytes("\uFEFF" + Log.ReplaceLineEndings("\r\n")),
            Encoding.UTF8.GetBytes(Log.Replace(' ', '\t').ReplaceLineEndings("\r").TrimEnd()),
            Encoding.Unicode.GetBytes("\uFEFF" + Log),
            Recorder.Pack("gzip", Encoding.UTF8.GetBytes(Log)),
            Recorder.Pack("bz2", Encoding.UTF8.GetBytes(Log)),
        ];
        Assert.All(variants, bytes => Assert.Equal([4, 5], ScansOf(bytes)[1].Scan.Ranges[..2]));
        Assert.Empty(Warnings);
    }

    [Fact]
    public void ANewerRecordStatesItsAngles()
    {
        byte[] line = [.. "ROBOTLASER1 0 -2 4 2 30 0.01 0 3 1 30 9 1 7 1 0 0 0 0 0 0 0 0 0 0 5.5 h 0"u8];
        LidarScan scan = ScansOf(line)[0].Scan;
        Assert.Equal([5.5, -2, 2, 1], [scan.Time, scan.FirstAngle, scan.AngleStep, scan.Mount.X]);
        Assert.Equal([1, double.PositiveInfinity, 9], scan.Ranges);
    }

    [Fact]
    public void ALastLineThatIsCutIsDroppedButABadLineIsRefused()
    {
        Assert.Single(ScansOf(Encoding.UTF8.GetBytes(Log[..^30])));
        Assert.Contains("run:6: the recording is cut short", Warnings, StringComparison.Ordinal);
        AssertRefused("run:4: 'x' is not a number", () => With("81.83", "x"));
        AssertRefused("run:4: the record is too long", () => With("FLASER 4 1 ", "FLASER 3 1 "));
        AssertRefused("run:4: the count of beams", () => With("FLASER 4 1 ", "FLASER 2000000000 1 "));

        Recording With(string old, string text) =>
            Open(Encoding.UTF8.GetBytes(Log.Replace(old, text, StringComparison.Ordinal)));
    }

    [Fact]
    public void AGraphWithScansIsNoLog() =>
        Assert.False(RecordingFormats.Recognizes("VERTEX_SE2 0 0 0 0\nROBOTLASER1 0 -1 2 1 30"u8.ToArray()));

    private RecordedScan[] ScansOf(byte[] bytes) => [.. Open(bytes).ReadScans(null, null).Scans];
}
