using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>The second pose as seen from the first: odometry or a loop closure.</summary>
internal abstract class RelativeKind<TPose>()
    : FactorKind(
        "odometry", VariableKind.Of<TPose>().Stride, TPose.TangentSize, VariableKind.Of<TPose>(),
        VariableKind.Of<TPose>())
    where TPose : unmanaged, IPose<TPose>
{
    public sealed override bool IsRelative => true;

    public sealed override bool Welds => true;

    public sealed override bool IsProvable => true;

    public sealed override (Pose3 Target, Pose3 Sensor) FramesOf(EdgeSet edges, int edge)
    {
        Pose3 measured = edges.MeasurementsAs<TPose>()[edge].Lift();
        return edges.Offsets is { } offsets ? (measured * offsets[edge], offsets[edge]) : (measured, Pose3.Identity);
    }

    public sealed override FactorBatch CreateBatch(EdgeSet edges, ResidualFrame frame, Point2[] rotations) =>
        edges.Offsets is null
            ? CreateKernels(edges, frame, rotations)
            : new OffsetRelativeFactor<TPose>().CreateBatch(edges, frame, rotations);

    public sealed override bool TryPlace(EdgeSet edges, int edge, int vertex, Estimate estimate)
    {
        Span<TPose> poses = estimate.Poses.As<TPose>();
        TPose measured = edges.MeasurementsAs<TPose>()[edge];
        poses[vertex] = vertex == edges.To[edge]
            ? poses[edges.From[edge]] * measured
            : poses[edges.To[edge]] * measured.Inverse();
        return true;
    }

    protected abstract FactorBatch CreateKernels(EdgeSet edges, ResidualFrame frame, Point2[] rotations);
}

internal sealed class PlanarRelativeKind : RelativeKind<Pose2>
{
    public override Point2[] RotationsOf(EdgeSet edges) => PlanarSpace.HeadingsOf(edges.MeasurementsAs<Pose2>());

    protected override FactorBatch CreateKernels(EdgeSet edges, ResidualFrame frame, Point2[] rotations) =>
        frame == ResidualFrame.World
            ? new PlanarBatch<WorldRelativeFactor>(edges, rotations)
            : new PlanarBatch<PlanarRelativeFactor>(edges, rotations);
}

internal sealed class SpatialRelativeKind : RelativeKind<Pose3>
{
    protected override FactorBatch CreateKernels(EdgeSet edges, ResidualFrame frame, Point2[] rotations) =>
        new RelativeBatch<SpatialRelativeFactor>(edges, rotations);
}
