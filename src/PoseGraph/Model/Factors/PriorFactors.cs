using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>x, y and θ of Z⁻¹ X.</summary>
internal readonly struct PlanarPosePrior(FactorInput input) : IFactor<PlanarPosePrior>
{
    public static int Size => 3;

    public static int FromSize => 3;

    public static int ToSize => 0;

    public static PlanarPosePrior Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Pose2 miss = input.Edges.MeasurementsAs<Pose2>()[edge].Between(input.State.Poses.Planar[from]);
        Point2 twist = input.State.Rotations[from].UnrotatedBy(input.MeasuredRotations[edge]);
        result.Residual.Set(miss.X, miss.Y, miss.Theta);
        result.From[0].Set(twist.X, -twist.Y);
        result.From[1].Set(twist.Y, twist.X);
        result.From[2].Set(0, 0, 1);
    }

    /// <summary>The residual is linear.</summary>
    public void AddCurvature(int edge, int from, int to, in Row force, in CurvatureSink sink)
    {
    }
}

/// <summary>t − z in the plane.</summary>
internal readonly struct PlanarPositionPrior(FactorInput input) : IFactor<PlanarPositionPrior>
{
    public static int Size => 2;

    public static int FromSize => 3;

    public static int ToSize => 0;

    public static PlanarPositionPrior Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Point2 miss = input.State.Poses.Planar[from].Position - input.Edges.MeasurementsAs<Point2>()[edge];
        Point2 turn = input.State.Rotations[from];
        result.Residual.Set(miss.X, miss.Y);
        result.From[0].Set(turn.X, -turn.Y);
        result.From[1].Set(turn.Y, turn.X);
    }

    /// <summary>The residual is linear.</summary>
    public void AddCurvature(int edge, int from, int to, in Row force, in CurvatureSink sink)
    {
    }
}

/// <summary>The translation of Z⁻¹ X O, then the vector part of its quaternion with w ≥ 0.</summary>
internal readonly struct SpatialPosePrior(FactorInput input) : IFactor<SpatialPosePrior>
{
    public static int Size => 6;

    public static int FromSize => 6;

    public static int ToSize => 0;

    public static SpatialPosePrior Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        (Pose3 seen, Pose3 offset) = Read(edge, from);
        Rotation3 error = (seen.Rotation * offset.Rotation).Canonical();
        Matrix3 twist = seen.Rotation.ToMatrix();
        result.Residual.Set(seen.ToWorld(offset.Position), error.Vector);
        result.From.SetRows(0, twist, twist * Matrix3.Skew(-offset.Position));
        result.From.SetRows(
            3, default, SpatialRelativeFactor.QuaternionSlope(error) * offset.Rotation.Inverse().ToMatrix());
    }

    public void AddCurvature(int edge, int from, int to, in Row force, in CurvatureSink sink)
    {
        (Pose3 seen, Pose3 offset) = Read(edge, from);
        sink.AddSwing(seen.Rotation.Inverse().Rotate(force.Translation), offset.Position);
        double along = force.Rotation.Dot((seen.Rotation * offset.Rotation).Canonical().Vector) / 4;
        for (int axis = 3; axis < 6; axis++)
        {
            sink.AddFrom(axis, axis, -along);
        }
    }

    private (Pose3 Seen, Pose3 Offset) Read(int edge, int pose) => (
        input.Edges.MeasurementsAs<Pose3>()[edge].Between(input.State.Poses.Spatial[pose]),
        input.Edges.Offsets?[edge] ?? Pose3.Identity);
}

/// <summary>t − z in space.</summary>
internal readonly struct SpatialPositionPrior(FactorInput input) : IFactor<SpatialPositionPrior>
{
    public static int Size => 3;

    public static int FromSize => 6;

    public static int ToSize => 0;

    public static SpatialPositionPrior Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        Pose3 pose = input.State.Poses.Spatial[from];
        Point3 miss = pose.Position - input.Edges.MeasurementsAs<Point3>()[edge];
        result.Residual.Set(miss.X, miss.Y, miss.Z);
        result.From.SetRows(0, pose.Rotation.ToMatrix(), default);
    }

    /// <summary>The residual is linear.</summary>
    public void AddCurvature(int edge, int from, int to, in Row force, in CurvatureSink sink)
    {
    }
}
