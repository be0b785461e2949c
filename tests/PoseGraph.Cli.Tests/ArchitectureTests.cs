using System.Reflection;
using System.Text.RegularExpressions;

namespace PoseGraph.Cli.Tests;

/// <summary>Holds the layers of docs/architecture.md.</summary>
public partial class ArchitectureTests
{
    [Theory]
    [InlineData("PoseGraph", "MathNet.Numerics")]
    [InlineData("PoseGraph.Robotics", "MathNet.Numerics", "PoseGraph")]
    [InlineData(
        "PoseGraph.Plotting",
        "MathNet.Numerics", "PoseGraph", "PoseGraph.Robotics", "ScottPlot", "SkiaSharp", "YamlDotNet")]
    [InlineData("PoseGraph.Mapping", "PoseGraph", "PoseGraph.Recordings")]
    [InlineData(
        "PoseGraph.Cli",
        "PoseGraph", "PoseGraph.Robotics", "PoseGraph.Plotting", "ScottPlot", "System.CommandLine", "System.Console",
        "PoseGraph.Mapping", "PoseGraph.Recordings")]
    public void AProjectUsesOnlyWhatLiesBelowIt(string project, params string[] allowed) => Assert.Empty(
        Assembly.Load(project).GetReferencedAssemblies().Select(reference => reference.Name!)
            .Where(name => !name.StartsWith("System.", StringComparison.Ordinal)
                || name is "System.Console" or "System.CommandLine")
            .Except(allowed));

    [Theory]
    [InlineData("PoseGraph.Robotics")]
    [InlineData("PoseGraph.Plotting")]
    [InlineData("PoseGraph.Recordings")]
    [InlineData("PoseGraph.Mapping")]
    [InlineData("PoseGraph.Cli")]
    public void OnlyTheLibraryHasPublicTypes(string project) => Assert.Empty(Assembly.Load(project).GetExportedTypes());

    [Theory]
    [InlineData("Shell", "Shell")]
    [InlineData("Common", "Shell", "Common")]
    [InlineData("Commands", "Shell", "Common")]
    public void AFolderOfTheProgramUsesOnlyWhatLiesBelowIt(string folder, params string[] allowed) => Assert.All(
        SourcesIn($"src/PoseGraph.Cli/{folder}"),
        file => Assert.Empty(
            UsedFolder().Matches(File.ReadAllText(file)).Select(used => used.Groups[1].Value).Except(allowed)));

    [Fact]
    public void UnsafeCodeLivesInOneFolder() => Assert.Equal(
        [Repository.File("src/PoseGraph/Linear/Kernels")],
        SourcesIn("src")
            .Where(file => UnsafeCode().IsMatch(File.ReadAllText(file)))
            .Select(Path.GetDirectoryName)
            .Distinct());

    private static IEnumerable<string> SourcesIn(string folder) =>
        Directory.GetFiles(Repository.File(folder), "*.cs", SearchOption.AllDirectories)
            .Where(file => !file.Contains("/obj/", StringComparison.Ordinal));

    [GeneratedRegex(@"^using PoseGraph\.Cli\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex UsedFolder();

    [GeneratedRegex(@"\bunsafe\s|\bUnsafe\.|(Load|Store)Unsafe")]
    private static partial Regex UnsafeCode();
}
