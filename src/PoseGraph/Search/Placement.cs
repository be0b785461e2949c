using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search;

/// <summary>Moves each connected part of a start, rigidly, to where its held pose or its anchors put it.</summary>
internal static class Placement
{
    /// <summary>Takes an estimate from any source. Held vertices end with the values of the file.</summary>
    public static void OnHeldVertices(Graph graph, ProblemStructure structure, Estimate estimate)
    {
        for (int part = 0; part < structure.Forest.PartCount; part++)
        {
            int root = structure.Forest.RootOf(part);
            if (root < graph.PoseCount && structure.IsHeld(root) && estimate.Poses[root] != graph.Vertices.Poses[root])
            {
                Move(structure.Forest.LinksOf(part), estimate, estimate.Poses[root], graph.Vertices.Poses[root]);
            }
        }
        RestoreHeld(graph, structure, estimate);
    }

    /// <summary>Fits each floating part to its anchors. What they leave open stays as in the file.</summary>
    public static void OnPriors(Graph graph, ProblemStructure structure, State state)
    {
        if (structure.FloatingParts.Length == 0)
        {
            return;
        }
        ILookup<int, Match> matches = AnchorsOf(graph, structure, state.Estimate).ToLookup(
            each => structure.Forest.PartOf[each.Pose],
            each => new Match(state.Poses[each.Pose] * each.Anchor.Sensor, each.Anchor));
        foreach (int part in structure.FloatingParts)
        {
            int root = structure.Forest.RootOf(part);
            double total = matches[part].Sum(match => match.Anchor.PositionWeight + match.Anchor.Direction.Weight);
            double faint = total > 0 ? 1e-9 * total : 1e-9;
            var asFiled = new Anchor(Pose3.Identity, graph.Vertices.Poses[root], faint * 1e-30, faint);
            (Pose3 from, Pose3 to) = Fit([.. matches[part], new Match(state.Poses[root], asFiled)], graph.Space);
            Move(structure.Forest.LinksOf(part), state.Estimate, from, to);
        }
        RestoreHeld(graph, structure, state.Estimate);
        state.RefreshRotations();
    }

    /// <summary>Gives the anchors of the priors, and of the edges whose other end is held.</summary>
    private static IEnumerable<(int Pose, Anchor Anchor)> AnchorsOf(
        Graph graph, ProblemStructure structure, Estimate estimate)
    {
        foreach (EdgeSet edges in graph.OtherEdges)
        {
            for (int edge = 0; edge < edges.Count; edge++)
            {
                bool isTied = edges.IsPrior || structure.IsHeld(edges.To[edge]);
                if (isTied && edges.Kind.AnchorOf(edges, edge, estimate) is { } anchor)
                {
                    yield return (edges.From[edge], anchor);
                }
            }
        }
    }

    /// <summary>
    /// Gives a frame and where it should go, by weighted Procrustes on positions and rotations together.
    /// </summary>
    private static (Pose3 From, Pose3 To) Fit(Match[] matches, PoseSpace space)
    {
        double total = matches.Sum(match => match.Anchor.PositionWeight);
        Anchor[] heights = [.. matches.Select(match => match.Anchor).Where(anchor => !anchor.LacksHeight)];
        double meanHeight = heights.Sum(anchor => anchor.PositionWeight * anchor.Target.Position.Z)
            / heights.Sum(anchor => anchor.PositionWeight);
        Point3 centre = default, targetCentre = default;
        foreach ((Pose3 now, Anchor anchor) in matches)
        {
            centre += anchor.PositionWeight / total * now.Position;
            targetCentre += anchor.PositionWeight / total * PlaceOf(anchor);
        }
        Matrix3 agreement = default;
        foreach ((Pose3 now, Anchor anchor) in matches)
        {
            (Point3 inSensor, Point3 inWorld, double directionWeight) = anchor.Direction;
            agreement += anchor.PositionWeight * Matrix3.Outer(PlaceOf(anchor) - targetCentre, now.Position - centre)
                + anchor.RotationWeight / 2 * (anchor.Target.Rotation * now.Rotation.Inverse()).ToMatrix()
                + directionWeight * Matrix3.Outer(inWorld, now.Rotation.Rotate(inSensor));
        }
        return (new Pose3(centre, Rotation3.Identity), new Pose3(targetCentre, space.NearestRotation(agreement)));

        // At the mean height, an anchor has no say in heights at all.
        Point3 PlaceOf(Anchor anchor) =>
            anchor.LacksHeight ? anchor.Target.Position with { Z = meanHeight } : anchor.Target.Position;
    }

    private static void Move(ReadOnlySpan<SpanningForest.Link> part, Estimate estimate, Pose3 from, Pose3 to)
    {
        foreach (SpanningForest.Link link in part)
        {
            estimate.Move(link.Vertex, from, to);
        }
    }

    private static void RestoreHeld(Graph graph, ProblemStructure structure, Estimate estimate)
    {
        for (int vertex = 0; vertex < structure.Columns.Length; vertex++)
        {
            if (structure.IsHeld(vertex))
            {
                graph.Vertices.ValueOf(vertex).CopyTo(estimate.ValueOf(vertex));
            }
        }
    }

    /// <summary>An anchor, and where its sensor is now.</summary>
    private readonly record struct Match(Pose3 Now, Anchor Anchor);
}
