using System.Globalization;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Analysis;

/// <summary>
/// Estimates one variance for translations and one for rotations, by solving in turn for the poses and for
/// σ² = Σ r² / Σ (1 − leverage) (Förstner, 1979). Its fixed point is the restricted maximum likelihood estimate.
/// </summary>
internal static class NoiseEstimator
{
    /// <summary>Five planar loops. Two variances from fewer checks could each be off by a factor of two.</summary>
    public const int LeastRedundancy = 15;

    private const int MostRounds = 30;

    /// <summary>The change of a variance in one round below which it has settled.</summary>
    private const double Tolerance = 0.005;

    /// <param name="graph">Without γ and Ω applied.</param>
    /// <param name="weighting">
    /// Its γ is kept, and so is its Ω for loops, which then takes no part in the estimate.
    /// </param>
    /// <param name="structure">Of the graph.</param>
    /// <param name="options">Only the threads and the observer count. Each round starts where the last ended.</param>
    /// <param name="factor">All rounds work in it. It has the structure's layout.</param>
    public static NoiseEstimate Estimate(
        Graph graph,
        Weighting weighting,
        ProblemStructure structure,
        SolverOptions options,
        SparseCholesky? factor = null)
    {
        factor ??= structure.NewFactor(options.Threads);
        SolverOptions solving = options.Plain() with { Tolerance = 1e-7 };

        // Stiff headings are the safe side to come from, as loose ones breed local minima.
        double step = TypicalStep(graph.Relative);
        var estimate =
            new NoiseEstimate(NoiseVerdict.Rough, graph.Dimension, new(100 / (step * step), 0), new(1e4, 0), 0);
        while (estimate.Rounds < MostRounds)
        {
            var problem = Problem.Of((weighting with { Omega = estimate.Omega }).ApplyTo(graph), structure);
            Solution solution = Optimizer.Solve(problem, solving, factor);
            solving = solving with { Start = solution.Estimate, MaxIterations = 100 };
            if (Marginals.Within(factor, problem, solving.Start) is not { } marginals)
            {
                return estimate.Rounds == 0 ? estimate with { Verdict = NoiseVerdict.Singular } : estimate;
            }

            (Sums shifts, Sums rotations) = Add(marginals, weighting);
            if (estimate.Rounds == 0 && shifts.Redundancy + rotations.Redundancy < LeastRedundancy - 0.01)
            {
                return estimate with { Verdict = NoiseVerdict.TooFewLoops };
            }

            if (estimate.Rounds == 0 && shifts.IsExact && rotations.IsExact)
            {
                return estimate with { Verdict = NoiseVerdict.NoNoise };
            }

            NoiseEstimate last = estimate;
            estimate = last with
            {
                Translation = shifts.Update(last.Translation),
                Rotation = rotations.Update(last.Rotation),
                Rounds = last.Rounds + 1,
            };
            options.Observer?.Invoke(new SolverProgress(SolverProgress.Reweighted, 0, 0, solution.Cost));
            if (IsSteady(last.Translation, estimate.Translation) && IsSteady(last.Rotation, estimate.Rotation))
            {
                return shifts.IsSpent || rotations.IsSpent
                    ? estimate
                    : estimate with { Verdict = NoiseVerdict.Settled };
            }
        }

        return estimate;
    }

    private static bool IsSteady(NoiseLevel last, NoiseLevel next) =>
        Math.Abs(next.Weight / last.Weight - 1) < Tolerance;

    /// <summary>The RMS length of the measurements, or 1 if they have none.</summary>
    private static double TypicalStep(EdgeSet edges)
    {
        double sum = 0;
        for (int edge = 0; edge < edges.Count; edge++)
        {
            ReadOnlySpan<double> shift = edges.MeasurementOf(edge)[..PoseSpace.Of(edges).Dimension];
            sum += Vectors.Dot(shift, shift);
        }

        return sum is > 1e-100 and < 1e100 ? Math.Sqrt(sum / edges.Count) : 1;
    }

    private static (Sums Translation, Sums Rotation) Add(Marginals marginals, Weighting weighting)
    {
        EdgeSet edges = marginals.Graph.Relative;
        int size = edges.ResidualSize;
        double[] residuals = Residuals.Of(edges, marginals.Graph.Frame, marginals.Estimate);
        double[] squares = Residuals.Squares(edges, marginals.Graph.Frame, marginals.Estimate);
        Span<double> predicted = stackalloc double[edges.InformationSize];
        Span<Sums> sums = stackalloc Sums[2];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            if (edges.IsLoop[edge] && (weighting.LoopOmega is not null || weighting.Gamma == 0))
            {
                continue;
            }

            // An edge that a switch has turned off is no check on the others.
            double share = BatchLoss.Of(edges).Apply(edge, squares[edge]).Slope;
            marginals.OfResidual(0, edge, predicted);
            for (int row = 0; row < size; row++)
            {
                int diagonal = UpperTriangle.Index(size, row, row);
                double weight = share * edges.InformationOf(edge)[diagonal], residual = residuals[edge * size + row];
                ref Sums group = ref sums[row < marginals.Graph.Dimension ? 0 : 1];
                group = new Sums(
                    group.Cost + weight * residual * residual,
                    group.Redundancy + share * (1 - weight * predicted[diagonal]));
            }
        }

        return (sums[0], sums[1]);
    }

    private readonly record struct Sums(double Cost, double Redundancy)
    {
        public bool IsExact => Cost <= 1e-16 * Math.Max(1, Redundancy);

        /// <summary>
        /// A variance that heads for zero loses its redundancy, and is left where that drops below one check.
        /// </summary>
        public bool IsSpent => Redundancy < 1 && Cost <= Redundancy || IsExact || Redundancy < 1e-6;

        public NoiseLevel Update(NoiseLevel level)
        {
            double weight = IsSpent ? level.Weight : level.Weight * Redundancy / Cost;
            CultureInfo invariant = CultureInfo.InvariantCulture;
            return new NoiseLevel(double.Parse(weight.ToString("E3", invariant), invariant), Math.Max(0, Redundancy));
        }
    }
}
