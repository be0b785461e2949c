using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>Dead reckoning along a spanning forest. Roots and fixed vertices keep the values of the file.</summary>
internal static class OdometryChain
{
    /// <summary>Gives the odometry-only estimate. Any other edge is followed only to cross a gap.</summary>
    public static Estimate Of(Graph graph, SpanningForest? forest = null) =>
        Complete(graph, forest ?? new SpanningForest(graph), graph.Vertices.Copy(), FixedVertices(graph));

    /// <summary>Fills in the vertices of an estimate that are not known, and returns it.</summary>
    public static Estimate Complete(Graph graph, SpanningForest forest, Estimate estimate, bool[] isKnown)
    {
        EdgeSet[] sets = graph.EdgeSets;
        foreach (SpanningForest.Link link in forest.Links)
        {
            if (link.Parent != SpanningForest.NoParent && !isKnown[link.Vertex])
            {
                Place(graph, sets[link.Set], link, estimate);
            }
        }
        PlaceJointly(graph, forest, estimate, isKnown);
        return estimate;
    }

    /// <summary>Chains the positions anew, under the rotations that the state has.</summary>
    public static void FollowRotations(Graph graph, SpanningForest forest, State state)
    {
        EdgeSet[] sets = graph.EdgeSets;
        bool[] isFixed = FixedVertices(graph);
        int dimension = graph.Dimension;
        foreach (SpanningForest.Link link in forest.Links)
        {
            if (link.Parent == SpanningForest.NoParent || isFixed[link.Vertex])
            {
                continue;
            }
            if (link.Set > 0)
            {
                Place(graph, sets[link.Set], link, state.Estimate);
                continue;
            }
            int from = sets[0].From[link.Edge];
            Point3 shift = graph.Space.Rotate(state, from, Point3.Of(sets[0].MeasurementOf(link.Edge)[..dimension]));
            Point3 position = state.Poses.Position(link.Parent) + (from == link.Parent ? shift : -shift);
            position.CopyTo(state.Poses.Numbers(link.Vertex)[..dimension]);
        }
        if (forest.NeedsStart)
        {
            state.RefreshRotations();
        }
        PlaceJointly(graph, forest, state.Estimate, isFixed);
    }

    private static void PlaceJointly(Graph graph, SpanningForest forest, Estimate estimate, bool[] isKnown)
    {
        foreach ((int other, EdgeSet edges) in graph.OtherEdges.Index())
        {
            IEnumerable<int> reached = forest.Links.Where(link => link.Set == other + 1).Select(link => link.Vertex);
            edges.Kind.PlaceJointly(edges, reached.Where(vertex => !isKnown[vertex]), estimate);
        }
    }

    private static bool[] FixedVertices(Graph graph)
    {
        var isFixed = new bool[graph.VertexCount];
        Array.ForEach([.. graph.FixedPoses, .. graph.FixedOthers], vertex => isFixed[vertex] = true);
        return isFixed;
    }

    /// <summary>
    /// Where the edge does not determine the vertex, the vertex keeps the place that the file gives it beside its
    /// parent. Only without that is the edge's guess taken.
    /// </summary>
    private static void Place(Graph graph, EdgeSet edges, SpanningForest.Link link, Estimate estimate)
    {
        bool wantsEdge = edges.Kind.Welds || edges.Kind.Locates || !graph.HasVertex[link.Vertex];
        if (wantsEdge && edges.Kind.TryPlace(edges, link.Edge, link.Vertex, estimate))
        {
            return;
        }
        if (link.Parent < graph.PoseCount)
        {
            bool areGiven = graph.HasVertex[link.Parent] && graph.HasVertex[link.Vertex];
            Pose3 parent = areGiven ? graph.Vertices.Poses[link.Parent] : Pose3.Identity;
            graph.Vertices.ValueOf(link.Vertex).CopyTo(estimate.ValueOf(link.Vertex));
            if (areGiven || !graph.HasVertex[link.Vertex])
            {
                estimate.Move(link.Vertex, parent, estimate.Poses[link.Parent]);
            }
        }
    }
}
