using System.Globalization;

namespace PoseGraph.Cli.Shell;

/// <summary>The public files that <c>fetch</c> knows.</summary>
/// <param name="Files">Of two that differ only in extension and letter case, the first owns the bare name.</param>
internal sealed record Catalogue(PublicFile[] Files)
{
    /// <summary>Reads <c>catalogue.tsv</c>, which is built into the program.</summary>
    public static Catalogue Load()
    {
        using var table = new StreamReader(typeof(Catalogue).Assembly.GetManifestResourceStream("catalogue.tsv")!);
        string[] lines = table.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return new Catalogue(Array.ConvertAll(lines[1..], line => Parse(line.Split('\t'))));
    }

    /// <summary>By file name, with or without its extension, in any letter case.</summary>
    public PublicFile? Find(string name) =>
        Array.Find(Files, file => Same(file.Name, name)) ?? Array.Find(Files, file => Same(file.Stem, name));

    /// <summary>The shortest name that <see cref="Find"/> takes for a file.</summary>
    public string ShortName(PublicFile file) => Find(file.Stem) == file ? file.Stem : file.Name;

    /// <summary>The command that would put a missing file at <paramref name="path"/>, if it is a public one.</summary>
    public string? CommandFor(string path)
    {
        string name = Path.GetFileName(path);
        if (Array.Find(Files, file => Same(file.Name, name)) is not { } wanted)
        {
            return null;
        }

        string folder = Path.GetDirectoryName(path) ?? "";
        string quoted = folder.Contains(' ', StringComparison.Ordinal) ? $"\"{folder}\"" : folder;
        return $"posegraph fetch {ShortName(wanted)}{(folder is "" or "." ? "" : $" --out-dir {quoted}")}";
    }

    private static bool Same(string left, string right) => left.Equals(right, StringComparison.OrdinalIgnoreCase);

    private static PublicFile Parse(string[] cells) => new(
        Name: cells[0],
        Bytes: int.Parse(cells[1], CultureInfo.InvariantCulture),
        Sha256: cells[2],
        Repository: cells[3],
        Commit: cells[4],
        PathInRepository: cells[5],
        Kind: cells[6],
        Credit: cells[7]);
}
