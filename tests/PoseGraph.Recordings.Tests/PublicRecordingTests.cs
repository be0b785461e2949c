using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PoseGraph.Geometry;
using PoseGraph.Recordings.Containers;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings.Tests;

/// <summary>Files that ROS and the containers' own projects wrote, against what other readers find in them.</summary>
public sealed partial class PublicRecordingTests : RecordingTest
{
    public static TheoryData<string> Drives => [.. File.ReadLines(Repository.Evidence("reference/ros.tsv")).Skip(1)];

    [Theory]
    [MemberData(nameof(Drives))]
    public void TheDrivesReadAsRosbagsReadsThem(string line)
    {
        string[] row = line.Split('\t');
        Recording recording = OpenPath(Repository.PublicData($"data/ros/{row[0]}"));
        Trajectory path = recording.ReadPath(row[1]).Path;
        double[] expected = Array.ConvertAll(row[2..], cell => double.Parse(cell, CultureInfo.InvariantCulture));
        int scans = expected[^1] == 0 ? 0 : recording.ReadScans(null, null).Scans.Count();
        Point3 last = path.Poses.Position(path.Count - 1);
        Assert.Equal(
            expected,
            [path.Count, path.Times![^1], last.X, last.Y, scans],
            (left, right) => Math.Abs(left - right) < 1e-6);
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("example.bag", 8647)]
    [InlineData("example-bz2.bag", 8647)]
    [InlineData("example-lz4.bag", 8647)]
    [InlineData("example-unsorted-chunks.bag", 3)]
    [InlineData("no-messages.bag", 0)]
    [InlineData("tf_example.bag", 518)]
    public void TheBagsOfRosHaveAllTheirMessages(string name, int count) =>
        Assert.Equal(count, MessagesIn(Repository.PublicData($"data/ros/formats/rosbag1/{name}")).Count);

    [Fact]
    public void TheFoldersOfRosbag2HaveTheMessagesThatTheirMetadataCounts() => Assert.All(
        Directory.GetDirectories(Repository.PublicData("data/ros/formats/rosbag2")),
        folder => Assert.Equal(
            TotalCount().Match(File.ReadAllText(Path.Combine(folder, "metadata.yaml"))).Groups[1].Value,
            $"{MessagesIn(RecordingReader.FilesIn(folder)).Count}"));

    [Fact]
    public void TheConformanceFilesOfMcapHaveTheirMessages()
    {
        string archive = Repository.PublicData("data/ros/formats/mcap-conformance.tar.xz");
        using (var tar = Process.Start("tar", ["-xf", archive, "-C", Folder]))
        {
            tar.WaitForExit();
        }

        string[] paths = Directory.GetFiles(Folder, "*.mcap", SearchOption.AllDirectories);
        Assert.NotEmpty(paths);
        Assert.All(paths, path => Assert.Equal(
            JsonNode.Parse(File.ReadAllText(Path.ChangeExtension(path, "json")))!["records"]!.AsArray()
                .Where(record => (string?)record!["type"] == "Message")
                .Select(record => record!["fields"]!.AsArray().Single(field => (string?)field![0] == "data")![1]!)
                .Select(data => string.Join(' ', data.AsArray().GetValues<string>())),
            MessagesIn(path)));
    }

    [GeneratedRegex(@"^  message_count: (\d+)", RegexOptions.Multiline)]
    private static partial Regex TotalCount();

    private List<string> MessagesIn(params string[] paths)
    {
        var source = new MessageSource(Array.ConvertAll(paths, path => new RecordingFile(path, path)));
        List<string> messages =
            [.. source.Read(_ => true, Diagnostics).Select(message => string.Join(' ', message.Data.ToArray()))];
        Assert.Empty(Warnings);
        return messages;
    }
}
