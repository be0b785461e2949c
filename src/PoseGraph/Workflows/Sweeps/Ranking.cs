using PoseGraph.Geometry;
using PoseGraph.Model;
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
        Graph = sweep.Graphs[graph];
        BestBy = sweep.BestBy;
        Alignment = sweep.Alignment;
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

        SweepRun[] scored =
            Array.FindAll(Runs, run => run.Solved is { Converged: true } && double.IsFinite(Score(run)));
        if (!Array.Exists(Runs, run => run.Solved is { Converged: true }))
        {
            WhyNoBest = "no run converged";
        }
        else if (WhyNoScores(scored) is { } reason)
        {
            WhyNoBest = reason;
            NeedsMeasure = true;
        }
        else
        {
            double least = scored.Min(Score);
            double margin = BestBy == Measure.Deviance ? DevianceTie : RelativeTie * least + AbsoluteTie;
            Best = Array.FindAll(scored, run => Score(run) <= least + margin);
        }

        Frame = Best.FirstOrDefault()
            ?? Runs.Where(run => double.IsFinite(run[Measure.Deviance])).MinBy(run => run[Measure.Deviance])
            ?? First;
    }

    public GraphOutline Graph { get; }

    public Alignment Alignment { get; }

    public SweepRun[] Runs { get; }

    /// <summary>The first that was solved. Null in a shard.</summary>
    public SweepRun? First { get; }

    /// <summary>
    /// The run to which all paths are aligned for drawing: a best one, or else the likeliest. Null in a shard.
    /// </summary>
    public SweepRun? Frame { get; }

    /// <summary>Null when there is no truth, no cross-validation and no choice of the user's.</summary>
    public Measure? BestBy { get; }

    /// <summary>Whether the measure rests on data that the solves did not see, and so can tell a better map.</summary>
    public bool IsValidated => BestBy is Measure.Ate or Measure.HeldOutRms or Measure.HeldOutMedian;

    /// <summary>Whether there is no best, but a truth or cross-validation could name one.</summary>
    public bool NeedsMeasure { get; }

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

    /// <summary>Some of the runs, evenly spread from the first to the last, with a best one among them.</summary>
    public SweepRun[] Sample(SweepRun[] runs, int most) => runs.Length <= most
        ? runs
        :
        [
            .. Enumerable.Range(0, most - 1).Select(index => runs[(int)((long)index * (runs.Length - 1) / (most - 2))])
                .Concat(Best.Take(1)).DistinctBy(run => run.Number).OrderBy(run => run.Number),
        ];

    /// <summary>By <see cref="BestBy"/>; NaN where that was not measured.</summary>
    public double Score(SweepRun run) => BestBy is { } measure ? run[measure] : double.NaN;

    /// <summary>The poses and landmarks of a solved run, aligned to those of <see cref="Frame"/>.</summary>
    public Estimate Aligned(SweepRun run)
    {
        Estimate own = Graph.EstimateOf(run.Solved!);
        return run.Number == Frame!.Number ? own : Similarity.Fit(own.Poses, PosesOf(Frame), Alignment).Apply(own);
    }

    /// <summary>The truth, moved onto the path of <see cref="Frame"/>. Null if none was given.</summary>
    public PoseList? AlignedTruth() => Graph.Truth is { } paired
        ? Similarity.Fit(paired.ToPoseList(), PosesOf(Frame!).Subset(paired.Poses), Alignment)
            .Apply(paired.ToPoseList())
        : null;

    /// <summary>Pose for pose, between a solved run and <see cref="First"/>.</summary>
    public ErrorSeries DistancesOf(SweepRun run) =>
        PoseErrors.Distances(PosesOf(run), PosesOf(First!), run.Number == First!.Number ? Alignment.None : Alignment);

    /// <summary>Likelihoods compare only when they are of the same measurements.</summary>
    private static bool RejectAlike(SweepRun one, SweepRun other) =>
        one.Solved!.RejectedLoops.SequenceEqual(other.Solved!.RejectedLoops);

    private string? WhyNoScores(SweepRun[] scored) => BestBy switch
    {
        null => "that takes a truth, or cross-validation",
        _ when scored is [] => "no run has that measure",
        Measure.Deviance when !Array.TrueForAll(scored, run => RejectAlike(run, scored[0])) =>
            "the runs rejected different loop closures",
        _ => null,
    };

    private PoseList PosesOf(SweepRun run) => new(Graph.Dimension, run.Solved!.Poses);
}
