using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>What gives a record away as iSAM's.</summary>
internal enum IsamClue
{
    None,

    /// <summary>Its last weight is too large to be the variance of a heading.</summary>
    HeadingVariance,

    /// <summary>The file has no vertex lines. TORO and RTAB-Map always write them, and iSAM never does.</summary>
    NoVertices,
}

/// <summary>What a tag means in a file of iSAM's, where the weights are a square root of Ω.</summary>
/// <param name="Residual">It is null if iSAM's residual is ours.</param>
/// <param name="Clue">This tells such a record from the tag's usual meaning.</param>
internal sealed record IsamReading(ResidualMap? Residual, IsamClue Clue = IsamClue.None)
{
    /// <summary>This is the variance of a heading about which nothing at all is known.</summary>
    private const double LargestHeadingVariance = Math.PI * Math.PI / 3;

    /// <summary>Tells whether most of the records that hold a clue are iSAM's, and warns if they are.</summary>
    /// <param name="graph">Its weights are still as the file has them.</param>
    /// <param name="edges">These are the edges with weights that may be read in several ways.</param>
    /// <param name="diagnostics">It gets the warning.</param>
    public static bool Fits(Graph graph, List<PendingEdge> edges, Diagnostics diagnostics)
    {
        bool hasVertices = graph.HasVertex.Contains(true);
        List<PendingEdge> clues = edges.FindAll(edge => edge.HasWeights && edge.Type.InIsam?.Clue > IsamClue.None);
        List<PendingEdge> telling = clues.FindAll(edge => edge.Type.InIsam!.Clue == IsamClue.NoVertices
            ? !hasVertices
            : edge.SetIn(graph).InformationOf(edge.Index)[^1] > LargestHeadingVariance);
        if (2 * telling.Count <= clues.Count)
        {
            return false;
        }

        PendingEdge first = telling[0];
        string reason = first.Type.InIsam!.Clue == IsamClue.NoVertices
            ? "the file has no vertex lines"
            : "its last number is too large for the variance of a heading";
        diagnostics.Warn(
            "isam_square_roots",
            graph.Name,
            first.SetIn(graph).Lines[first.Index],
            $"{first.Type.Name} is read as iSAM's, with a square root of the information matrix, since {reason}",
            new Remedy("state the program that wrote the file, to confirm or to override this", "Dialect"));
        return true;
    }
}
