using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using static PoseGraph.Testing.SampleGraphs;
using static PoseGraph.Tests.IO.GraphText;

namespace PoseGraph.Tests.IO;

public class GraphWriterTests
{
    [Fact]
    public void EveryKindOfGraphReloadsAsItWas() => Assert.All(All, text =>
    {
        Graph graph = Read(text);
        AssertSame(graph, Read(Write(graph)));
        AssertSame(graph, Read(Write(graph with { Source = null })));
    });

    [Fact]
    public void IdsFixesParametersSwitchesAndScansAreKept()
    {
        string saved = Write(Read(Planar));
        Assert.Equal(Lines(Planar).Order(), Lines(saved).Order());
        Assert.Contains($"VERTEX_SE2 10 0 0 0\n{Scan}\n", saved);
    }

    [Fact]
    public void OnlyEdgesWhoseWeightsChangedAreSpelledAgain()
    {
        Graph graph = Read("EDGE_SE2 0 1 1.50 0 0 1.0 0 0 1 0 1\nEDGE_SE2 0 2 2.50 0 0 1.0 0 0 1 0 1\n");
        graph = graph with { Relative = graph.Relative with { Information = [1, 0, 0, 1, 0, 1, 3, 0, 0, 3, 0, 3] } };
        Assert.EndsWith("\nEDGE_SE2 0 1 1.50 0 0 1.0 0 0 1 0 1\nEDGE_SE2 0 2 2.5 0 0 3 0 0 3 0 3\n", Write(graph));
    }

    [Theory]
    [InlineData("\r\n")]
    [InlineData("\r")]
    [InlineData("\n\n")]
    public void LineEndsDoNotShowInTheSavedText(string ending)
    {
        string[] lines = [.. Lines(Spatial).Where(line => line.Contains(":QUAT"))];
        Assert.Equal(Write(Read(string.Join('\n', lines) + "\n")), Write(Read(string.Join(ending, lines))));
    }

    [Fact]
    public void ARepairIsSaved()
    {
        Graph graph = Read($"EDGE_SE2 0 1 1 0 0 {Unit2}\nEDGE_SE2 1 2 1 0 0 1 0 3 2 0 4\n", default, new Diagnostics());
        Assert.Equal(
            graph.Relative.Information, Read(Write(graph)).Relative.Information, (x, y) => Math.Abs(x - y) < 1e-14);
    }

    [Fact]
    public void ScansStayWithTheirPosesOnAnyThreadCount()
    {
        string scan = Scan + string.Concat(Enumerable.Repeat(" 0", 300));
        string text = string.Concat(Enumerable.Range(0, 2000).Select(id => $"VERTEX_SE2 {id} 0 0 0\n{scan} {id}\n"));
        Assert.Equal(text, Write(Read(text, new ReadOptions(EdgesAreOptional: true)), threads: 2));
    }

    [Fact]
    public void AFailedWriteReachesTheCallerFromAnyThread()
    {
        Graph graph = Read(string.Concat(Enumerable.Range(0, 9000).Select(id => $"EDGE_ODO {id} {id + 1} 1 0 0\n")));
        using var small = new MemoryStream(new byte[30_000]);
        Assert.Throws<NotSupportedException>(() => GraphWriter.Write(small, graph, graph.Vertices, threads: 2));
    }

    [Fact]
    public void LandmarksThatShareIdsWithPosesAreRenumberedWithAWarning()
    {
        Graph graph = Read($"ODOMETRY 0 1 1 0 0 {Unit2}\nLANDMARK 0 1 2 1 1 0 1\n");
        Assert.Equal([2], Read(Write(graph)).LandmarkIds);
        Assert.Contains("saved in their order as 2", Assert.Single(LossesOf(graph)));
    }

    [Fact]
    public void WorldWeightsThatG2oCannotExpressGetAWarning()
    {
        Graph graph = Read("EDGE_ODO 0 1 1 0 0");
        Assert.Empty(LossesOf(graph with { Relative = graph.Relative with { Information = [2, 0, 0, 2, 0, 9] } }));
        Assert.Single(LossesOf(graph with { Relative = graph.Relative with { Information = [2, 0, 0, 3, 0, 9] } }));
    }

    private static IReadOnlyList<string> LossesOf(Graph graph)
    {
        var diagnostics = new Diagnostics();
        GraphWriter.WarnOfLosses(graph, "out", diagnostics);
        return [.. diagnostics.Warnings.Select(warning => warning.ToString())];
    }
}
