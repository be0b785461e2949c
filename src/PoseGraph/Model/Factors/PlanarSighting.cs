using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>A landmark in the plane, measured as x and y in the pose's frame or as bearing and range.</summary>
internal sealed class PlanarSightingKind : SightingKind
{
    private PlanarSightingKind()
        : base(VariableKind.PlanarPose, VariableKind.PlanarPoint)
    {
    }

    public static PlanarSightingKind Position { get; } = new();

    public static PlanarSightingKind BearingRange { get; } = new();

    public override bool IsProvable => this == Position;

    public override string Description => this == Position ? base.Description : "bearing and range measurements";

    public override FactorBatch CreateBatch(EdgeSet edges, ResidualFrame frame, Point2[] rotations) =>
        new KernelBatch<PlanarSighting>(edges, rotations);

    public override Point3 PositionOf(EdgeSet edges, int edge) =>
        PlanarSighting.InBody(edges.MeasurementsAs<Point2>()[edge], this == BearingRange).Lift();
}

/// <summary>A landmark as a pose sees it, less the measurement: as x and y, or as bearing and range.</summary>
internal readonly ref struct PlanarSighting(FactorInput input) : IFactorKernel<PlanarSighting>
{
    /// <summary>A landmark on top of the sensor has no bearing; this keeps its derivatives finite.</summary>
    private const double LeastRange = 1e-9;

    private readonly ReadOnlySpan<Pose2> poses = input.State.Poses.Planar;
    private readonly ReadOnlySpan<Point2> measurements = input.Edges.MeasurementsAs<Point2>();
    private readonly Point2[] rotations = input.State.Rotations;
    private readonly ReadOnlySpan<Point2> landmarks = input.State.Landmarks<Point2>();
    private readonly bool isPolar = input.Edges.Kind == PlanarSightingKind.BearingRange;
    private readonly bool usesMeasuredArms = input.UsesMeasuredArms;

    public static int Size => 2;

    public static int FromSize => 3;

    public static int ToSize => 2;

    public static PlanarSighting Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Point2 seen = Seen(from, to), measured = measurements[edge];
        Point2 arm = usesMeasuredArms ? InBody(measured, isPolar) : seen;
        (Point2 first, Point2 second) = Slopes(arm);
        Point2 miss = !isPolar ? seen - measured
            : usesMeasuredArms ? new Point2(first.Dot(seen - arm), second.Dot(seen - arm))
            : new Point2(Angle.Wrap(seen.Direction - measured.X), seen.Length - measured.Y);
        result.Residual.Set(miss.X, miss.Y);
        result.From[0].Set(-first.X, -first.Y, first.Cross(arm));
        result.From[1].Set(-second.X, -second.Y, second.Cross(arm));
        (first, second) = (first.RotatedBy(rotations[from]), second.RotatedBy(rotations[from]));
        result.To[0].Set(first.X, first.Y);
        result.To[1].Set(second.X, second.Y);
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink)
    {
        Point2 seen = Seen(from, to);
        if (!isPolar)
        {
            Point2 inWorld = weighted.Planar.RotatedBy(rotations[from]);
            sink.AddFrom(2, 2, -weighted.Planar.Dot(seen));
            sink.AddScrew(weighted.Planar);
            sink.AddCoupling(2, 0, -inWorld.Y);
            sink.AddCoupling(2, 1, inWorld.X);
            return;
        }

        // Bearing and range are linear in the heading, so only the offset from the pose to the landmark bends them.
        (Point2 across, Point2 along) = Slopes(seen);
        double bearing = weighted[0] / Math.Max(seen.Length, LeastRange), range = weighted[1] * seen.Length;
        for (int axis = 0; axis < 2; axis++)
        {
            var unit = new Point2(1 - axis, axis);
            Point2 inBody = Bend(unit), coupling = inBody.RotatedBy(rotations[from]);
            Point2 inWorld = Bend(unit.UnrotatedBy(rotations[from])).RotatedBy(rotations[from]);
            sink.AddFrom(axis, 1, inBody.Y);
            sink.AddTo(axis, 1, inWorld.Y);
            sink.AddFrom(0, 0, unit.X * inBody.X);
            sink.AddTo(0, 0, unit.X * inWorld.X);
            sink.AddCoupling(axis, 0, -coupling.X);
            sink.AddCoupling(axis, 1, -coupling.Y);
        }

        Point2 Bend(Point2 move) =>
            (range * across.Dot(move) - bearing * along.Dot(move)) * across - bearing * across.Dot(move) * along;
    }

    public static Point2 InBody(Point2 measured, bool isPolar) =>
        isPolar ? Point2.FromPolar(measured.Y, measured.X) : measured;

    private Point2 Seen(int from, int to) =>
        (landmarks[to - poses.Length] - poses[from].Position).UnrotatedBy(rotations[from]);

    /// <summary>The gradients of the two measured numbers, at a position in the pose's frame.</summary>
    private (Point2 First, Point2 Second) Slopes(Point2 position)
    {
        if (!isPolar)
        {
            return (new Point2(1, 0), new Point2(0, 1));
        }

        double range = position.Length;
        Point2 along = range < LeastRange ? new Point2(1, 0) : 1 / range * position;
        return (1 / (range < LeastRange ? 1 : range) * along.Perpendicular, along);
    }
}
