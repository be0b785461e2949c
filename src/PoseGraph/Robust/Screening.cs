using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>
/// What short cycles say of each loop before anything is solved: whether odometry allows it, whether loops between
/// nearby poses agree with it, and how noisy the graph is.
/// </summary>
internal sealed class Screening
{
    /// <summary>The evidence, in nats, at which two loops count as seeing the same thing.</summary>
    public const double Agreement = 3;

    private const int Neighbours = 4, Reach = 200, SampleSize = 400;

    /// <summary>Noise below a milliradian, and a thousandth of a step, is not told from none.</summary>
    private const double LeastDeviation = 1e-3;

    private readonly Cycles cycles;
    private readonly double stepLength;

    /// <param name="graph">The graph.</param>
    /// <param name="like">Of the same graph under other weights, whose map need not be measured again.</param>
    private Screening(Graph graph, Screening? like = null)
    {
        EdgeNoise noise = EdgeNoise = new EdgeNoise(graph.Relative);
        (Graph, cycles) = (graph, new Cycles(graph, noise));
        EdgeSet edges = graph.Relative;
        Loops =
        [
            .. Enumerable.Range(0, edges.Count)
                .Where(edge => edges.IsLoop[edge] && edges.InformationOf(edge).ContainsAnyExcept(0.0))
                .OrderBy(cycles.EndsOf),
        ];
        AgainstOdometry = Array.ConvertAll(Loops, cycles.Test);
        (LogVolume, stepLength) = like is null ? MeasureMap() : (like.LogVolume, like.stepLength);
        LeastScale = LeastDeviation * LeastDeviation
            * Math.Min(stepLength * stepLength * noise.TypicalWeightOf(0), noise.TypicalWeightOf(noise.Size - 1));
        (int, int)[] ends = Array.ConvertAll(Loops, cycles.EndsOf);
        Pair[][] pairs = [.. Enumerable.Range(0, Loops.Length).Select(loop => PairsOf(loop, ends))];
        (Noise, Likelihood) = FitNoise(noise.Size, pairs);
        (Groups, GroupSizes) = Group(pairs);
    }

    /// <summary>With the weights that the loops are judged by.</summary>
    public Graph Graph { get; }

    /// <summary>What the rotation weights of the given graph were multiplied by to make those.</summary>
    public double RotationFactor { get; private init; } = 1;

    public EdgeNoise EdgeNoise { get; }

    /// <summary>The loops that have any weight, by their ends. The other arrays here run parallel to it.</summary>
    public int[] Loops { get; }

    public Misfit[] AgainstOdometry { get; }

    /// <summary>The first loop of each one's group: those that a chain of agreeing pairs links.</summary>
    public int[] Groups { get; }

    public int[] GroupSizes { get; }

    /// <summary>Of the space over which a loop between two random poses misses.</summary>
    public double LogVolume { get; }

    /// <summary>
    /// A floor for the noise scale, so that exact measurements do not make every rounding error an outlier.
    /// </summary>
    public double LeastScale { get; }

    /// <summary>Residuals less unknowns, without the loops. It is negative where odometry has gaps.</summary>
    public long TrustedChecks => Graph.EdgeSets.Sum(edges => (long)edges.Count * edges.ResidualSize)
        - (long)EdgeNoise.Size * (Loops.Length + Graph.PoseCount - 1)
        - Graph.Vertices.Lists.Skip(1).Sum(list => (long)list.Count * list.Kind.TangentSize);

    public InlierNoise Noise { get; }

    /// <summary>The log of how much better that noise explains the cycles than chance does.</summary>
    public double Likelihood { get; }

    /// <summary>
    /// One Ω for all edges is most often a guess, and its ratio of rotation to translation may be far off. That ratio
    /// is then changed tenfold for as long as the cycles clearly ask for it.
    /// </summary>
    public static Screening Of(Graph graph)
    {
        graph = graph with { Relative = graph.Relative with { Losses = null } };
        var best = new Screening(graph);
        EdgeSet edges = graph.Relative;
        bool isGuess = edges.Information.AsSpan(Math.Min(edges.InformationSize, edges.Information.Length))
            .SequenceEqual(edges.Information.AsSpan(0, Math.Max(0, edges.Information.Length - edges.InformationSize)));
        foreach (double factor in (ReadOnlySpan<double>)[10, 0.1])
        {
            for (int step = 0; isGuess && step < 4; step++)
            {
                double total = factor * best.RotationFactor;
                var next = new Screening(graph with { Relative = edges.WithRotationWeights(total) }, best)
                {
                    RotationFactor = total,
                };
                if (!(next.Likelihood > best.Likelihood + Agreement + 0.1 * Math.Min(best.Loops.Length, SampleSize)))
                {
                    isGuess = step == 0;
                    break;
                }

                best = next;
            }
        }

        return best;
    }

    /// <summary>For each pose-to-pose edge, whether it is in the map.</summary>
    public bool[] EdgesOf(bool[] isKept)
    {
        var isIn = new bool[Graph.Relative.Count];
        Array.Fill(isIn, true);
        for (int loop = 0; loop < Loops.Length; loop++)
        {
            isIn[Loops[loop]] = isKept[loop];
        }

        return isIn;
    }

