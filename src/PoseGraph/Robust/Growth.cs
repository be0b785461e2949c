using PoseGraph.Factors;
using PoseGraph.Graphs;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>A set of loops in which each fits the others, and no further one does.</summary>
/// <param name="IsKept">For each of <see cref="Screening.Loops"/>.</param>
/// <param name="Misfits">Likewise: each against the map of all the other kept ones.</param>
/// <param name="Estimate">Roughly the optimum with those loops.</param>
/// <param name="Cost">Of that estimate.</param>
/// <param name="LogStiffness">See <see cref="TrialMap.LogStiffness"/>.</param>
/// <param name="Noise">Of the kept loops.</param>
internal sealed record Consensus(
    bool[] IsKept, Misfit[] Misfits, Estimate Estimate, double Cost, double LogStiffness, InlierNoise Noise);

/// <summary>
/// Grows a map from its surest loops. Each round solves with the loops kept so far, then drops those that the others
/// contradict or, if there are none, adds those that the map now predicts. Each addition sharpens the next predictions.
/// </summary>
internal sealed class Growth(Screening screening, SolverOptions options)
{
    /// <summary>Log odds at which loops are added together, without waiting to see what each does to the others.</summary>
    public const double Sure = 5;

    /// <summary>A loop that was dropped this often stays out, which ends any cycle.</summary>
    private const int MostDrops = 3;

    private const int MostRounds = 200;

    private readonly int[] loops = screening.Loops;
    private readonly FactorBatch everyEdge = FactorBatch.For(screening.Graph.Relative, ResidualFrame.Local);
    private readonly Bridges bridges = new(screening.Graph);

    public Screening Screening => screening;

    /// <summary>Solves so far.</summary>
    public int Rounds { get; private set; }


    /// <summary>From the loops that odometry alone makes sure of.</summary>
    public Consensus FromOdometry()
    {
        var isKept = new bool[loops.Length];
        Misfit[] misfits = Array.ConvertAll(
            screening.AgainstOdometry, misfit => misfit.IsTestable ? misfit : new Misfit(double.PositiveInfinity, 0));
        Add(isKept, OddsOf(misfits, screening.Noise), new int[loops.Length]);
        return Settle(isKept, null, screening.Noise, []);
    }

    /// <param name="isKept">The loops to begin with. It is taken over.</param>
    /// <param name="start">Null for the chordal start.</param>
    /// <param name="level">The noise, as far as it is known.</param>
    /// <param name="barred">Loops that may come in only when no other will.</param>
    public Consensus Settle(bool[] isKept, Estimate? start, InlierNoise level, int[] barred)
    {
        var drops = new int[loops.Length];
        Array.ForEach(barred, loop => drops[loop] = MostDrops);
        for (int round = 1; ; round++)
        {
            Bridge(isKept, drops);
            var map = new TrialMap(screening.Graph, everyEdge, screening.EdgeNoise, EdgesOf(isKept), start, options);
            (start, Rounds) = (map.Estimate, Rounds + 1);
            var misfits = new Misfit[loops.Length];
            TestAll(kept: true);
            if (round < MostRounds && DropRefuted(isKept, misfits, level, drops))
            {
                continue;
            }

            double[] squares = [.. misfits.Where((misfit, loop) => isKept[loop] && misfit.IsTestable).Select(misfit => misfit.Square)];
            level = squares.Length < 8 ? level : InlierNoise.Of(level.Size, squares, screening.LeastScale);
            TestAll(kept: false);
            double[] odds = OddsOf(misfits, level);
            if (round < MostRounds && (Add(isKept, odds, drops) || DropUnlikely(isKept, misfits, odds, drops)))
            {
                continue;
            }

            Array.ForEach(barred, loop => drops[loop] = MostDrops - 1);
            bool isReopened = barred.Length > 0 && round < MostRounds && Add(isKept, odds, drops);
            barred = [];
            if (!isReopened)
            {
                return new Consensus(isKept, misfits, map.Estimate, map.Cost, map.LogStiffness, level);
            }

            void TestAll(bool kept)
            {
                for (int loop = 0; loop < loops.Length; loop++)
                {
                    misfits[loop] = isKept[loop] == kept ? map.Test(loops[loop], level.Gate) : misfits[loop];
                }
            }
        }
    }

