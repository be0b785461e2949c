using System.Text;
using Microsoft.Data.Sqlite;
using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Recordings.Tests;

/// <summary>Every container, whole, cut short and damaged.</summary>
public sealed class ContainerTests : RecordingTest
{
    public static TheoryData<string> Kinds =>
    [
        "bag none", "bag lz4", "bag bz2", "mcap none", "mcap zstd", "mcap lz4", "mcap big-endian", "db3 none",
        "db3 zstd", "zstd of db3 none", "zstd of mcap none", "gzip of bag none",
    ];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryContainerGivesTheSameDrive(string kind)
    {
        Recording recording = Open(Recorder.Record(kind, Drive));
        Trajectory path = recording.ReadPath(null).Path;
        Assert.Equal(Enumerable.Range(100, 40).Select(time => (double)time), path.Times!);
        AssertNear(new Pose2(39, 2, 0.39), path.Poses.Planar[39]);
        RecordedScan[] scans = [.. recording.ReadScans(null, null).Scans];
        Assert.Equal(40, scans.Length);
        Assert.Equal([1, 2, 3.5], scans[3].Scan.Ranges);
        AssertNear(new Pose2(3.5, 2, 0.035), scans[3].Odometry!.Value);
        Assert.Empty(Warnings);
        Assert.Single(Directory.GetFiles(Folder));
    }

    [Theory]
    [InlineData("bag none")]
    [InlineData("bag bz2")]
    [InlineData("mcap zstd")]
    [InlineData("mcap none")]
    [InlineData("db3 none")]
    [InlineData("gzip of bag none")]
    public void ARecordingCutAnywhereGivesItsStartWithAWarning(string kind)
    {
        byte[] whole = Recorder.Record(kind, Drive);
        int before = 0;
        foreach (double share in (double[])[0.5, 0.61, 0.75, 0.9, 0.97])
        {
            Trajectory path = Open(whole[..(int)(share * whole.Length)]).ReadPath(null).Path;
            Assert.Contains("cut short", Warnings, StringComparison.Ordinal);
            Assert.InRange(path.Count, Math.Max(before, 8), 40);
            Assert.Equal(path.Count - 1, path.Poses.Planar[^1].X);
            before = path.Count;
        }
    }

    [Fact]
    public void TheChunkThatWasOpenAtACrashIsRead()
    {
        byte[] bag = Recorder.Record("bag none", Drive[..9]);
        int index = bag.AsSpan().IndexOf("index_pos="u8) + 10;
        bag = bag[..(int)BitConverter.ToInt64(bag, index)];
        Array.Clear(bag, index, 8);
        Array.Clear(bag, bag.AsSpan().IndexOf("size="u8) + 5, 8);
        Assert.Equal(3, Open(bag).ReadPath(null).Path.Count);
        Assert.Contains("cut short", Warnings, StringComparison.Ordinal);
    }

    [Fact]
    public void MessagesLeftInAWriteAheadLogAreRead()
    {
        string live = Save("live.db3", Recorder.Record("db3 none", Drive));
        using var database = new SqliteConnection($"Data Source=\"{live}\";Pooling=False");
        database.Open();
        using SqliteCommand command = database.CreateCommand();
        command.CommandText =
            "PRAGMA journal_mode = WAL; INSERT INTO messages SELECT NULL, topic_id, timestamp, data FROM messages";
        command.ExecuteNonQuery();
        File.Copy(live + "-wal", Path.Combine(Folder, "crashed.db3-wal"));
        File.Copy(live, Path.Combine(Folder, "crashed.db3"));
        Assert.Equal(80, OpenPath(Path.Combine(Folder, "crashed.db3")).ReadPath(null).Path.Count);
    }

