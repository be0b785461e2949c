using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>
/// What short cycles say of each loop before anything is solved: whether odometry allows it, whether loops between
/// nearby poses agree with it, and how noisy the graph is. The noise needs only a sample, so the rest waits until it is
/// asked for.
/// </summary>
internal sealed class Screening
{
    /// <summary>At this evidence, in nats, two loops count as seeing the same thing.</summary>
    public const double Agreement = 3;

    /// <summary>Two false loops may agree by chance, but so many hardly ever.</summary>
    public const int LeastGroup = 3;

    /// <summary>
    /// Each loop is held against so many others, out of those within reach of it in the order of the loops.
    /// </summary>
    private const int Neighbours = 4, Reach = 200;

    /// <summary>Noise below a milliradian, and a thousandth of a step, is not told from none.</summary>
    private const double LeastDeviation = 1e-3;

    private readonly Cycles cycles;
    private readonly Extent extent;
    private readonly (int Early, int Late)[] ends;

    private Screening(Measurements measurements, EdgeMask trusted, Extent extent, Stages stages)
    {
        Measurements = measurements;
        Trusted = trusted;
        Stages = stages;
        this.extent = extent;
        EdgeNoise noise = measurements.RelativeNoise;
        cycles = new Cycles(Graph, noise, trusted.Relative);
        Loops =
        [
            .. Graph.EdgesOf(loops: true).Where(loop => Graph.Relative.InformationOf(loop).ContainsAnyExcept(0.0))
                .OrderBy(cycles.EndsOf),
        ];
        ends = Array.ConvertAll(Loops, cycles.EndsOf);
        double stepWeight = StepLength * StepLength * noise.TypicalWeightOf(0);
        LeastScale = LeastDeviation * LeastDeviation * Math.Min(stepWeight, noise.TypicalWeightOf(noise.Size - 1));
        (Noise, Likelihood) = FitNoise();
    }

    public Measurements Measurements { get; }

    /// <summary>It has the weights that the edges are judged by.</summary>
    public Graph Graph => Measurements.Graph;

    /// <summary>It keeps every loop, and the other edges that the loops are judged against.</summary>
    public EdgeMask Trusted { get; }

    public Stages Stages { get; }

    /// <summary>
    /// The rotation weights of the given graph were multiplied by this to make those of <see cref="Graph"/>.
    /// </summary>
    public double RotationFactor { get; private init; } = 1;

    /// <summary>
    /// These are the loops that have any weight, by their ends. The other arrays here run parallel to it.
    /// </summary>
    public int[] Loops { get; }

    public Misfit[] AgainstOdometry => field ??= Array.ConvertAll(Loops, cycles.Test);

    /// <summary>A chain of agreeing pairs links the loops of a group, which is named by the first of them.</summary>
    public int[] Groups => field ??= FindGroups();

    public int[] GroupSizes => field ??= CountGroups();

    /// <inheritdoc cref="Extent.LogVolume"/>
    public double LogVolume => extent.LogVolume;

    /// <inheritdoc cref="Extent.StepLength"/>
    public double StepLength => extent.StepLength;

    /// <summary>
    /// This floor on the noise scale keeps exact measurements from making each rounding error an outlier.
    /// </summary>
    public double LeastScale { get; }

    /// <summary>This is residuals less unknowns, without the loops. It is negative where odometry has gaps.</summary>
    public long TrustedChecks => Graph.EdgeSets.Sum(edges => (long)edges.Count * edges.ResidualSize)
        - (long)Graph.Space.TangentSize * (Loops.Length + Graph.PoseCount - 1)
        - Graph.Vertices.Lists.Skip(1).Sum(list => (long)list.Count * list.Kind.TangentSize);

    public InlierNoise Noise { get; }

    /// <summary>This is the log of how much better that noise explains the cycles than chance does.</summary>
    public double Likelihood { get; }

    /// <summary>
    /// Screens a graph. One Ω for all edges is most often a guess, and its ratio of rotation to translation may be far
    /// off. That ratio is then changed tenfold for as long as the cycles clearly ask for it.
    /// </summary>
    public static Screening Of(Graph graph, Stages stages = Stages.All)
    {
        const int MostChanges = 4;
        var best = new Screening(new Measurements(graph), EdgeMask.All(graph), Extent.Of(graph), stages);
        if (best.Loops is [] || !best.Uses(Stages.Balance) || !HasOneOmega(graph.Relative))
        {
            return best;
        }
        double leastGain = Agreement + 0.1 * Math.Min(best.Loops.Length, Sample.Size);
        foreach (double factor in (ReadOnlySpan<double>)[10, 0.1])
        {
            for (int change = 0; change < MostChanges; change++)
            {
                double total = factor * best.RotationFactor;
                Graph balanced = graph with { Relative = graph.Relative.WithRotationWeights(total) };
                var next = new Screening(new Measurements(balanced), best.Trusted, best.extent, stages)
                {
                    RotationFactor = total,
                };
                if (!(next.Likelihood > best.Likelihood + leastGain))
                {
                    break;
                }
                best = next;
            }
            if (best.RotationFactor != 1)
            {
                break;
            }
        }
        return best;
    }

