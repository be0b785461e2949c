using PoseGraph.Input;

namespace PoseGraph.Cli.Shell;

/// <summary>
/// The files that a job writes. Each goes to a hidden neighbour first, and all are renamed into place together, so a
/// failure or an interrupt leaves earlier files intact and no partial one.
/// </summary>
internal sealed class OutputFiles(Terminal terminal, string? folder, bool standardOutputIsFree) : IDisposable
{
    private static readonly Lock Gate = new();
    private static readonly HashSet<string> Unfinished = [];
    private static bool abandoned;

    private readonly HashSet<string> inputs = [];
    private readonly HashSet<string> claimed = [];
    private readonly List<(string Path, string Target, string Temporary)> staged = [];

    public bool UsesStandardOutput => claimed.Contains("-");

    /// <summary>Deletes every unfinished file and lets no more be started. For signal handlers.</summary>
    public static void AbandonAll()
    {
        lock (Gate)
        {
            abandoned = true;
            foreach (string temporary in Unfinished)
            {
                File.Delete(temporary);
            }
        }
    }

    /// <summary>The name that an input lends to its outputs: <c>INTEL</c> for <c>maps/INTEL.txt.gz</c>.</summary>
    public static string StemOf(string input)
    {
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(Job.NameOf(input))));
        return Path.GetFileNameWithoutExtension(name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name);
    }

    /// <summary>Where an output goes that the user did not name.</summary>
    public string Default(string fileName) => folder is null ? fileName : Path.Combine(folder, fileName);

    public void Protect(string input) => inputs.Add(Resolve(input));

    /// <summary>Writes a file, or standard output for <c>-</c>.</summary>
    /// <param name="path">As the user would know it.</param>
    /// <param name="write">Gets an unbuffered stream, which it leaves open.</param>
    /// <param name="mayReplaceInput">True for a path given with <c>-o</c>.</param>
    public void Write(string path, Action<Stream> write, bool mayReplaceInput = false)
    {
        string target = Claim(path, mayReplaceInput);
        try
        {
            if (path == "-")
            {
                write(terminal.Output);
                return;
            }

            using FileStream stream = IsDevice(target) ? new(target, FileMode.Open, FileAccess.Write) : Stage(path, target);
            write(stream);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string reason = failure is IOException ? failure.Message.Split(" : '")[0].TrimEnd('.') : "permission denied";
            throw new InputException(
                path == "-" ? "stdout" : path, 0, $"cannot write ({reason})", "free some space or choose another place");
        }
    }

    /// <summary>Writes UTF-8 text with Unix line ends.</summary>
    public void WriteText(string path, Action<TextWriter> write, bool mayReplaceInput = false) => Write(
        path,
        stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 1 << 15, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        },
        mayReplaceInput);

    /// <summary>Puts the files in place and returns their paths.</summary>
    public string[] Commit()
    {
        lock (Gate)
        {
            string[] paths = [.. staged.Select(file => file.Path)];
            foreach ((_, string target, string temporary) in staged)
            {
                File.Move(temporary, target, overwrite: true);
                Unfinished.Remove(temporary);
            }

            staged.Clear();
            return paths;
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            foreach ((_, _, string temporary) in staged)
            {
                File.Delete(temporary);
                Unfinished.Remove(temporary);
            }

            staged.Clear();
        }
    }

    /// <summary>The full path behind any link, so that writing keeps the link and two names for a file compare equal.</summary>
    private static string Resolve(string path)
    {
        if (path.Length == 0)
        {
            throw new InputException("a file name is empty", "name a file");
        }

        var file = new FileInfo(path);
        return IsDevice(file.FullName) || file.LinkTarget is null
            ? file.FullName
            : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    /// <summary>Renaming over <c>/dev/null</c> or <c>/dev/stdout</c> would replace the device itself.</summary>
    public static bool IsDevice(string fullPath) => Path.GetDirectoryName(fullPath) is "/dev" or "/dev/fd";

    private string Claim(string path, bool mayReplaceInput)
    {
        string target = path == "-" ? path : Resolve(path);
        if (path == "-" && !standardOutputIsFree)
        {
            throw new InputException("--json and `-` both need standard output", "drop --json or name a file");
        }

        if (!mayReplaceInput && inputs.Contains(target))
        {
            throw new InputException(path, 0, "this output would overwrite an input", "name another file or --out-dir");
        }

        if (Directory.Exists(target))
        {
            throw new InputException(path, 0, "this is a folder", "name a file in it");
        }

        lock (Gate)
        {
            return claimed.Add(target) || IsDevice(target)
                ? target
                : throw new InputException(path, 0, "two outputs have this name", "give each its own");
        }
    }

    private FileStream Stage(string path, string target)
    {
        string parent = Path.GetDirectoryName(target)!;
        Directory.CreateDirectory(parent);
        string temporary = Path.Combine(parent, $".posegraph-{Random.Shared.NextInt64():x}.tmp");
        lock (Gate)
        {
            ObjectDisposedException.ThrowIf(abandoned, this);
            var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
            Unfinished.Add(temporary);
            staged.Add((path, target, temporary));
            return stream;
        }
    }
}