    [Fact]
    public void AFolderIsReadWithoutItsMetadataAndMissesAListedFile()
    {
        Save("run_0.mcap", Recorder.Record("mcap zstd", Drive[..30]));
        Save("run_10.db3.zstd", Recorder.Record("zstd of db3 none", Drive[30..]));
        Assert.Equal(40, OpenPath(Folder).ReadScans(null, null).Scans.Count());
        Assert.Empty(Warnings);
        string metadata = Save("metadata.yaml", Encoding.UTF8.GetBytes("files:\n  - run_0.mcap\n  - run_1.mcap\n"));
        Assert.Equal(40, OpenPath(metadata).ReadPath(null).Path.Count);
        Assert.Contains("run_1.mcap is missing", Warnings, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("bag none", "size=", 9)]
    [InlineData("bag lz4", "size=", 5)]
    [InlineData("mcap zstd", "zstd", 4)]
    [InlineData("mcap none", "ros2", 16)]
    public void ACorruptLengthIsRefusedInLittleMemory(string kind, string landmark, int offset)
    {
        byte[] bytes = Recorder.Record(kind, Drive);
        bytes.AsSpan(bytes.AsSpan().IndexOf(Encoding.ASCII.GetBytes(landmark)) + offset, 4).Fill(0x7F);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<InputException>(() => Open(bytes));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Theory]
    [InlineData(1L << 40, "unpacks to over")]
    [InlineData(1 << 20, "longer than it says")]
    public void ABombIsRefusedWhateverSizeItDeclares(long declared, string words)
    {
        byte[] filler = Recorder.McapRecord(0x80, new byte[(1 << 20) - 9]);
        byte[] bomb = Recorder.McapOf(Recorder.McapChunk("zstd", declared, Recorder.Pack("zstd", filler, 100)));
        AssertRefused(words, () => Open(bomb));
    }

    [Fact]
    public void AFileThatIsABombAsAWholeIsRefusedInLittleMemory()
    {
        byte[] filler = Recorder.Pack("zstd", Recorder.McapRecord(0x80, new byte[1 << 20]), 50);
        byte[] start = Recorder.Pack("zstd", [.. Recorder.McapOf()[..8], .. Recorder.McapRecord(0x80, new byte[99])]);
        byte[] bomb = [.. start, .. Enumerable.Repeat(filler, 20).SelectMany(frame => frame)];
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused("unpacks to over", () => Open(bomb));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4_000_000);
    }

    [Fact]
    public void ADatabaseWhoseTableIsAViewIsRefused() => AssertRefused("lacks the tables", () => Open(Recorder.Database(
        "CREATE TABLE topics(id, name, type, serialization_format);"
        + "CREATE VIEW messages AS SELECT 1 AS topic_id, 1 AS timestamp, x'00' AS data;")));

    [Fact]
    public void WhatTheSimulatorWritesReadsBackAndHasAChecksum()
    {
        var scan = new LidarScan(0, -1, 0.5, [1.5, double.PositiveInfinity]);
        using var stream = new MemoryStream();
        McapWriter.Write(stream, [(scan, new Pose2(1, 2, 3), new Pose2(4, 5, -1))], longestRange: 8);
        byte[] bytes = stream.ToArray();
        Recording recording = Open(bytes);
        RecordedScan read = Assert.Single(recording.ReadScans(null, null).Scans);
        Assert.Equal(scan.Ranges, read.Scan.Ranges);
        AssertNear(new Pose2(1, 2, 3), read.Odometry!.Value);
        AssertNear(new Pose2(4, 5, -1), recording.ReadPath("/truth").Path.Poses.Planar[0]);
        Assert.Empty(Warnings);
        bytes[bytes.AsSpan().IndexOf("zstd"u8) - 5]++;
        AssertRefused("checksum", () => Open(bytes));
    }

    /// <summary>Any exception but a refusal fails it.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    [InlineData("carmen")]
    public void DamagedBytesAreReadOrRefused(string kind)
    {
        Wire[] messages =
        [
            Wire.Transform(100, "base_link", "laser", Pose3.Identity),
            Wire.Fix(100, 0, 48, 2, 1),
            Wire.Path((1, default), (2, default)),
            .. Drive[..12],
        ];
        byte[] whole = kind == "carmen" ? Encoding.ASCII.GetBytes(CarmenTests.Log) : Recorder.Record(kind, messages);
        int[] telling = [.. Enumerable.Range(0, whole.Length).Where(at => whole[at] != 0)];
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < Fuzzing.Runs / 4; round++)
        {
            byte[] bytes = [.. whole];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = Math.Min(telling[random.Next(telling.Length)] + random.Next(3), bytes.Length - 1);
                bytes[at] = random.GetItems<byte>([0, 1, 0x7F, 0xFF, (byte)random.Next(256)], 1)[0];
            }

            try
            {
                Recording recording = Open(round % 5 == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
                Assert.All(
                    recording.ReadScans(null, null).Scans,
                    scan => Assert.DoesNotContain(double.NaN, scan.Scan.Ranges));
                Assert.All(
                    recording.ReadPath(kind == "carmen" ? null : "/odom").Path.Poses.Values,
                    value => Assert.True(double.IsFinite(value)));
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.NotEqual(0, refused);
    }
}
