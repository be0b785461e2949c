namespace PoseGraph.Testing;

/// <summary>Finds files of the checkout, and the public data that was fetched.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A path among our own reference tables, cases and generators.</summary>
    public static string Evidence(string relativePath) => File($"evidence/{relativePath}");

    /// <summary>A path under <c>POSEGRAPH_DATA</c>, such as <c>data/2d/MIT.g2o</c>. Skips the test if absent.</summary>
    public static string PublicData(string relativePath)
    {
        string folder = Environment.GetEnvironmentVariable("POSEGRAPH_DATA")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache", "posegraph");
        string path = Path.GetFullPath(Path.Combine(Root, folder, relativePath));
        Assert.SkipUnless(Path.Exists(path), $"{relativePath} is public data; see evidence/README.md to get it");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!Path.Exists(Path.Combine(folder.FullName, "PoseGraph.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
