using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Model.Factors;
using PoseGraph.Solving;

namespace PoseGraph.Search;

/// <summary>Moves each connected part of a start, rigidly, to where its held pose or its priors put it.</summary>
internal static class Placement
{
    /// <summary>For an estimate from any source. Held vertices end with the values of the file.</summary>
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

    /// <summary>
    /// Fits each floating part to its priors and fixed landmarks. What they leave open stays as in the file.
    /// </summary>
    public static void OnPriors(Graph graph, ProblemStructure structure, State state)
    {
        if (structure.FloatingParts.Length == 0)
        {
            return;
        }

        ILookup<int, Anchor> anchors =
            AnchorsOf(graph, state.Estimate).ToLookup(anchor => structure.Forest.PartOf[anchor.Pose]);
        foreach (int part in structure.FloatingParts)
        {
            int root = structure.Forest.RootOf(part);
            Pose3 now = state.Poses[root], filed = graph.Vertices.Poses[root];
            Anchor[] own = [.. anchors[part]];
            double faint = own.Sum(anchor => anchor.PositionWeight) is > 0 and var total ? 1e-9 * total : 1e-9;
            (Pose3 from, Pose3 to) = Fit([.. own, new Anchor(root, now, filed, faint * 1e-30, faint)], graph.Dimension);
            Move(structure.Forest.LinksOf(part), state.Estimate, from, to);
        }

        RestoreHeld(graph, structure, state.Estimate);
        state.RefreshRotations();
    }

    /// <summary>Turns all but the held vertices about the vertical through their part's root.</summary>
    public static void TurnAboutRoots(Graph graph, ProblemStructure structure, Estimate estimate, double angle)
    {
        for (int part = 0; part < structure.Forest.PartCount && structure.Forest.RootOf(part) < graph.PoseCount; part++)
        {
            var pivot = new Pose3(estimate.Poses.Position(structure.Forest.RootOf(part)), Rotation3.Identity);
            Move(structure.Forest.LinksOf(part), estimate, pivot, pivot * new Pose2(0, 0, angle).Lift());
        }

        RestoreHeld(graph, structure, estimate);
    }

    private static IEnumerable<Anchor> AnchorsOf(Graph graph, Estimate estimate)
    {
        foreach (EdgeSet edges in graph.OtherEdges)
        {
            for (int edge = 0; edge < edges.Count; edge++)
            {
                int pose = edges.From[edge];
                if (edges.IsPrior)
                {
                    Pose3 sensor = estimate.Poses[pose] * (edges.Offsets?[edge] ?? Pose3.Identity);
                    yield return AnchorOfPrior(edges, edge, sensor);
                }
                else if (Array.BinarySearch(graph.FixedLandmarks, edges.To[edge]) >= 0)
                {
                    Point2 seen = estimate.Poses.Planar[pose].ToWorld(LandmarkFactor.MeasuredPosition(edges, edge));
                    Point2 known = graph.Vertices.Landmarks[edges.To[edge]];
                    yield return new Anchor(pose, new Pose2(seen, 0).Lift(), new Pose2(known, 0).Lift(), 1, 0);
                }
            }
        }
    }

    private static Anchor AnchorOfPrior(EdgeSet edges, int edge, Pose3 now)
    {
        ReadOnlySpan<double> measured = edges.MeasurementOf(edge);
        bool isPose = edges.Kind == EdgeKind.PosePrior;
        Pose3 target = isPose
            ? new PoseList(edges.Dimension, edges.Measurements)[edge]
            : now with { Position = new Point3(measured[0], measured[1], edges.Dimension == 3 ? measured[2] : 0) };
        return new Anchor(
            edges.From[edge], now, target, Math.Min(Weight(0), Weight(1)), isPose ? Weight(edges.ResidualSize - 1) : 0);

        double Weight(int axis) => edges.InformationOf(edge)[UpperTriangle.Index(edges.ResidualSize, axis, axis)];
    }

    /// <summary>A frame and where it should go: weighted Procrustes on positions and rotations together.</summary>
    private static (Pose3 From, Pose3 To) Fit(Anchor[] anchors, int dimension)
    {
        double total = anchors.Sum(anchor => anchor.PositionWeight);
        Point3 centre = default, targetCentre = default;
        foreach (Anchor anchor in anchors)
        {
            centre += anchor.PositionWeight / total * anchor.Now.Position;
            targetCentre += anchor.PositionWeight / total * anchor.Target.Position;
        }

        Matrix3 agreement = default;
        foreach ((_, Pose3 now, Pose3 target, double positionWeight, double rotationWeight) in anchors)
        {
            agreement += positionWeight * Matrix3.Outer(target.Position - targetCentre, now.Position - centre)
                + rotationWeight / 2 * (target.Rotation * now.Rotation.Inverse()).ToMatrix();
        }

        Rotation3 rotation = dimension == 2 ? NearestRotation.InPlane(agreement) : NearestRotation.InSpace(agreement);
        return (new Pose3(centre, Rotation3.Identity), new Pose3(targetCentre, rotation));
    }

    private static void Move(ReadOnlySpan<SpanningForest.Link> part, Estimate estimate, Pose3 from, Pose3 to)
    {
        foreach ((int vertex, _, _, _) in part)
        {
            if (vertex - estimate.Poses.Count is >= 0 and var landmark)
            {
                Point2 local = from.Flatten().ToBody(estimate.Landmarks[landmark]);
                estimate.Landmarks[landmark] = to.Flatten().ToWorld(local);
            }
            else
            {
                estimate.Poses[vertex] = to * from.Between(estimate.Poses[vertex]);
            }
        }
    }

    private static void RestoreHeld(Graph graph, ProblemStructure structure, Estimate estimate)
    {
        for (int vertex = 0; vertex < structure.Columns.Length; vertex++)
        {
            if (structure.IsHeld(vertex) && vertex < graph.PoseCount)
            {
                graph.Vertices.Poses.Numbers(vertex).CopyTo(estimate.Poses.Numbers(vertex));
            }
            else if (structure.IsHeld(vertex))
            {
                estimate.Landmarks[vertex - graph.PoseCount] = graph.Vertices.Landmarks[vertex - graph.PoseCount];
            }
        }
    }

    /// <summary>A frame on a pose, where the world wants it, and how strongly.</summary>
    private readonly record struct Anchor(
        int Pose, Pose3 Now, Pose3 Target, double PositionWeight, double RotationWeight);
}
