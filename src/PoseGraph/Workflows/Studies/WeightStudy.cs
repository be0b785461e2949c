using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Workflows.Studies;

/// <summary>Where the Ω that is set against the identity comes from.</summary>
internal enum OmegaSource
{
    Given,
    File,
    Estimated,

    /// <summary>There is none of those, so rotations are weighed more only to show the effect.</summary>
    Example,
}

/// <summary>
/// A graph solved with Ω = I, with a chosen Ω, and with other values of Ω and γ about them. Edges that the user's own
/// solve rejected stay out, and the rest are solved by plain least squares.
/// </summary>
internal sealed class WeightStudy
{
    private const int Folds = 5;
    private const double ExampleRotationWeight = 100;

    /// <summary>Cross-validation takes some fifty solves, so it is left out above this many operations.</summary>
    private const double MostOperationsToValidate = 3e8;

    private readonly EdgeMask kept;
    private readonly SweptGraph swept;
    private readonly Alignment alignment;

    /// <param name="read">The graph as it was read.</param>
    /// <param name="own">The user's solve of it.</param>
    /// <param name="options">As that solve had them.</param>
    /// <param name="truth">Null for none.</param>
    /// <param name="alignment">How paths are moved onto the truth.</param>
    public WeightStudy(Graph read, WeightedSolve own, SolverOptions options, PairedTruth? truth, Alignment alignment)
    {
        this.alignment = alignment;
        kept = own.Solution.Robust?.Mask ?? EdgeMask.All(read);
        swept = Prepare(kept.ApplyTo(read), options.Plain(), truth);
        Noise = own.Noise ?? NoiseEstimator.Estimate(Graph, own.Weighting, swept.Structure!, swept.Options);
        (Source, double[]? omega) = Choose(own);

        double gamma = own.Weighting.Gamma;
        var chosen = new Setting(gamma, TextOf(omega), null, TextOf(own.Weighting.LoopOmega));
        Setting[] omegas =
        [
            .. ((double[])[1, 10, 100, 1000])
                .Select(weight => new Setting(gamma, TextOf(Graph.Space.Diagonal(1, weight))))
                .Append(chosen).Distinct(),
        ];
        double[] tried = Graph.LoopCount == 0 ? [] : [0.01, 0.1, 1, 10, 100, gamma];
        Setting[] gammas = [.. tried.Distinct().Order().Select(value => chosen with { Gamma = value })];

        WeightedSolve? withChosen = null;
        var batch = new SweepBatch([swept], [.. omegas.Union(gammas)], alignment)
        {
            Solved = (run, solve) =>
            {
                WithIdentity = run.Setting == omegas[0] ? solve : WithIdentity;
                withChosen = run.Setting == chosen ? solve : withChosen;
            },
        };
        SweepRun[] runs = Graph.Relative.Count == 0 ? [] : SolveAll(batch);
        WithChosen = withChosen ?? own;
        ChosenSetting = chosen;
        ByOmega = Rank(runs, omegas);
        ByGamma = Rank(runs, gammas);
    }

    /// <summary>With the file's weights, and without rejected edges.</summary>
    public Graph Graph => swept.Graph;

    public NoiseEstimate Noise { get; }

    public OmegaSource Source { get; }

    public Setting ChosenSetting { get; }

    /// <summary>Null if the graph has no pose-to-pose edge, or cannot be solved so.</summary>
    public WeightedSolve? WithIdentity { get; private set; }

    /// <summary>It is the user's own solve if the graph has no pose-to-pose edge.</summary>
    public WeightedSolve WithChosen { get; }

    /// <summary>The identity, heavier rotations, and the chosen Ω, at the user's γ. Null if none was solved.</summary>
    public Ranking? ByOmega { get; }

    /// <summary>Five decades of γ and the user's own, at the chosen Ω. Null without loop closures.</summary>
    public Ranking? ByGamma { get; }

    /// <summary>Solves a corrected reading of the same file with the chosen weights.</summary>
    public WeightedSolve SolveAlike(Graph corrected) =>
        WeightedSolve.Of(kept.ApplyTo(corrected), null, WithChosen.Weighting, swept.Options);

    private static string? TextOf(double[]? matrix) =>
        matrix is null ? null : string.Join(',', matrix.Select(NumberFormatter.Format));

    private static SweptGraph Prepare(Graph graph, SolverOptions options, PairedTruth? truth)
    {
        int threads = Team.Size(options.Threads);
        var structure = new ProblemStructure(graph, threads);
        CrossValidation? validation = structure.Layout.Operations < MostOperationsToValidate
            ? new CrossValidation(graph, Folds, seed: 1, threads)
            : null;
        return new SweptGraph(graph, structure, options, truth, validation is { IsEmpty: false } ? validation : null);
    }

    /// <summary>The user's solve stands even if no other setting can be solved.</summary>
    private static SweepRun[] SolveAll(SweepBatch batch)
    {
        try
        {
            return batch.Solve(new Shard(1, 1));
        }
        catch (InputException)
        {
            return [];
        }
    }

    private (OmegaSource Source, double[]? Omega) Choose(WeightedSolve own)
    {
        double[]? common = own.Weighting.CommonOmega(Graph);
        bool isIdentity = common is not null && UpperTriangle.AsDiagonal(common)?.All(one => one == 1) == true;
        return common is null ? (OmegaSource.File, null)
            : !isIdentity && own.Noise?.Omega is null ? (OmegaSource.Given, own.Weighting.Omega)
            : Noise.Omega is { } estimated ? (OmegaSource.Estimated, estimated)
            : (OmegaSource.Example, Graph.Space.Diagonal(1, ExampleRotationWeight));
    }

    private Ranking? Rank(SweepRun[] runs, Setting[] settings)
    {
        Measure? bestBy = swept.Truth is not null ? Measure.Ate
            : swept.Validation is not null ? Measure.HeldOutRms
            : null;
        SweepRun[] solved =
            [.. settings.SelectMany(setting => runs.Where(run => run.Setting == setting && run.Solved is not null))];
        GraphOutline[] outline = [GraphOutline.Of(Graph, swept.Truth)];
        return Ranking.Of(new Sweep("", new Shard(1, 1), alignment, bestBy, outline, solved)).FirstOrDefault();
    }
}
