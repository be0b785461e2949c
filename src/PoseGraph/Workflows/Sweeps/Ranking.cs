using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>The runs of one graph, compared with each other.</summary>
internal sealed class Ranking
{
    /// <summary>A likelihood ratio under e is commonly taken to decide nothing.</summary>
    private const double DevianceTie = 2;

    private const double RelativeTie = 1e-3, AbsoluteTie = 1e-9;

    private Ranking(Sweep sweep, int graph)
    {
        (Graph, BestBy, Alignment) = (sweep.Graphs[graph], sweep.BestBy, sweep.Alignment);
        Runs = Array.FindAll(sweep.Runs, run => run.Graph == graph);
        if (sweep.Shard.Count > 1)
        {
            WhyNoBest = "this is one shard; merge them all to compare";
            return;
        }

        First = Array.Find(Runs, run => run.Solved is not null);
        foreach (SweepRun run in Runs)
        {
            run.Solved?.Measures[Measure.DistanceFromFirst] = DistancesOf(run).Rmse;
        }

        SweepRun[] rivals =
            Array.FindAll(Runs, run => run.Solved is { Converged: true } && double.IsFinite(run[BestBy]));
        WhyNoBest = !Array.Exists(Runs, run => run.Solved is { Converged: true }) ? "no run converged"
            : rivals is [] ? "no run has that measure; choose another with --truth, --cross-validate or --best-by"
            : BestBy == Measure.Deviance && !Array.TrueForAll(rivals, run => RejectAlike(run, rivals[0]))
                ? "the runs rejected different loop closures; add --cross-validate or --truth"
                : null;
        if (WhyNoBest is null)
        {
            double least = rivals.Min(run => run[BestBy]);
            double margin = BestBy == Measure.Deviance ? DevianceTie : RelativeTie * least + AbsoluteTie;
            Best = Array.FindAll(rivals, run => run[BestBy] <= least + margin);
        }
    }

    public GraphOutline Graph { get; }

    public Alignment Alignment { get; }

    public SweepRun[] Runs { get; }

    /// <summary>The first that was solved. Null in a shard.</summary>
    public SweepRun? First { get; }

    public Measure BestBy { get; }

    /// <summary>Several if they tie, and none if <see cref="WhyNoBest"/> says why.</summary>
    public SweepRun[] Best { get; } = [];

    public string? WhyNoBest { get; }

    /// <summary>The margin of a tie, in words.</summary>
    public string TieMargin => BestBy == Measure.Deviance ? $"{DevianceTie}" : $"{100 * RelativeTie}%";

    /// <summary>An end of three or more values of γ, if the best runs reach it and not the other end.</summary>
    public double? BestGammaAtAnEnd
    {
        get
        {
            double[] tried = [.. Runs.Select(run => run.Setting.Gamma).Distinct()];
            double[] ends = tried.Length < 3 ? [] : [tried.Min(), tried.Max()];
            return Array.FindAll(ends, end => Array.Exists(Best, run => run.Setting.Gamma == end)) is [var only]
                ? only
                : null;
        }
    }

    /// <summary>One for each graph that has a run. Adds each run's distance from the first to its measures.</summary>
    public static Ranking[] Of(Sweep sweep) =>
        [.. sweep.Runs.Select(run => run.Graph).Distinct().Select(graph => new Ranking(sweep, graph))];

    public bool IsBest(SweepRun run) => Array.Exists(Best, best => best.Number == run.Number);

    /// <summary>The path of a solved run, aligned to that of <see cref="First"/>.</summary>
    public PoseList Aligned(SweepRun run) => run.Number == First!.Number
        ? PosesOf(run)
        : Similarity.Fit(PosesOf(run), PosesOf(First), Alignment).Apply(PosesOf(run));

    /// <summary>Pose for pose, between a solved run and <see cref="First"/>.</summary>
    public ErrorSeries DistancesOf(SweepRun run) =>
        PoseErrors.Distances(PosesOf(run), PosesOf(First!), run.Number == First!.Number ? Alignment.None : Alignment);

    /// <summary>Likelihoods compare only when they are of the same measurements.</summary>
    private static bool RejectAlike(SweepRun one, SweepRun other) =>
        one.Solved!.RejectedLoops.SequenceEqual(other.Solved!.RejectedLoops);

    private PoseList PosesOf(SweepRun run) => new(Graph.Dimension, run.Solved!.Poses);
}
