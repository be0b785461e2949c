using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>An edge that fits badly, with the square of its misfit.</summary>
internal readonly record struct Suspect(EdgeIndex Index, double Square);

/// <summary>
/// Judges priors. Those of one kind that weigh the same axes come from one sensor, so they share a noise scale, and
/// most of them are taken to be right.
/// </summary>
internal sealed class Priors
{
    /// <summary>A run of false priors is taken to be at most this long.</summary>
    public const int LongestRun = 10;

    /// <summary>
    /// A prior that its own weights allow is rejected only if it misses this many gates of its sensor.
    /// </summary>
    private const double GrossFactor = 50;

    /// <summary>Priors that fit better than this share of their variance count as exact.</summary>
    private const double LeastScale = 1e-4;

    private readonly Sensor[] sensors;

    public Priors(Graph graph) => sensors =
    [
        .. from set in graph.EdgeSets.Index()
           where Measurements.ArePriors(set.Item)
           from alike in Enumerable.Range(0, set.Item.Count).GroupBy(edge => AxesOf(set.Item, edge))
           where alike.Key != 0 && alike.Count() > 2
           select new Sensor(
               [.. alike.OrderBy(edge => set.Item.From[edge]).Select(edge => new EdgeIndex(set.Index, edge))],
               new ChiSquare(int.PopCount(alike.Key), alike.Count())),
    ];

    /// <summary>Whether no sensor has enough priors for some to outvote another.</summary>
    public bool IsEmpty => sensors is [];

    public IEnumerable<EdgeIndex> All => sensors.SelectMany(sensor => sensor.Priors);

    /// <summary>
    /// Gives the kept priors that pass the 99% quantile. That catches some true ones too, but it wears away a run of
    /// false ones, which hide each other.
    /// </summary>
    public IEnumerable<Suspect> Suspects(TrialMap map) => sensors.SelectMany(sensor =>
    {
        Suspect[] kept = TestKept(sensor, map);
        double scale = kept.Length < InlierNoise.LeastCount ? 1 : ScaleOf(sensor, kept);
        int room = (sensor.Priors.Length - 1) / 2 - sensor.Priors.Count(prior => !map.Mask[prior]);
        return kept.Where(prior => prior.Square > scale * sensor.Law.Knee)
            .OrderByDescending(prior => prior.Square)
            .Take(room);
    });

    /// <summary>Gives the excluded priors that are within the gate of the map.</summary>
    public EdgeIndex[] Readmissible(TrialMap map) =>
    [
        .. from sensor in sensors
           let gate = ScaleOf(sensor, TestKept(sensor, map)) * sensor.Law.Gate
           from prior in sensor.Priors
           where !map.Mask[prior] && map.Test(prior).Square <= gate
           select prior,
    ];

    /// <summary>
    /// Gives the excluded priors that come in runs so long that the odometry may be at fault instead.
    /// </summary>
    public IEnumerable<EdgeIndex> Disputed(EdgeMask mask) => sensors.SelectMany(sensor => sensor.Priors.Index()
        .Where(prior => !mask[prior.Item])
        .Select((prior, place) => (Run: prior.Index - place, Prior: prior.Item))
        .GroupBy(each => each.Run, each => each.Prior)
        .Where(run => run.Count() > LongestRun)
        .SelectMany(run => run));

    /// <summary>Gives a bit for each axis that a prior weighs.</summary>
    private static int AxesOf(EdgeSet edges, int edge) => Enumerable.Range(0, edges.ResidualSize)
        .Aggregate(0, (axes, axis) => edges.WeightOf(edge, axis) > 0 ? axes | (1 << axis) : axes);

    private static Suspect[] TestKept(Sensor sensor, TrialMap map) =>
    [
        .. from prior in sensor.Priors
           where map.Mask[prior]
           let misfit = map.Test(prior)
           where misfit.IsTestable
           select new Suspect(prior, misfit.Square),
    ];

    /// <summary>Gives what the quantiles of χ² are multiplied by.</summary>
    private static double ScaleOf(Sensor sensor, Suspect[] kept)
    {
        double scale =
            kept is [] ? 1 : Sample.Quantile([.. kept.Select(prior => prior.Square)], 0.5) / sensor.Law.Median;
        return scale > 1 || kept.Length < InlierNoise.LeastCount
            ? Math.Max(1, scale)
            : Math.Min(1, GrossFactor * Math.Max(LeastScale, scale));
    }

    /// <summary>The priors of one sensor, along the path, and the law of their misfits.</summary>
    private sealed record Sensor(EdgeIndex[] Priors, ChiSquare Law);
}
