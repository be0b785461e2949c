using System.Text.Json.Nodes;
using PoseGraph.Model;
using PoseGraph.Plotting;

namespace PoseGraph.Cli.Common;

/// <summary>A graph's name and counts, with which the summary and the JSON of a command begin.</summary>
internal static class GraphSummary
{
    public static string Line(Graph graph)
    {
        string landmarks = graph.LandmarkCount > 0 ? $", {Numerals.Count(graph.LandmarkCount, "landmark")}" : "";
        string edges = graph.EdgeCount > 0
            ? $", {Numerals.Count(graph.EdgeCount, "edge")} ({Numerals.Count(graph.LoopCount, "loop closure")})"
            : "";
        return $"{graph.Name}: {Numerals.Count(graph.PoseCount, "pose")} in {graph.Dimension}D{landmarks}{edges}";
    }

    /// <summary>The graph's keys, and then the command's <paramref name="own"/>.</summary>
    public static JsonObject ToJson(Graph graph, JsonObject own)
    {
        own.Insert(0, "file", graph.Name);
        own.Insert(1, "poses", graph.PoseCount);
        own.Insert(2, "edges", graph.EdgeCount);
        own.Insert(3, "loops", graph.LoopCount);
        own.Insert(4, "landmarks", graph.LandmarkCount);
        return own;
    }
}
