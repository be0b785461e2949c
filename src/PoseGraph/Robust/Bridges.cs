using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>Keeps a graph in one piece while loops are left out of it.</summary>
internal sealed class Bridges(Graph graph)
{
    private readonly EdgeSet edges = graph.Relative;

    /// <summary>An edge with a singular Ω leaves its ends some freedom, so it does not close a gap alone.</summary>
    private readonly bool[] isFirm = [.. graph.Relative.From.Select((_, edge) => graph.Relative.IsRegular(edge))];

    /// <summary>
    /// Takes in the first of the candidates that crosses each gap, as nothing else could place its far side.
    /// </summary>
    /// <param name="isIn">For each pose-to-pose edge.</param>
    /// <param name="candidates">Best first. They are read only if there is a gap.</param>
    /// <param name="mayBeLoose">Which candidates to take in even though their Ω is singular.</param>
    public void Mend(bool[] isIn, IEnumerable<int> candidates, Predicate<int> mayBeLoose)
    {
        var parts = new DisjointSets(graph.PoseCount);
        int count = graph.PoseCount;
        for (int edge = 0; edge < isIn.Length; edge++)
        {
            count -= isIn[edge] && isFirm[edge] && parts.Join(edges.From[edge], edges.To[edge]) ? 1 : 0;
        }

        // Held poses and those with a full prior are already placed against each other.
        int[] placed =
        [
            .. graph.FixedPoses,
            .. graph.OtherEdges.Where(priors => priors.IsPrior && priors.Kind.Welds)
                .SelectMany(priors => priors.From.Where((_, prior) => priors.IsRegular(prior))),
        ];
        count -= placed.Count(pose => parts.Join(placed[0], pose));
        foreach (int edge in count > 1 ? candidates : [])
        {
            isIn[edge] |= isFirm[edge]
                ? parts.Join(edges.From[edge], edges.To[edge])
                : mayBeLoose(edge) && parts.Find(edges.From[edge]) != parts.Find(edges.To[edge]);
        }
    }


}
