using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Search.Proof;

/// <summary>The terms of edges in space.</summary>
[SkipLocalsInit]
internal sealed class SpatialTerms(FactorBatch batch, State state, Surrogate surrogate)
    : ChordalTerms(batch, state, surrogate)
{
    protected override void Describe(int edge, IsotropicWeights weights, ref ChordalTerm term)
    {
        (Pose3 target, Pose3 sensor) = Edges.Kind.FramesOf(Edges, edge);
        int to = Edges.To[edge];
        Pose3 first =
            Edges.IsPrior ? new Pose3(target.Position, Rotation3.Identity) : State.Poses.Spatial[Edges.From[edge]];
        Pose3 second = to < State.Poses.Count
            ? State.Poses.Spatial[to]
            : new Pose3(State.Estimate.Get<Point3>(to), Rotation3.Identity);
        term.FromArm = Edges.IsPrior ? default : first.Rotation.Rotate(target.Position);
        term.ToArm = second.Rotation.Rotate(sensor.Position);
        term.Error = second.Position - first.Position + term.ToArm - term.FromArm;
        term.HasFixedFrame = Edges.IsPrior;

        // The error is the same rotation in the residual's frame and in the world's, with its axis rotated.
        Rotation3 frame = first.Rotation * target.Rotation;
        Rotation3 error = Edges.ResidualSize == Pose3.TangentSize
            ? (second.Rotation * sensor.Rotation * frame.Inverse()).Canonical()
            : Rotation3.Identity;
        (double tau, double kappa) = weights;
        Point3 moment =
            IsTangent ? Touch(edge, frame.ToMatrix(), error, ref term) : Replace(error, tau, kappa, ref term);
        term.Weight = tau;
        term.Tangent = term.Weighted - tau * term.Error;
        term.Rotation = RotationTerm(error, kappa, 2 * (moment - kappa * error.Vector));
    }

    /// <summary>
    /// Gives the G for which −⟨G, Δ⟩ lies below κ‖q‖² + linear · q, up to a constant, and touches it at Δ = I. Here q
    /// is the vector part, with w ≥ 0, of Δ times the error.
    /// </summary>
    private static Matrix3 RotationTerm(Rotation3 error, double kappa, Point3 linear)
    {
        Point3 across = error.W * linear + error.Vector.Cross(linear);
        double along = Math.Max(0, linear.Dot(error.Vector));

        // The factor is 1 / (1 − ‖q‖), written so that it does not cancel near half a turn.
        double softening = (across.Length * error.W + along) * (1 + error.Vector.Length);
        softening = softening == 0 ? 0 : 1.000001 * softening / (error.W * error.W);
        return 0.25 * (kappa * error.Inverse().ToMatrix() - Matrix3.Diagonal(softening) - Matrix3.Skew(across));
    }

    /// <summary>
    /// Sets the weighted error and the costs of a chordal term, and returns the rotation's part of Ωr.
    /// </summary>
    private static Point3 Replace(Rotation3 error, double tau, double kappa, ref ChordalTerm term)
    {
        term.Weighted = tau * term.Error;
        term.Cost = tau * term.Error.LengthSquared + kappa * error.Vector.LengthSquared;
        term.DiagonalCost = term.Cost;
        term.Trace = 3 * (tau + kappa);
        return kappa * error.Vector;
    }

    /// <summary>Does the same for the term that touches the edge's own cost from below.</summary>
    private Point3 Touch(int edge, in Matrix3 frame, Rotation3 error, ref ChordalTerm term)
    {
        ReadOnlySpan<double> omega = InformationOf(edge);
        Point3 shift = frame.TransposeTimes(term.Error), turn = frame.TransposeTimes(error.Vector);
        bool isWhole = omega.Length > 6;
        Matrix3 upper = isWhole ? Symmetric(omega, omega[6..], omega[11..]) : Symmetric(omega, omega[3..], omega[5..]);
        Matrix3 lower = isWhole ? Symmetric(omega[15..], omega[18..], omega[20..]) : default;
        Matrix3 coupling =
            isWhole ? new(Point3.Of(omega[3..]), Point3.Of(omega[8..]), Point3.Of(omega[12..])) : default;
        Point3 weighted = upper * shift + coupling * turn;
        Point3 moment = coupling.TransposeTimes(shift) + lower * turn;
        term.Weighted = frame * weighted;
        term.Cost = weighted.Dot(shift) + moment.Dot(turn);
        term.DiagonalCost = DiagonalForm(upper, shift) + DiagonalForm(lower, turn);
        term.Trace = upper.Trace + lower.Trace;
        return frame * moment;
    }

    /// <summary>Each span begins at the diagonal entry of its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Matrix3 Symmetric(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z) =>
        new(new(x[0], x[1], x[2]), new(x[1], y[0], y[1]), new(x[2], y[1], z[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double DiagonalForm(in Matrix3 matrix, Point3 vector) =>
        matrix.X.X * vector.X * vector.X + matrix.Y.Y * vector.Y * vector.Y + matrix.Z.Z * vector.Z * vector.Z;
}
