using System.CommandLine;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Cli.Commands.Fetching;

/// <summary><c>posegraph fetch</c>: downloads public graphs by name.</summary>
internal sealed class FetchCommand : Subcommand
{
    private const string SeeList = "`posegraph fetch --list` shows the names";

    private readonly Argument<string[]> names = new("NAME")
    {
        Description = "A file name from --list, in any letter case; the extension is optional. INTEL and MIT are the "
            + "course files, intel.g2o and MIT.g2o the benchmarks",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<bool> list = Flags.Switch("--list", "Show what can be fetched, and download nothing");
    private readonly Option<string?> mirror = Flags.Text(
        "--mirror", "URL", "Another server, which holds URL/OWNER/REPOSITORY/COMMIT/PATH or just URL/FILE");

    private readonly Option<double?> timeout =
        Flags.Positive("--timeout", "SECONDS", "Give up when the server is silent for this long [default: 30]");

    private readonly Catalogue catalogue;
    private readonly Action<TimeSpan> sleep;

    /// <param name="catalogue">These are the files that it knows.</param>
    /// <param name="sleep">Null pauses the thread between attempts.</param>
    public FetchCommand(Catalogue catalogue, Action<TimeSpan>? sleep = null)
        : base("fetch", "Download public graphs, checked against their SHA-256")
    {
        this.catalogue = catalogue;
        this.sleep = sleep ?? Thread.Sleep;
        Takes(names, list, mirror, timeout);
    }

    public override string[] Examples =>
    [
        "posegraph fetch INTEL MIT",
        "posegraph fetch --list",
        "posegraph fetch intel.g2o sphere2500 --out-dir graphs",
    ];

    protected override ExitCode Run(Job job)
    {
        PublicFile[] wanted = [.. job.Get(names).Select(name => Resolve(name, job.Diagnostics)).Distinct()];
        if (job.Get(list))
        {
            List(job, wanted.Length > 0 ? wanted : catalogue.Files);
        }
        else
        {
            Fetch(job, wanted.Length > 0 ? wanted : throw new InputException("nothing is named", SeeList));
        }

        return ExitCode.Done;
    }

    /// <summary>
    /// Whether the file is in place already. Anything else of that name is the user's, and is left alone.
    /// </summary>
    private static bool IsPresent(PublicFile file, string path)
    {
        var existing = new FileInfo(path);
        if (!existing.Exists)
        {
            return false;
        }

        using Stream stream = InputFile.Open(path);
        var content = new byte[file.Bytes + 1];
        if (!file.HasContent(content.AsSpan(0, stream.ReadAtLeast(content, content.Length, throwOnEndOfStream: false))))
        {
            throw new InputException(
                path,
                0,
                "this file exists and differs from the public one",
                "move it away, or choose another --out-dir");
        }

        return true;
    }

    private PublicFile Resolve(string name, Diagnostics diagnostics)
    {
        if (catalogue.Find(name) is not { } file)
        {
            string[] alike =
            [
                .. catalogue.Files.Select(catalogue.ShortName)
                    .Where(known => name.Length > 2 && known.Contains(name, StringComparison.OrdinalIgnoreCase)),
            ];
            throw new InputException(
                $"no public file is called '{name}'", alike.Length > 0 ? $"try {string.Join(" or ", alike)}" : SeeList);
        }

        if (file.Stem != name && Array.Find(catalogue.Files, other => other.Stem == name) is { } namesake)
        {
            diagnostics.Hint($"{name} means {file.Name}; the other graph is `posegraph fetch {namesake.Name}`");
        }

        return file;
    }

    private void List(Job job, PublicFile[] files) => job.Finish(
        () => TextTable.Lines(
            [
                ["name", "kind", "kB", "credit"],
                .. files.Select(file => (string[])[file.Name, file.Kind, $"{(file.Bytes + 999) / 1000}", file.Credit]),
            ],
            isText: column => column != 2),
        () => new JsonObject { ["data_sets"] = Json.Array(files.Select(Describe)) });

    private void Fetch(Job job, PublicFile[] files)
    {
        var patience = TimeSpan.FromSeconds(Math.Min(job.Get(timeout) ?? 30, TimeSpan.SecondsPerDay));
        OpenSsl.Require();
        using var downloader = new Downloader(job.Get(mirror), patience, Wait);
        PublicFile[] missing = [.. files.Where(file => !IsPresent(file, PathOf(file)))];
        foreach (PublicFile file in missing)
        {
            byte[] content =
                downloader.Get(file, bytes => job.Progress.Show($"{file.Name}  {100L * bytes / file.Bytes}%"));
            job.Outputs.Write(PathOf(file), stream => stream.Write(content));
        }

        job.Finish(
            () => files.SelectMany(Summary), () => new JsonObject { ["data_sets"] = Json.Array(files.Select(Result)) });

        void Wait(TimeSpan pause, string failure)
        {
            job.Progress.Clear();
            job.Terminal.PrintError($"{failure}; trying again in {pause.TotalSeconds:0.#} s");
            sleep(pause);
        }

        string PathOf(PublicFile file) => job.Outputs.Default(file.Name);

        string[] Summary(PublicFile file) =>
        [
            $"{PathOf(file)}: {(missing.Contains(file) ? "downloaded" : "already here")}, SHA-256 checked",
            $"  credit: {file.Credit}",
            $"  source: github.com/{file.Repository}, commit {file.Commit[..7]}",
        ];

        JsonObject Result(PublicFile file)
        {
            JsonObject keys = Describe(file);
            keys["file"] = PathOf(file);
            keys["downloaded"] = missing.Contains(file);
            return keys;
        }
    }

    private JsonObject Describe(PublicFile file) => new()
    {
        ["name"] = catalogue.ShortName(file),
        ["file"] = file.Name,
        ["kind"] = file.Kind,
        ["bytes"] = file.Bytes,
        ["sha256"] = file.Sha256,
        ["repository"] = file.Repository,
        ["commit"] = file.Commit,
        ["path"] = file.PathInRepository,
        ["credit"] = file.Credit,
    };
}
