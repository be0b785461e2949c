using System.IO.Hashing;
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

    private readonly HashSet<string> inputs = [];
    private readonly HashSet<string> claimed = [];
    private readonly List<(string Path, string Target, string Temporary)> staged = [];

    public bool UsesStandardOutput => claimed.Contains("-");

    /// <summary>
    /// For a signal handler that is about to end the process: deletes every unfinished file and keeps the lock, so
    /// that no other thread can start a file, put one in place or report the loss.
    /// </summary>
    public static void AbandonAll()
    {
        Gate.Enter();
        foreach (string temporary in Unfinished)
        {
            Discard(temporary);
        }
    }

    public static InputException CannotWrite(string path, Exception failure)
    {
        string reason = failure switch
        {
            UnauthorizedAccessException => "permission denied",
            ArgumentOutOfRangeException => "the file is too large",
            _ => failure.Message.Split(" : '")[0].TrimEnd('.'),
        };
        return path == "-"
            ? new("stdout", 0, $"cannot write ({reason})", "check the pipe or file that it leads to")
            : new(path, 0, $"cannot write ({reason})", "check the folder, its free space and permissions");
    }

    /// <summary>The name that an input lends to its outputs: <c>INTEL</c> for <c>maps/INTEL.txt.gz</c>.</summary>
    public static string StemOf(string input)
    {
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(Job.NameOf(input))));
        return Path.GetFileNameWithoutExtension(
            name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name);
    }

    /// <summary>Where an output goes that the user did not name.</summary>
    public string Default(string fileName) => folder is null ? fileName : Path.Combine(folder, fileName);

    public void Protect(string input) => inputs.Add(Resolve(input));

    /// <summary>For a command that writes there as it goes. The summary then goes to standard error.</summary>
    public void TakeStandardOutput() => claimed.Add("-");

    /// <summary>
    /// Refuses a path that could not be written, before work that cannot be repeated. It leaves no file.
    /// </summary>
    public void Rehearse(string path)
    {
        if (path == "-" && UsesStandardOutput)
        {
            throw new InputException("standard output is in use for the rows", "name a file");
        }

        // Opening a named pipe, which has no length, would end its reader's input.
        if (!IsStream(path) && !(File.Exists(path) && new FileInfo(path).Length == 0))
        {
            using var trial = new OutputFiles(terminal, folder, standardOutputIsFree);
            trial.Write(path, _ => { });
        }
    }

    /// <summary>Writes a file, or standard output for <c>-</c>.</summary>
    /// <param name="path">As the user would know it.</param>
    /// <param name="write">Gets an unbuffered stream, which it leaves open.</param>
    /// <param name="mayReplaceInput">True for a path given with <c>-o</c>.</param>
    public void Write(string path, Action<Stream> write, bool mayReplaceInput = false)
    {
        path = path is "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1" ? "-" : path;
        try
        {
            string target = Claim(path, mayReplaceInput);
            using FileStream? file = path == "-" ? null : OpenInPlace(target) ?? Stage(path, target);
            write(file ?? terminal.Output);
        }
        catch (Exception failure) when (IsFailedWrite(failure))
        {
            throw CannotWrite(path, failure);
        }
        catch (Exception failure) when (failure.GetBaseException() is NotFiniteNumberException)
        {
            throw new InputException(
                path == "-" ? "stdout" : path,
                0,
                "a result is NaN or infinite, so it is not saved",
                "look for a huge or tiny number in the input and the options");
        }
    }

    /// <summary>Writes UTF-8 text with Unix line ends.</summary>
    public void WriteText(string path, Action<TextWriter> write) => Write(
        path,
        stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 1 << 15, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

    /// <summary>Gives the paths at which <see cref="Commit"/> will replace a file that has other content.</summary>
    public string[] Replacements() =>
        [.. staged.Where(file => Differs(file.Target, file.Temporary)).Select(file => file.Path)];

    /// <summary>Puts the files in place and returns their paths.</summary>
    public string[] Commit()
    {
        lock (Gate)
        {
            var paths = new string[staged.Count];
            for (int file = 0; file < paths.Length; file++)
            {
                (paths[file], string target, string temporary) = staged[file];
                try
                {
                    PutInPlace(temporary, target);
                    Unfinished.Remove(temporary);
                }
                catch (Exception failure) when (IsFailedWrite(failure))
                {
                    throw CannotWrite(paths[file], failure);
                }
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
                Discard(temporary);
                Unfinished.Remove(temporary);
            }

            staged.Clear();
        }
    }

    /// <summary>Standard output or a device, whose name gives no format and no place for other files.</summary>
    public static bool IsStream(string path) => path == "-" || IsDevice(path);

    /// <summary>Renaming over <c>/dev/null</c> would replace the device itself.</summary>
    private static bool IsDevice(string fullPath) =>
        Path.GetDirectoryName(fullPath) is "/dev" or "/dev/fd" or "/proc/self/fd";

    /// <summary>.NET reports a file that outgrows its limit as a bad length.</summary>
    private static bool IsFailedWrite(Exception failure) => failure is IOException or UnauthorizedAccessException
        || (failure is ArgumentOutOfRangeException
            && failure.Message.Contains("file system", StringComparison.Ordinal));

    private static bool Differs(string target, string temporary) => File.Exists(target)
        && (new FileInfo(target).Length != new FileInfo(temporary).Length || HashOf(target) != HashOf(temporary));

    private static UInt128 HashOf(string path)
    {
        var hash = new XxHash128();
        using FileStream file = File.OpenRead(path);
        hash.Append(file);
        return hash.GetCurrentHashAsUInt128();
    }

    private static void Discard(string temporary)
    {
        try
        {
            File.Delete(temporary);
        }
        catch (Exception failure) when (IsFailedWrite(failure))
        {
            // The folder has gone or changed, and the failure that led here is the one to report.
        }
    }

    /// <summary>
    /// The full path behind any link, so that writing keeps links and names for one file compare equal.
    /// </summary>
    private static string Resolve(string path)
    {
        if (path.Length == 0)
        {
            throw new InputException("a file name is empty", "name a file");
        }

        var file = new FileInfo(path);
        if (IsDevice(file.FullName))
        {
            return file.FullName;
        }

        // The current folder is already free of links.
        string target = file.LinkTarget is null
            ? file.FullName
            : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return Path.GetDirectoryName(target) is { } parent && parent != Environment.CurrentDirectory
            ? Path.Join(Resolve(parent), Path.GetFileName(target))
            : target;
    }

    /// <summary>
    /// A device or a named pipe, which cannot be replaced; else null. Refuses a file that is read-only.
    /// </summary>
    private static FileStream? OpenInPlace(string target)
    {
        if (!File.Exists(target))
        {
            return null;
        }

        var existing = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (IsDevice(target) || !existing.CanSeek)
        {
            return existing;
        }

        existing.Dispose();
        return null;
    }

    /// <summary>An input cannot be made again, so it gets the rename that is safer against a power cut.</summary>
    private void PutInPlace(string temporary, string target)
    {
        if (!inputs.Contains(target) && File.Exists(target) && FileExchange.TrySwap(temporary, target))
        {
            Discard(temporary);
        }
        else
        {
            File.Move(temporary, target, overwrite: true);
        }
    }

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
            var stream = new FileStream(
                temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
            Unfinished.Add(temporary);
            staged.Add((path, target, temporary));
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
            }

            return stream;
        }
    }
}
