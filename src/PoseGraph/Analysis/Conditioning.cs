using PoseGraph.Linear;
using PoseGraph.Model;

namespace PoseGraph.Analysis;

/// <summary>The second derivatives at a solution.</summary>
/// <param name="Least">Eigenvalue of JᵀΩJ; 0 if that is singular to working precision.</param>
/// <param name="Largest">Likewise.</param>
/// <param name="LeastCurvature">The least eigenvalue of ∇²f. Above 0 at a strict minimum.</param>
/// <param name="Softened">
/// The solution, moved along the eigenvector of <paramref name="Least"/> far enough to see.
/// </param>
internal sealed record Conditioning(double Least, double Largest, double LeastCurvature, Estimate Softened)
{
    /// <summary>The largest move in <see cref="Softened"/>, as a share of the map's size.</summary>
    private const double VisibleShare = 0.08;

    public double ConditionNumber => Largest / Least;

    public static Conditioning Of(LocalModel model, SparseCholesky factor)
    {
        Mode softest = Spectrum.Least(model.GaussNewton(), factor);
        (double Shift, double Turn)[] motions = model.Motions(softest.Vector);
        double scale = Math.Min(
            VisibleShare * model.State.Poses.Extent() / Math.Max(1e-9, motions.Max(motion => motion.Shift)),
            1 / Math.Max(1e-9, motions.Max(motion => motion.Turn)));
        return new Conditioning(
            Math.Max(0, softest.Value),
            Spectrum.Largest(model.GaussNewton(holdsGauge: false)),
            2 * Spectrum.Least(model.HalfHessian(), factor).Value,
            model.Moved(softest.Vector, scale));
    }
}
