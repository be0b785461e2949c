using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>Keeps a graph in one piece while loops are left out of it.</summary>
internal sealed class Bridges(Graph graph)
{
    private readonly EdgeSet edges = graph.Relative;

    /// <summary>An edge with a singular Ω leaves its ends some freedom, so it does not close a gap alone.</summary>
    private readonly bool[] isFirm = [.. Enumerable.Range(0, graph.Relative.Count).Select(graph.Relative.IsRegular)];

    /// <summary>Held poses and those with a full prior are placed in the world.</summary>
    private readonly int[] placed =
    [
        .. graph.FixedPoses,
        .. graph.OtherEdges.Where(priors => priors.IsPrior && priors.Kind.Welds)
            .SelectMany(priors => priors.From.Where((_, prior) => priors.IsRegular(prior))),
    ];

    /// <summary>These poses have a fix of their position. As many as there are dimensions place a piece too.</summary>
    private readonly int[] located =
    [
        .. graph.OtherEdges.Where(Measurements.ArePriors).SelectMany(priors => priors.From.Where(
            (_, prior) => priors.Kind.AnchorOf(priors, prior, graph.Vertices) is { PositionWeight: > 0 })).Distinct(),
    ];

    /// <summary>
    /// Takes in the first of the candidates that crosses each gap, as nothing else could place its far side.
    /// </summary>
    /// <param name="isIn">There is an entry for each pose-to-pose edge. It is changed in place.</param>
    /// <param name="candidates">They come best first, and are read only if there is a gap.</param>
    /// <param name="mayBeLoose">It tells which candidates to take in even though their Ω is singular.</param>
    public void Mend(bool[] isIn, IEnumerable<int> candidates, Predicate<int> mayBeLoose)
    {
        var pieces = new DisjointSets(graph.PoseCount);
        for (int edge = 0; edge < isIn.Length; edge++)
        {
            if (isIn[edge] && isFirm[edge])
            {
                pieces.Join(edges.From[edge], edges.To[edge]);
            }
        }
        int[] inWorld =
            [.. placed, .. located.CountBy(pieces.Find).Where(piece => piece.Value >= graph.Dimension)
                .Select(piece => piece.Key)];
        Array.ForEach(inWorld, pose => pieces.Join(inWorld[0], pose));
        if (Enumerable.Range(0, graph.PoseCount).All(pose => pieces.Find(pose) == 0))
        {
            return;
        }
        foreach (int edge in candidates)
        {
            if (pieces.Find(edges.From[edge]) == pieces.Find(edges.To[edge]))
            {
                continue;
            }
            isIn[edge] |= isFirm[edge] || mayBeLoose(edge);
            if (isFirm[edge])
            {
                pieces.Join(edges.From[edge], edges.To[edge]);
            }
        }
    }
}
