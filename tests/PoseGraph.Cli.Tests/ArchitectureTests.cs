using System.Reflection;
using System.Text.RegularExpressions;

namespace PoseGraph.Cli.Tests;

/// <summary>Holds the layers of docs/architecture.md.</summary>
public partial class ArchitectureTests
{
    [Theory]
    [InlineData("PoseGraph", "MathNet.Numerics")]
    [InlineData("PoseGraph.Robotics", "MathNet.Numerics", "PoseGraph")]
    [InlineData("PoseGraph.Plotting", "MathNet.Numerics", "PoseGraph", "PoseGraph.Robotics", "ScottPlot", "SkiaSharp")]
    [InlineData(
        "PoseGraph.Cli",
        "PoseGraph", "PoseGraph.Robotics", "PoseGraph.Plotting", "ScottPlot", "System.CommandLine", "System.Console")]
    public void AProjectUsesOnlyWhatLiesBelowIt(string project, params string[] allowed) => Assert.Empty(
        Assembly.Load(project).GetReferencedAssemblies().Select(reference => reference.Name!)
            .Where(name => !name.StartsWith("System.", StringComparison.Ordinal)
                || name is "System.Console" or "System.CommandLine")
            .Except(allowed));

    [Theory]
    [InlineData("PoseGraph.Robotics")]
    [InlineData("PoseGraph.Plotting")]
    [InlineData("PoseGraph.Cli")]
    public void OnlyTheLibraryHasPublicTypes(string project) => Assert.Empty(Assembly.Load(project).GetExportedTypes());

    [Fact]
    public void UnsafeCodeLivesInOneFolder() => Assert.Equal(
        [Repository.File("src/PoseGraph/Sparse/Kernels")],
        Directory.GetFiles(Repository.File("src"), "*.cs", SearchOption.AllDirectories)
            .Where(file => !file.Contains("/obj/", StringComparison.Ordinal))
            .Where(file => UnsafeCode().IsMatch(File.ReadAllText(file)))
            .Select(Path.GetDirectoryName)
            .Distinct());

    [GeneratedRegex(@"\bunsafe\s|\bUnsafe\.|(Load|Store)Unsafe")]
    private static partial Regex UnsafeCode();
}
