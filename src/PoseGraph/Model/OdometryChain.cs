using PoseGraph.Geometry;
using PoseGraph.Model.Factors;

namespace PoseGraph.Model;

/// <summary>Dead reckoning along a spanning forest. Roots and fixed vertices keep the values of the file.</summary>
internal static class OdometryChain
{
    /// <summary>The odometry-only estimate. A loop closure or a landmark is followed only to cross a gap.</summary>
    public static Estimate Of(Graph graph, SpanningForest? forest = null) =>
        Complete(graph, forest ?? new SpanningForest(graph), graph.Vertices.Copy(), FixedVertices(graph));

    /// <summary>Fills in the vertices of an estimate that are not known, and returns it.</summary>
    public static Estimate Complete(Graph graph, SpanningForest forest, Estimate estimate, bool[] isKnown)
    {
        EdgeSet[] sets = graph.EdgeSets;
        foreach (SpanningForest.Link link in forest.Links)
        {
            if (link.Parent == SpanningForest.NoParent || isKnown[link.Vertex])
            {
                continue;
            }

            if (link.Set > 0)
            {
                CrossSighting(sets[link.Set], link, estimate);
            }
            else if (graph.Dimension == 2)
            {
                Follow(graph.Relative, link, estimate.Poses.Planar);
            }
            else
            {
                Follow(graph.Relative, link, estimate.Poses.Spatial);
            }
        }

        return estimate;
    }

    /// <summary>Chains the positions anew, under the rotations that the state has.</summary>
    public static void FollowRotations(Graph graph, SpanningForest forest, State state)
    {
        (EdgeSet[] sets, bool[] isFixed) = (graph.EdgeSets, FixedVertices(graph));
        Span<Pose2> planar = state.Poses.Planar;
        Span<Pose3> spatial = state.Poses.Spatial;
        foreach (SpanningForest.Link link in forest.Links)
        {
            if (link.Parent == SpanningForest.NoParent || isFixed[link.Vertex])
            {
                continue;
            }

            int from = sets[link.Set].From[link.Edge];
            double sign = from == link.Parent ? 1 : -1;
            ReadOnlySpan<double> measured = sets[link.Set].MeasurementOf(link.Edge);
            if (link.Set > 0)
            {
                CrossSighting(sets[link.Set], link, state.Estimate);
            }
            else if (graph.Dimension == 2)
            {
                Point2 shift = sign * new Point2(measured[0], measured[1]).RotatedBy(state.Rotations[from]);
                planar[link.Vertex] = new Pose2(planar[link.Parent].Position + shift, planar[link.Vertex].Theta);
            }
            else
            {
                Point3 shift = sign * spatial[from].Rotation.Rotate(new Point3(measured[0], measured[1], measured[2]));
                spatial[link.Vertex] = spatial[link.Vertex] with { Position = spatial[link.Parent].Position + shift };
            }
        }
    }

    private static bool[] FixedVertices(Graph graph)
    {
        var isFixed = new bool[graph.PoseCount + graph.LandmarkCount];
        Array.ForEach(graph.FixedPoses, pose => isFixed[pose] = true);
        Array.ForEach(graph.FixedLandmarks, landmark => isFixed[graph.PoseCount + landmark] = true);
        return isFixed;
    }

    private static void Follow<TPose>(EdgeSet edges, SpanningForest.Link link, Span<TPose> poses)
        where TPose : unmanaged, IPose<TPose>
    {
        TPose measured = edges.MeasurementsAs<TPose>()[link.Edge];
        poses[link.Vertex] =
            poses[link.Parent] * (edges.From[link.Edge] == link.Parent ? measured : measured.Inverse());
    }

    /// <summary>A sighting says nothing of a heading, so a pose that is reached by one keeps its own.</summary>
    private static void CrossSighting(EdgeSet edges, SpanningForest.Link link, Estimate estimate)
    {
        ref Pose2 pose = ref estimate.Poses.Planar[edges.From[link.Edge]];
        ref Point2 landmark = ref estimate.Landmarks[edges.To[link.Edge]];
        Point2 offset = LandmarkFactor.MeasuredPosition(edges, link.Edge).Rotated(pose.Theta);
        if (link.Parent == edges.From[link.Edge])
        {
            landmark = pose.Position + offset;
        }
        else
        {
            pose = new Pose2(landmark - offset, pose.Theta);
        }
    }
}
