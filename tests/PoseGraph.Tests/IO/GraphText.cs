using System.Text;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;

namespace PoseGraph.Tests.IO;

/// <summary>Graphs to and from strings. The file is called <c>in</c>.</summary>
internal static class GraphText
{
    /// <summary>Without <paramref name="diagnostics"/>, a warning fails the test.</summary>
    public static Graph Read(string text, ReadOptions options = default, Diagnostics? diagnostics = null) =>
        Read(Encoding.UTF8.GetBytes(text), options, diagnostics);

    public static Graph Read(byte[] bytes, ReadOptions options = default, Diagnostics? diagnostics = null) =>
        GraphReader.Read(new MemoryStream(bytes), "in", options, diagnostics ?? new Diagnostics(strict: true));

    public static string Write(Graph graph, int? threads = null)
    {
        using var stream = new MemoryStream();
        GraphWriter.Write(stream, graph, graph.Vertices, threads);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>Bit for bit, in all that bears on the cost.</summary>
    public static void AssertSame(Graph expected, Graph actual)
    {
        Assert.Equal(expected.PoseIds, actual.PoseIds);
        Assert.Equal(expected.LandmarkIds, actual.LandmarkIds);
        Assert.Equal(expected.Vertices.Poses.Values, actual.Vertices.Poses.Values);
        Assert.Equal(expected.Vertices.Landmarks.Values, actual.Vertices.Landmarks.Values);
        Assert.Equal(expected.FixedPoses, actual.FixedPoses);
        Assert.Equal(expected.FixedOthers, actual.FixedOthers);
        Assert.Equal(expected.EdgeSets.Select(edges => edges.Kind), actual.EdgeSets.Select(edges => edges.Kind));
        foreach ((EdgeSet first, EdgeSet second) in expected.EdgeSets.Zip(actual.EdgeSets))
        {
            Assert.Equal(first.From, second.From);
            Assert.Equal(first.To, second.To);
            Assert.Equal(first.Measurements, second.Measurements);
            Assert.Equal(first.Information, second.Information);
            Assert.Equal(first.IsLoop, second.IsLoop);
            Assert.Equal(first.Losses, second.Losses);
            Assert.Equal(first.Offsets, second.Offsets);
        }
    }
}