    public bool Uses(Stages stage) => Stages.HasFlag(stage);

    /// <summary>
    /// Gives the screening that trusts the odometry and priors of a mask. It is this one if that does.
    /// </summary>
    public Screening Trusting(EdgeMask mask)
    {
        EdgeMask trusted = mask.With(Loops, kept: true);
        return trusted.Excluded.SequenceEqual(Trusted.Excluded)
            ? this
            : new Screening(Measurements, trusted, extent, Stages) { RotationFactor = RotationFactor };
    }

    /// <summary>Tells for each pose-to-pose edge whether it is in the map of some loops.</summary>
    public bool[] EdgesOf(bool[] isKept)
    {
        bool[] isIn = [.. Trusted.Relative];
        for (int loop = 0; loop < Loops.Length; loop++)
        {
            isIn[Loops[loop]] = isKept[loop];
        }
        return isIn;
    }

    private static bool HasOneOmega(EdgeSet edges) =>
        edges.Information.AsSpan(edges.InformationSize..)
            .SequenceEqual(edges.Information.AsSpan(..^edges.InformationSize));

    /// <summary>Gives the loops whose ends are fewest poses from those of a loop, nearest first.</summary>
    private List<int> NeighboursOf(int loop)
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
        List<int> neighbours = [];
        foreach (long key in nearest.TrimEnd(long.MaxValue))
        {
            neighbours.Add((int)key);
        }
        return neighbours;
    }

    /// <summary>Two false loops miss each other by no more than the sides of their cycle.</summary>
    private Cycle CycleOf(int loop, int other)
    {
        double variance = cycles.SquaredSides(Loops[loop], Loops[other]) / Graph.Dimension;
        return new Cycle(
            cycles.Test(Loops[loop], Loops[other]), Math.Min(LogVolume, Extent.LogVolumeOf(Graph.Space, variance)));
    }

    /// <summary>
    /// Finds the likeliest scale for a mixture of true and false loops, from each loop's tightest cycle.
    /// </summary>
    private (InlierNoise, double) FitNoise()
    {
        Cycle[] tightest =
        [
            .. Sample.Evenly(Loops.Length)
                .Select(loop => NeighboursOf(loop).Select(other => CycleOf(loop, other))
                    .Append(new Cycle(cycles.Test(Loops[loop]), LogVolume))
                    .MinBy(cycle => cycle.Misfit.LogVolume))
                .Where(cycle => cycle.Misfit.IsTestable),
        ];
        var law = new ChiSquare(Graph.Space.TangentSize, Loops.Length);
        (InlierNoise Noise, double Likelihood) best = (new InlierNoise(law, 1, 1, Stages), double.NegativeInfinity);
        for (double scale = LeastScale; scale < LeastScale * 1e7 && tightest.Length > 0; scale *= 2)
        {
            var level = new InlierNoise(law, scale, scale, Stages);
            double[] ratios =
                Array.ConvertAll(tightest, cycle => Math.Exp(level.Evidence(cycle.Misfit, cycle.LogVolume)));
            foreach (double share in (double[])[0.03, 0.2, 0.5, 0.9])
            {
                // Weights are far more often too loose than too tight, which decides where loops are few.
                double likelihood =
                    ratios.Sum(ratio => Math.Log(1 - share + share * ratio)) - Math.Log(Math.Max(1, scale));
                if (likelihood > best.Likelihood)
                {
                    best = (level, likelihood);
                }
            }
        }
        return best;
    }

    private int[] FindGroups()
    {
        var groups = new DisjointSets(Loops.Length);
        for (int loop = 0; loop < Loops.Length && Uses(Stages.Groups); loop++)
        {
            foreach (int other in NeighboursOf(loop))
            {
                if (groups.Find(loop) != groups.Find(other) && IsClosed(CycleOf(loop, other)))
                {
                    groups.Join(loop, other);
                }
            }
        }
        return [.. Enumerable.Range(0, Loops.Length).Select(groups.Find)];

        bool IsClosed(Cycle cycle) =>
            Noise.Admits(cycle.Misfit) && Noise.Evidence(cycle.Misfit, cycle.LogVolume) > Agreement;
    }

    private int[] CountGroups()
    {
        var counts = new int[Loops.Length];
        Array.ForEach(Groups, group => counts[group]++);
        return Array.ConvertAll(Groups, group => counts[group]);
    }

    /// <summary>How well a cycle closes, and the log of the volume over which it would miss by chance.</summary>
    private readonly record struct Cycle(Misfit Misfit, double LogVolume);
}
