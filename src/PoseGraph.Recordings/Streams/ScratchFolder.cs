namespace PoseGraph.Recordings.Streams;

/// <summary>A private folder for what must be a file to be read. It is made on first use, and deleted after.</summary>
internal sealed class ScratchFolder : IDisposable
{
    private DirectoryInfo? folder;

    /// <summary>Saves the rest of a stream under a name, and gives the path.</summary>
    public string Save(Stream content, string name)
    {
        folder ??= Directory.CreateTempSubdirectory("posegraph-");
        string path = Path.Combine(folder.FullName, name);
        using FileStream file = File.Create(path);
        content.CopyTo(file);
        return path;
    }

    public void Dispose()
    {
        folder?.Delete(recursive: true);
        folder = null;
    }
}
