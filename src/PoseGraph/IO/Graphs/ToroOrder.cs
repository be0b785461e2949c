using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// TORO orders the six numbers of a planar Ω in its own way, though other writers of its tags do not.
/// </summary>
internal static class ToroOrder
{
    private const int Order = 3;

    /// <summary>Whether edges of a kind can be written in that order at all.</summary>
    public static bool Suits(FactorKind kind) => kind == PoseSpace.Planar.Relative;

    /// <summary>
    /// Reorders the matrices of some pose-to-pose edges unless g2o's order fits better, and returns those.
    /// </summary>
    public static int[] Apply(Graph graph, int[] candidates, bool isStated, Diagnostics diagnostics)
    {
        EdgeSet edges = graph.Relative;
        if (!isStated && FitsG2oOrderBetter(edges, candidates))
        {
            diagnostics.Warn(
                "information_order",
                graph.Name,
                edges.Lines[candidates[0]],
                "the tags are TORO's, but the information matrices are valid only in g2o's order",
                new Remedy("they are read so; state that order to confirm it", "InformationOrder", "g2o"));
            return [];
        }

        foreach (int edge in candidates)
        {
            InformationMatrix.FromToro(edges.Information.AsSpan(edge * edges.InformationSize, edges.InformationSize));
        }

        return candidates;
    }

    /// <summary>Classifies a matrix as it would be if its numbers had been read in the other order.</summary>
    public static Definiteness InOtherOrder(ReadOnlySpan<double> matrix, bool wasReadAsToro)
    {
        Span<double> other = stackalloc double[matrix.Length];
        matrix.CopyTo(other);
        if (wasReadAsToro)
        {
            InformationMatrix.ToToro(other);
        }
        else
        {
            InformationMatrix.FromToro(other);
        }

        return InformationMatrix.Classify(Order, other);
    }

    /// <summary>
    /// The better order has fewer indefinite matrices in the whole file, and then fewer singular ones.
    /// </summary>
    private static bool FitsG2oOrderBetter(EdgeSet edges, int[] candidates)
    {
        long lead = 0;
        long gain = 0;
        ReadOnlySpan<double> previous = [];
        foreach (int edge in candidates)
        {
            ReadOnlySpan<double> written = edges.InformationOf(edge);
            if (!written.SequenceEqual(previous))
            {
                gain = Penalty(InOtherOrder(written, wasReadAsToro: false))
                    - Penalty(InformationMatrix.Classify(Order, written));
                previous = written;
            }

            lead += gain;
        }

        return lead > 0;

        static long Penalty(Definiteness kind) =>
            kind == Definiteness.Indefinite ? 1L << 30 : kind == Definiteness.Definite ? 0 : 1;
    }
}
