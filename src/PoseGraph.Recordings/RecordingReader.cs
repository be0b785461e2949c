using PoseGraph.Input;
using PoseGraph.Recordings.Carmen;
using PoseGraph.Recordings.Containers;
using PoseGraph.Recordings.Ros;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings;

/// <summary>Opens recordings. They can be read until it is disposed of.</summary>
/// <param name="diagnostics">Takes the warnings and hints.</param>
internal sealed class RecordingReader(Diagnostics diagnostics) : IDisposable
{
    private const string Metadata = "metadata.yaml";

    private static readonly string[] Endings = [".db3", ".mcap", ".db3.zstd", ".mcap.zstd"];

    private readonly ScratchFolder scratch = new();

    /// <summary>The folder that a path names, itself or by its <c>metadata.yaml</c>, or null.</summary>
    public static string? FolderOf(string path) =>
        Directory.Exists(path) ? path
        : Path.GetFileName(path) == Metadata && File.Exists(path) ? Path.GetDirectoryName(Path.GetFullPath(path))
        : null;

    /// <summary>
    /// The files of a rosbag2 folder, in the order written. A crash leaves no metadata, so none is needed.
    /// </summary>
    public static string[] FilesIn(string folder)
    {
        string[] paths = Directory.GetFiles(folder);
        return
        [
            .. paths.Where(path => IsPart(path) && !Path.GetFileName(path).StartsWith('.'))
                .Where(path => !paths.Contains(Path.ChangeExtension(path, null)))
                .OrderBy(path => path.Length)
                .ThenBy(path => path, StringComparer.Ordinal),
        ];
    }

    /// <summary>Opens a file or a rosbag2 folder.</summary>
    public Recording Open(string path) =>
        FolderOf(path) is { } folder ? OpenFolder(folder) : Open(new RecordingFile(path, path));

    /// <summary>Opens what comes through a pipe. It is saved first, since a recording is read more than once.</summary>
    public Recording Open(Stream pipe, string name)
    {
        Stream whole = PeekedStream.Peek(pipe, RecordingFormats.HeadBytes, out ReadOnlyMemory<byte> head);
        return RecordingFormats.Recognizes(head)
            ? Open(new RecordingFile(name, scratch.Save(whole, Path.GetRandomFileName())))
            : throw RecordingFormats.Unknown(name);
    }

    public void Dispose() => scratch.Dispose();

    private static bool IsPart(string path) =>
        Array.Exists(Endings, ending => path.EndsWith(ending, StringComparison.Ordinal));

    private Recording Open(RecordingFile file) => RecordingFormats.Of(file) == RecordingFormat.Carmen
        ? new CarmenRecording(file, diagnostics)
        : new RosRecording(file.Name, new MessageSource([file]), diagnostics);

    private RosRecording OpenFolder(string folder)
    {
        string[] paths = FilesIn(folder);
        if (paths.Length == 0)
        {
            throw new InputException(folder, 0, "this is a folder with no .db3 or .mcap file", "name a file in it");
        }

        string[] written = Array.FindAll(paths, path => new FileInfo(path).Length > 0);
        foreach (string missing in Listed(folder).Union(paths.Select(NameOf)).Except(written.Select(NameOf)))
        {
            string problem = $"{Names.Printable(missing)} is missing or empty";
            diagnostics.Warn("missing_part", folder, 0, problem, "the other files were read");
        }

        return new RosRecording(
            folder, new MessageSource(Array.ConvertAll(written, path => new RecordingFile(path, path))), diagnostics);
    }

    private static string NameOf(string path) => Path.GetFileName(path).Replace(".zstd", "", StringComparison.Ordinal);

    /// <summary>The files that the metadata lists, each on a line that begins with a dash.</summary>
    private static IEnumerable<string> Listed(string folder)
    {
        var metadata = new FileInfo(Path.Combine(folder, Metadata));
        return metadata is { Exists: true, Length: < RecordingLimits.HeaderBytes }
            ? File.ReadLines(metadata.FullName).Select(line => line.Trim())
                .Where(line => line.StartsWith('-') && !line.Contains(':', StringComparison.Ordinal))
                .Select(line => line[1..].Trim(' ', '"', '\''))
                .Where(IsPart)
                .Select(NameOf)
            : [];
    }
}
