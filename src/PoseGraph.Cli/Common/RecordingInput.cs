using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Recordings;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Cli.Common;

/// <summary>Opens the recordings that commands are given: files, rosbag2 folders, or standard input.</summary>
internal static class RecordingInput
{
    /// <summary>Makes the option that <see cref="Job.NextTopic"/> reads.</summary>
    public static Option<string[]> TopicOption() => Flags.Texts(
        "--topic", "TOPIC", "The topic to read from a recording; repeat it for each in turn", "--odometry-topic");

    /// <summary>Opens an input that must be a recording.</summary>
    public static Recording Open(Job job, RecordingReader reader, string path)
    {
        if (RecordingReader.FolderOf(path) is { } folder)
        {
            job.Progress.Show($"reading {path}");
            Array.ForEach(Directory.GetFiles(folder), job.Outputs.Protect);
            return reader.Open(path);
        }

        using Stream stream = job.StartReading(path);
        return Open(reader, path, stream);
    }

    /// <summary>Reads an input in one of two ways, as its first bytes show it to be a recording or not.</summary>
    public static TResult Read<TResult>(
        Job job, string path, Func<Recording, TResult> fromRecording, Func<Stream, TResult> fromText)
    {
        using var reader = new RecordingReader(job.Diagnostics);
        if (RecordingReader.FolderOf(path) is not null)
        {
            return fromRecording(Open(job, reader, path));
        }

        using Stream opened = job.StartReading(path);
        Stream stream = PeekedStream.Peek(opened, RecordingFormats.HeadBytes, out ReadOnlyMemory<byte> head);
        return RecordingFormats.Recognizes(head) ? fromRecording(Open(reader, path, stream)) : fromText(stream);
    }

    private static Recording Open(RecordingReader reader, string path, Stream stream) =>
        path != "-" && stream.CanSeek ? reader.Open(path) : reader.Open(stream, Job.NameOf(path));
}
