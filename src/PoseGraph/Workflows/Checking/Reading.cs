using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Checking;

/// <summary>Another way to read the measurements of some pose-to-pose edges.</summary>
/// <param name="Kind">It undoes this mistake.</param>
/// <param name="Edges">It reads these differently.</param>
/// <param name="Apply">Gives the graph as it reads so. Edges keep their places.</param>
internal sealed record Reading(FindingKind Kind, int[] Edges, Func<Graph, Graph> Apply)
{
    /// <summary>Whether the edges were chosen one by one for how well they fit, and not by a rule.</summary>
    public bool IsPicked { get; init; }

    /// <summary>Reads <c>i j z</c> as <c>j i z</c>.</summary>
    public static Reading Reversed(int[] loops) => new(FindingKind.ReversedLoops, loops, graph => Swap(graph, loops));

    /// <summary>
    /// Reads <c>i j z</c> as <c>j i −z</c>. In 3D, −z has the opposite translation and the inverse rotation.
    /// </summary>
    public static Reading Negated(int[] loops) => new(FindingKind.NegatedLoops, loops, graph =>
    {
        var measured = new PoseList(graph.Dimension, [.. graph.Relative.Measurements]);
        foreach (int loop in loops)
        {
            // The last number of a quaternion stays, which inverts it. Subtracting from 0 never gives −0.
            foreach (ref double number in measured.Numbers(loop)[..graph.Space.TangentSize])
            {
                number = 0 - number;
            }
        }

        return Swap(graph with { Relative = graph.Relative with { Measurements = measured.Values } }, loops);
    });

    /// <summary>Vertices and pose priors go with the odometry, unless their own angles look like radians.</summary>
    /// <param name="inDegrees">This is the same file, read with every angle in degrees.</param>
    /// <param name="edges">These are taken from it.</param>
    public static Reading Degrees(Graph inDegrees, int[] edges) => new(FindingKind.DegreesForRadians, edges, graph =>
    {
        double[] measured = [.. graph.Relative.Measurements];
        Array.ForEach(edges, edge => inDegrees.Relative.MeasurementOf(edge).CopyTo(measured.AsSpan(3 * edge)));
        bool verticesToo = PassesRadians(inDegrees.Vertices.Poses.Values, 2 * Math.PI);
        return graph with
        {
            Relative = graph.Relative with { Measurements = measured },
            Vertices = verticesToo ? inDegrees.Vertices : graph.Vertices,
            OtherEdges =
            [
                .. graph.OtherEdges.Zip(inDegrees.OtherEdges, (own, other) =>
                    own.Kind == graph.Space.PosePrior
                    && (verticesToo || PassesRadians(other.Measurements, 2 * Math.PI))
                        ? own with { Measurements = other.Measurements }
                        : own),
            ],
        };
    });

    /// <summary>
    /// Whether the file's number for some angle is clearly over a limit, given its poses read in degrees.
    /// </summary>
    public static bool PassesRadians(double[] inDegrees, double limit) =>
        inDegrees.Where((_, index) => index % 3 == 2)
            .Any(angle => double.RadiansToDegrees(Math.Abs(angle)) > 1.01 * limit);

    private static Graph Swap(Graph graph, int[] loops)
    {
        int[] from = [.. graph.Relative.From], to = [.. graph.Relative.To];
        Array.ForEach(loops, loop => (from[loop], to[loop]) = (to[loop], from[loop]));
        return graph with { Relative = graph.Relative with { Ends = [from, to] } };
    }
}
