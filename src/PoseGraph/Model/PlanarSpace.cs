using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model.Factors;

namespace PoseGraph.Model;

/// <summary>Poses in the plane.</summary>
internal sealed class PlanarSpace() : PoseSpace<Pose2>(VariableKind.PlanarPoint)
{
    public override FactorKind Relative { get; } = new PlanarRelativeKind();

    public override FactorKind PosePrior { get; } = new PosePriorKind<Pose2, PlanarPosePrior>();

    public override FactorKind PositionPrior { get; } =
        new PositionPriorKind<PlanarPositionPrior>(VariableKind.PlanarPose);

    public override SightingKind Sighting => PlanarSightingKind.Position;

    public override double RadiansPerResidual => 1;

    public override double RotationVolume => Math.Tau;

    public override int Headings => 1;

    public override string[] AxisNames => ["x", "y", "theta"];

    /// <summary>Gives the cosine and sine of each pose's heading.</summary>
    public static Point2[] HeadingsOf(ReadOnlySpan<Pose2> poses)
    {
        var headings = new Point2[poses.Length];
        for (int pose = 0; pose < headings.Length; pose++)
        {
            headings[pose] = Point2.FromPolar(1, poses[pose].Theta);
        }
        return headings;
    }

    public override Point3 RotationOfResidual(ReadOnlySpan<double> residual) => new(0, 0, residual[2]);

    public override Rotation3 NearestRotation(in Matrix3 matrix) => Geometry.NearestRotation.InPlane(matrix);

    public override double RotationWeight(ReadOnlySpan<double> information) => information[5];

    public override Matrix3 MeasuredRotation(FactorBatch batch, int edge)
    {
        (double cosine, double sine) = batch.MeasuredRotations[edge];
        return new Matrix3(new(cosine, -sine, 0), new(sine, cosine, 0), default);
    }

    public override void SetRotation(State state, int pose, in Matrix3 matrix)
    {
        var heading = new Point2(matrix.X.X, -matrix.X.Y);
        double length = heading.Length;
        if (length > 1e-150)
        {
            state.Poses.Values[3 * pose + 2] = Angle.Wrap(heading.Direction);
            state.Rotations[pose] = 1 / length * heading;
        }
    }

    public override Point3 Rotate(State state, int pose, Point3 vector) =>
        new Point2(vector.X, vector.Y).RotatedBy(state.Rotations[pose]).Lift();

    public override double RotationMisfit(EdgeSet edges, PoseList poses)
    {
        ReadOnlySpan<Pose2> planar = poses.Planar, measured = edges.MeasurementsAs<Pose2>();
        int[] from = edges.From, to = edges.To;
        double sum = 0;
        for (int edge = 0; edge < from.Length; edge++)
        {
            double error = Angle.Wrap(planar[to[edge]].Theta - planar[from[edge]].Theta - measured[edge].Theta);
            sum += error * error;
        }
        return sum;
    }

    public override void Retract(in PoseStep step, State from, State to, int first, int end)
    {
        Span<Pose2> poses = from.Poses.Planar, moved = to.Poses.Planar;
        (double[] values, double scale, int[] columns, int[] offsets, bool followsArcs) = step;
        for (int pose = first; pose < end; pose++)
        {
            if (columns[pose] >= 0)
            {
                ReadOnlySpan<double> twist = values.AsSpan(offsets[columns[pose]], 3);
                double angle = scale * twist[2];
                Point2 chord = Pose2.Chord(angle);
                Point2 heading = from.Rotations[pose];
                Point2 shift = scale * new Point2(twist[0], twist[1]);
                shift = (followsArcs ? shift.RotatedBy(chord) : shift).RotatedBy(heading);
                moved[pose] = new Pose2(poses[pose].Position + shift, Angle.Wrap(poses[pose].Theta + angle));
                to.Rotations[pose] = heading + angle * chord.Perpendicular.RotatedBy(heading);
            }
        }
    }

    public override void AddCurvatureOfArc(in CurvatureSink sink, ReadOnlySpan<double> gradient) =>
        sink.AddScrew(new Point2(gradient[0], gradient[1]));

    public override Point3 WorldRotation(State state, int pose, ReadOnlySpan<double> step) => new(0, 0, step[2]);
}