    /// <summary>Of any rotation, and a Gaussian shift with these variances.</summary>
    private double LogVolumeOf(double x, double y, double z) => Graph.Dimension == 2
        ? 2 * Math.Log(Math.Tau) + Math.Log(x * y) / 2
        : 3.5 * Math.Log(Math.Tau) + Math.Log(2) + Math.Log(x * y * z) / 2;

    private (double LogVolume, double Step) MeasureMap()
    {
        PoseList poses = OdometryChain.Of(Graph).Poses, measured = new(Graph.Dimension, Graph.Relative.Measurements);
        Point3[] places = [.. Sample.Evenly(poses.Count, 500).Select(poses.Position)];
        double[] lengths = [.. Sample.Evenly(measured.Count, 500).Select(edge => measured.Position(edge).Length)];
        lengths = Array.FindAll(lengths, length => length > 0);
        double step = lengths.Length == 0 ? 1 : Sample.Quantile(lengths, 0.75);
        return (LogVolumeOf(Spread(0), Spread(1), Spread(2)), step);

        double Spread(int axis)
        {
            double mean = places.Average(place => place[axis]);
            return 2 * places.Average(place => Math.Pow(place[axis] - mean, 2)) + step * step;
        }
    }

    /// <summary>The cycles with the loops whose ends are fewest poses away, nearest first.</summary>
    private Pair[] PairsOf(int loop, (int Early, int Late)[] ends)
    {
        // Each key holds the distance above the loop's index, so that keys sort by distance.
        Span<long> nearest = stackalloc long[Neighbours];
        nearest.Fill(long.MaxValue);
        foreach (int direction in (ReadOnlySpan<int>)[-1, 1])
        {
            int end = Math.Clamp(loop + direction * Reach, -1, ends.Length);
            for (int other = loop + direction; other != end; other += direction)
            {
                long early = Math.Abs(ends[other].Early - ends[loop].Early);
                long apart = early + Math.Abs(ends[other].Late - ends[loop].Late);
                if (early > nearest[^1] >> 32)
                {
                    break;
                }

                // A repeated edge is no second opinion, and a cycle longer than the loop's own tells nothing new.
                if (apart > 0 && apart < ends[loop].Late - ends[loop].Early && (apart << 32) + other < nearest[^1])
                {
                    nearest[^1] = (apart << 32) + other;
                    nearest.Sort();
                }
            }
        }

        var pairs = new List<Pair>(Neighbours);
        foreach (long key in nearest)
        {
            if (key != long.MaxValue && cycles.Test(Loops[loop], Loops[(int)key]) is { IsTestable: true } misfit)
            {
                // Two false loops miss each other by no more than the sides of their cycle.
                double spread = cycles.SquaredSides(Loops[loop], Loops[(int)key]) / Graph.Dimension;
                pairs.Add(new Pair((int)key, misfit, Math.Min(LogVolume, LogVolumeOf(spread, spread, spread))));
            }
        }

        return [.. pairs];
    }

    /// <summary>The likeliest scale for a mixture of true and false loops, from each loop's tightest cycle.</summary>
    private (InlierNoise, double) FitNoise(int size, Pair[][] pairs)
    {
        Pair[] tightest =
        [
            .. Sample.Evenly(Loops.Length, SampleSize)
                .Select(loop => pairs[loop].Append(new Pair(loop, AgainstOdometry[loop], LogVolume))
                    .MinBy(pair => pair.Misfit.LogVolume))
                .Where(pair => pair.Misfit.IsTestable),
        ];
        double[] shares = [0.03, 0.2, 0.5, 0.9], ratios = new double[tightest.Length];
        (double Likelihood, double Scale, double Share) best = (double.NegativeInfinity, 1, 0);
        for (double scale = LeastScale; scale < LeastScale * 1e7 && tightest.Length > 0; scale *= 2)
        {
            var level = new InlierNoise(size, scale, scale, 0);
            for (int index = 0; index < ratios.Length; index++)
            {
                ratios[index] = Math.Exp(level.Evidence(tightest[index].Misfit, tightest[index].LogVolume));
            }

            foreach (double share in shares)
            {
                // Weights are far more often too loose than too tight, which decides where loops are few.
                double likelihood =
                    ratios.Sum(ratio => Math.Log(1 - share + share * ratio)) - Math.Log(Math.Max(1, scale));
                best = likelihood > best.Likelihood ? (likelihood, scale, share) : best;
            }
        }

        return (new InlierNoise(size, best.Scale, best.Scale, (int)(best.Share * Loops.Length)), best.Likelihood);
    }

    private (int[] Groups, int[] Sizes) Group(Pair[][] pairs)
    {
        var groups = new DisjointSets(Loops.Length);
        for (int loop = 0; loop < Loops.Length; loop++)
        {
            foreach (Pair pair in pairs[loop])
            {
                if (Noise.Admits(pair.Misfit) && Noise.Evidence(pair.Misfit, pair.LogVolume) > Agreement)
                {
                    groups.Join(loop, pair.Other);
                }
            }
        }

        int[] firsts = [.. Enumerable.Range(0, Loops.Length).Select(groups.Find)], counts = new int[Loops.Length];
        Array.ForEach(firsts, first => counts[first]++);
        return (firsts, Array.ConvertAll(firsts, first => counts[first]));
    }

    /// <summary>A cycle through another loop, and the log of the volume over which it would miss by chance.</summary>
    private readonly record struct Pair(int Other, Misfit Misfit, double LogVolume);
}
