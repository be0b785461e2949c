using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model.Factors;

namespace PoseGraph.Model;

/// <summary>Poses in space.</summary>
internal sealed class SpatialSpace() : PoseSpace<Pose3>(VariableKind.SpatialPoint)
{
    public override FactorKind Relative { get; } = new SpatialRelativeKind();

    public override FactorKind PosePrior { get; } = new PosePriorKind<Pose3, SpatialPosePrior>();

    public override FactorKind PositionPrior { get; } =
        new PositionPriorKind<SpatialPositionPrior>(VariableKind.SpatialPose);

    public override SightingKind Sighting { get; } = new SpatialSightingKind();

    public override double RadiansPerResidual => 2;

    public override double RotationVolume => 8 * Math.PI * Math.PI;

    public override int Headings => 0;

    public override string[] AxisNames => ["x", "y", "z", "rx", "ry", "rz"];

    public override Point3 RotationOfResidual(ReadOnlySpan<double> residual)
    {
        var vector = Point3.Of(residual[3..]);
        return new Rotation3(vector, Math.Sqrt(Math.Max(0, 1 - vector.LengthSquared))).Log();
    }

    public override Rotation3 NearestRotation(in Matrix3 matrix) => Geometry.NearestRotation.InSpace(matrix);

    public override double RotationWeight(ReadOnlySpan<double> information) =>
        3 / (1 / information[15] + 1 / information[18] + 1 / information[20]);

    public override Matrix3 MeasuredRotation(FactorBatch batch, int edge) =>
        batch.Edges.MeasurementsAs<Pose3>()[edge].Rotation.ToMatrix();

    public override void SetRotation(State state, int pose, in Matrix3 matrix) =>
        state.Poses.Spatial[pose] = state.Poses.Spatial[pose] with { Rotation = NearestRotation(matrix) };

    public override Point3 Rotate(State state, int pose, Point3 vector) =>
        state.Poses.Spatial[pose].Rotation.Rotate(vector);

    public override double RotationMisfit(EdgeSet edges, PoseList poses)
    {
        ReadOnlySpan<Pose3> spatial = poses.Spatial, measured = edges.MeasurementsAs<Pose3>();
        int[] from = edges.From, to = edges.To;
        double sum = 0;
        for (int edge = 0; edge < from.Length; edge++)
        {
            Rotation3 expected = spatial[from[edge]].Rotation * measured[edge].Rotation;
            sum += (expected.Inverse() * spatial[to[edge]].Rotation).Vector.LengthSquared;
        }
        return sum;
    }

    public override void Retract(in PoseStep step, State from, State to, int first, int end)
    {
        Span<Pose3> poses = from.Poses.Spatial, moved = to.Poses.Spatial;
        (double[] values, double scale, int[] columns, int[] offsets, bool followsArcs) = step;
        for (int pose = first; pose < end; pose++)
        {
            if (columns[pose] >= 0)
            {
                ReadOnlySpan<double> twist = values.AsSpan(offsets[columns[pose]], 6);
                Point3 shift = scale * new Point3(twist[0], twist[1], twist[2]);
                Point3 rotation = scale * new Point3(twist[3], twist[4], twist[5]);
                Pose3 motion = followsArcs ? Pose3.Exp(shift, rotation) : new Pose3(shift, Rotation3.Exp(rotation));
                moved[pose] = poses[pose] * motion;
            }
        }
    }

    public override void AddCurvatureOfArc(in CurvatureSink sink, ReadOnlySpan<double> gradient) =>
        sink.AddScrew(Point3.Of(gradient));

    public override Point3 WorldRotation(State state, int pose, ReadOnlySpan<double> step) =>
        Rotate(state, pose, Point3.Of(step[3..]));
}
