using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Generation;

/// <summary>A simulated graph, with what only a simulation knows.</summary>
/// <param name="Graph">Ids count from 0; odometry comes before loops, and its chain gives the vertices.</param>
/// <param name="Truth">Starts at the origin.</param>
/// <param name="FalseLoops">Indices into the graph's relative edges, rising.</param>
internal sealed record GeneratedGraph(Graph Graph, PoseList Truth, int[] FalseLoops)
{
    /// <summary>
    /// A copy to save, in short numbers. Its quaternions have unit length only to that many decimals.
    /// </summary>
    public GeneratedGraph Rounded(int decimals)
    {
        Graph graph = Graph with
        {
            Vertices = new Estimate(new PoseList(Graph.Dimension, Round(Graph.Vertices.Poses.Values)), []),
            Relative = Graph.Relative with { Measurements = Round(Graph.Relative.Measurements) },
        };
        return new GeneratedGraph(graph, new PoseList(Truth.Dimension, Round(Truth.Values)), FalseLoops);

        // Near π toward zero, so that no angle passes it. Adding 0 turns −0 into 0.
        double[] Round(double[] values) => Array.ConvertAll(values, value => 0.0 + Math.Round(
            value, decimals, Math.Abs(value) is > 3.14 and < 3.15 ? MidpointRounding.ToZero : default));
    }
}