    /// <summary>For each pose-to-pose edge, whether it is in the map.</summary>
    public bool[] EdgesOf(bool[] isKept)
    {
        var isIn = new bool[screening.Graph.Relative.Count];
        Array.Fill(isIn, true);
        for (int loop = 0; loop < loops.Length; loop++)
        {
            isIn[loops[loop]] = isKept[loop];
        }

        return isIn;
    }

    /// <summary>The log odds that a loop is true before its misfit is known, from how many the map refutes.</summary>
    public static double PriorOdds(Misfit[] misfits, InlierNoise level)
    {
        int refuted = misfits.Count(misfit => !level.Admits(misfit));
        return Math.Log((misfits.Length - refuted + 1) / (refuted + 0.01));
    }

    /// <summary>The log odds that each loop is true. Each loop that agrees with it is a further witness.</summary>
    public double[] OddsOf(Misfit[] misfits, InlierNoise level)
    {
        double prior = PriorOdds(misfits, level);
        return
        [
            .. misfits.Select((misfit, loop) => level.Admits(misfit)
                ? prior + level.Evidence(misfit, screening.LogVolume) + Screening.Agreement * Math.Min(3, screening.GroupSizes[loop] - 1)
                : double.NegativeInfinity),
        ];
    }

    /// <summary>A false loop makes its neighbours fit badly too, though less so. Only the worst therefore go.</summary>
    private static bool DropRefuted(bool[] isKept, Misfit[] misfits, InlierNoise level, int[] drops)
    {
        double worst = misfits.Where((_, loop) => isKept[loop]).Select(misfit => misfit.Square).DefaultIfEmpty().Max();
        return Drop(isKept, drops, loop => misfits[loop].Square > Math.Max(level.Gate, worst / 3));
    }

    private static bool Drop(bool[] isKept, int[] drops, Func<int, bool> isBad)
    {
        int[] bad = [.. Enumerable.Range(0, isKept.Length).Where(loop => isKept[loop] && isBad(loop))];
        Array.ForEach(bad, loop => (isKept[loop], drops[loop]) = (false, drops[loop] + 1));
        return bad.Length > 0;
    }

    private static bool DropUnlikely(bool[] isKept, Misfit[] misfits, double[] odds, int[] drops)
    {
        double least = odds.Where((_, loop) => isKept[loop] && misfits[loop].IsTestable).DefaultIfEmpty().Min();
        return least < 0 && Drop(isKept, drops, loop => misfits[loop].IsTestable && odds[loop] <= least / 2);
    }

    private static bool Add(bool[] isKept, double[] odds, int[] drops)
    {
        int[] open = [.. Enumerable.Range(0, isKept.Length).Where(loop => !isKept[loop] && drops[loop] < MostDrops && odds[loop] > 0)];
        double bar = Math.Min(Sure, open.Select(loop => odds[loop]).DefaultIfEmpty().Max() - 1);
        Array.ForEach(open, loop => isKept[loop] = odds[loop] > bar);
        return open.Length > 0;
    }

    private void Bridge(bool[] isKept, int[] drops)
    {
        bool[] isIn = EdgesOf(isKept);
        IEnumerable<int> byMerit = Enumerable.Range(0, loops.Length).OrderBy(loop => drops[loop]).ThenByDescending(loop => screening.GroupSizes[loop]);
        HashSet<int> dropped = [.. loops.Where((_, loop) => drops[loop] > 0)];
        bridges.Mend(isIn, byMerit.Select(loop => loops[loop]), edge => !dropped.Contains(edge));
        for (int loop = 0; loop < loops.Length; loop++)
        {
            isKept[loop] = isIn[loops[loop]];
        }
    }
}
