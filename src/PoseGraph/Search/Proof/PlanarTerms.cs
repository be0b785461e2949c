using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Model.Factors;

namespace PoseGraph.Search.Proof;

/// <summary>The terms of edges in the plane.</summary>
/// <param name="batch">Its kind is provable.</param>
/// <param name="state">The terms are described here.</param>
/// <param name="surrogate">This says which terms.</param>
/// <param name="mayExceed">This says whether the form can take a <see cref="ChordalTerm.Excess"/>.</param>
[SkipLocalsInit]
internal sealed class PlanarTerms(FactorBatch batch, State state, Surrogate surrogate, bool mayExceed)
    : ChordalTerms(batch, state, surrogate)
{
    private readonly bool isInWorld = batch is KernelBatch<WorldRelativeFactor>;
    private readonly Point2[]? plainRotations =
        batch.Edges.Kind == PoseSpace.Planar.Relative && batch.Edges.Offsets is null ? batch.MeasuredRotations : null;

    /// <summary>
    /// Gives a c for which κδ² + slope · δ ≥ slope · sin δ + c (1 − cos δ) wherever φ + δ is in [−π, π].
    /// </summary>
    public static double ChordCurvature(double kappa, double slope, double angle)
    {
        double steepness = Math.Abs(slope);
        if (steepness == 0)
        {
            return 2 * kappa;
        }

        // With x = |δ| / 2, only the x up to this reach can need a c below 2κ.
        double reach = Math.Min((Math.PI + Math.CopySign(1, slope) * angle) / 2, steepness / kappa);
        double worst = Math.Min(reach, steepness / (2 * kappa));
        double sine = reach <= 1 ? 0 : Math.Sin(reach);
        double ratio =
            reach <= 1 ? 2.0 / 3 + reach * reach / 9 : (1 - Math.Sin(2 * reach) / (2 * reach)) / (sine * sine);
        return 2 * kappa - 1.000001 * ratio * worst * (steepness - kappa * worst);
    }

    protected override void Describe(int edge, IsotropicWeights weights, ref ChordalTerm term)
    {
        (Point2 frame, Point2 error, double angle) = plainRotations is null
            ? MeasureFrames(edge, ref term)
            : MeasurePlain(edge, ref term);
        term.Error = error.Lift();
        term.HasFixedFrame = isInWorld || Edges.IsPrior;
        term.Excess = default;
        (double tau, double kappa) = weights;
        (double slope, double curvature) = IsTangent
            ? Touch(edge, frame, angle, tau, kappa, ref term)
            : Replace(angle, tau, kappa, ref term);
        term.Rotation = new Matrix3(new(curvature / 2, slope / 2, 0), new(-slope / 2, curvature / 2, 0), default);
    }

    /// <summary>
    /// Sets the translation's part of a chordal term, and returns its first two derivatives by the angle.
    /// </summary>
    private static (double Slope, double Curvature) Replace(
        double angle, double tau, double kappa, ref ChordalTerm term)
    {
        (double sine, double cosine) = Math.SinCos(angle / 2);
        term.Weight = tau;
        term.Weighted = tau * term.Error;
        term.Tangent = default;
        term.Cost = tau * term.Error.LengthSquared + 4 * kappa * sine * sine;
        term.DiagonalCost = term.Cost;
        term.Trace = 2 * tau + kappa;
        return (4 * kappa * sine * cosine, 2 * kappa * (1 - 2 * sine * sine));
    }

    /// <summary>Does the same for the term that touches the edge's own cost from below.</summary>
    private (double Slope, double Curvature) Touch(
        int edge, Point2 frame, double angle, double tau, double kappa, ref ChordalTerm term)
    {
        ReadOnlySpan<double> given = InformationOf(edge);
        bool isWhole = given.Length == 6;
        var block = new Symmetric2(given[0], given[1], given[isWhole ? 3 : 2]);
        Point2 coupling = isWhole ? new Point2(given[2], given[4]) : default;
        double heading = isWhole ? given[5] : 0;

        var error = new Point2(term.Error.X, term.Error.Y);
        Point2 residual = error.UnrotatedBy(frame);
        Point2 weighted = block * residual + angle * coupling;
        double moment = coupling.Dot(residual) + heading * angle;
        term.Cost = weighted.Dot(residual) + moment * angle;
        term.DiagonalCost =
            block.XX * residual.X * residual.X + block.YY * residual.Y * residual.Y + heading * angle * angle;
        term.Trace = block.Trace + heading;
        term.Weighted = weighted.RotatedBy(frame).Lift();

        // In a fixed frame the whole translation block is quadratic, less the share that its coupling needs.
        if (mayExceed && term.HasFixedFrame && ShareOfBlocks(block, coupling, heading) is > 0 and double share)
        {
            term.Excess = share * block.Mapped(new Point2(frame.X, -frame.Y), new Point2(frame.Y, frame.X));
            tau = 0;
            kappa = share * heading;
        }
        term.Weight = tau;
        term.Tangent = term.Weighted - tau * term.Error - (term.Excess * error).Lift();
        return (2 * moment, ChordCurvature(kappa, 2 * moment, angle));
    }

    /// <summary>Gives an s for which Ω lies above s times its two diagonal blocks: 1 less their correlation.</summary>
    private static double ShareOfBlocks(Symmetric2 block, Point2 coupling, double heading) =>
        coupling == default ? 1
        : block.Determinant > 1e-6 * block.XX * block.YY ? 0.999 - Math.Sqrt(block.Inverse().Form(coupling) / heading)
        : 0;

    /// <summary>
    /// Sets the arms, and returns the residual's frame, the error along the world's axes and the angle.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Point2 Frame, Point2 Error, double Angle) MeasurePlain(int edge, ref ChordalTerm term)
    {
        ReadOnlySpan<Pose2> poses = State.Poses.Planar;
        int from = Edges.From[edge];
        Pose2 first = poses[from], second = poses[Edges.To[edge]], measured = Edges.MeasurementsAs<Pose2>()[edge];
        Point2 arm = measured.Position.RotatedBy(State.Rotations[from]);
        term.FromArm = arm.Lift();
        term.ToArm = default;
        return (
            isInWorld ? new Point2(1, 0) : plainRotations![edge].RotatedBy(State.Rotations[from]),
            second.Position - first.Position - arm,
            Angle.Wrap(second.Theta - first.Theta - measured.Theta));
    }

    /// <inheritdoc cref="MeasurePlain"/>
    private (Point2 Frame, Point2 Error, double Angle) MeasureFrames(int edge, ref ChordalTerm term)
    {
        (Pose3 liftedTarget, Pose3 liftedSensor) = Edges.Kind.FramesOf(Edges, edge);
        Pose2 target = liftedTarget.Flatten(), sensor = liftedSensor.Flatten();
        int to = Edges.To[edge];
        Pose2 first = Edges.IsPrior ? new Pose2(target.Position, 0) : State.Poses.Planar[Edges.From[edge]];
        Pose2 second = to < State.Poses.Count ? State.Poses.Planar[to] : new Pose2(State.Estimate.Get<Point2>(to), 0);
        Point2 fromArm = Edges.IsPrior ? default : target.Position.Rotated(first.Theta);
        Point2 toArm = sensor.Position.Rotated(second.Theta);
        term.FromArm = fromArm.Lift();
        term.ToArm = toArm.Lift();
        double angle = Angle.Wrap(second.Theta + sensor.Theta - first.Theta - target.Theta);
        return (
            Point2.FromPolar(1, first.Theta + target.Theta),
            second.Position - first.Position + toArm - fromArm,
            Edges.ResidualSize == Pose2.TangentSize ? angle : 0);
    }
}
