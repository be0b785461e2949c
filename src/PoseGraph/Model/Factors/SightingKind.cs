using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>A measurement from a pose that gives the whole position of a landmark.</summary>
internal abstract class SightingKind(VariableKind pose, VariableKind point)
    : FactorKind("landmark", point.TangentSize, point.TangentSize, pose, point)
{
    public sealed override bool IsRelative => true;

    public sealed override bool Locates => true;

    /// <summary>Gives the place where an edge puts its landmark, in the pose's frame.</summary>
    public abstract Point3 PositionOf(EdgeSet edges, int edge);

    public sealed override (Pose3 Target, Pose3 Sensor) FramesOf(EdgeSet edges, int edge) =>
        (new Pose3(PositionOf(edges, edge), edges.OffsetOf(edge).Rotation), Pose3.Identity);

    /// <summary>A sighting says nothing of a rotation, so a pose that is placed by one keeps its own.</summary>
    public sealed override bool TryPlace(EdgeSet edges, int edge, int vertex, Estimate estimate)
    {
        int pose = edges.From[edge];
        Span<double> landmark = estimate.ValueOf(edges.To[edge]);
        Point3 arm = estimate.Poses[pose].Rotation.Rotate(PositionOf(edges, edge));
        if (vertex == pose)
        {
            (Point3.Of(landmark) - arm).CopyTo(estimate.ValueOf(pose)[..landmark.Length]);
        }
        else
        {
            (estimate.Poses.Position(pose) + arm).CopyTo(landmark);
        }
        return true;
    }

    public sealed override Anchor? AnchorOf(EdgeSet edges, int edge, Estimate estimate) => new Anchor(
        new Pose3(PositionOf(edges, edge), Rotation3.Identity),
        new Pose3(Point3.Of(estimate.ValueOf(edges.To[edge])), Rotation3.Identity),
        PositionWeight: 1,
        RotationWeight: 0);
}
