using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>
/// Grows a map from its surest loops. Each round solves with the loops kept so far, then drops those that the others
/// contradict or, if there are none, adds those that the map now predicts. Each addition sharpens the predictions.
/// </summary>
internal sealed class Growth(Screening screening, SolverOptions options)
{
    private const int MostRounds = 80;

    /// <summary>Checks that give a noise scale at all, and checks whose median a few false loops cannot move.</summary>
    private const int SomeChecks = 8, ManyChecks = 60;

    private readonly Graph graph = screening.Graph;
    private readonly int[] loops = screening.Loops;
    private readonly FactorBatch everyEdge = FactorBatch.For(screening.Graph.Relative, ResidualFrame.Local);
    private readonly Bridges bridges = new(screening.Graph);
    private double leastScale = screening.LeastScale;

    public Screening Screening => screening;

    /// <summary>Solves so far.</summary>
    public int Rounds { get; private set; }

    /// <summary>From the loops that odometry alone makes sure of.</summary>
    public Consensus FromOdometry()
    {
        var active = new ActiveSet(new bool[loops.Length]);
        leastScale = Math.Max(leastScale, ScaleOfTrustedEdges());
        InlierNoise noise = screening.Noise.AtLeast(leastScale);
        Misfit[] misfits = Array.ConvertAll(
            screening.AgainstOdometry, misfit => misfit.IsTestable ? misfit : new Misfit(double.PositiveInfinity, 0));
        active.Add(new Odds(screening, misfits, noise));
        return Settle(active, null, noise, MostRounds, learnsNoise: true);
    }

    /// <param name="active">The loops to begin with.</param>
    /// <param name="start">Null for the chordal start.</param>
    /// <param name="noise">As far as it is known.</param>
    /// <param name="rounds">After this many, the map is returned as it stands.</param>
    /// <param name="learnsNoise">Whether to estimate the noise anew from the kept loops.</param>
    public Consensus Settle(ActiveSet active, Estimate? start, InlierNoise noise, int rounds, bool learnsNoise)
    {
        for (int round = 1; ; round++)
        {
            TrialMap map = Solve(active, start);
            start = map.Estimate;
            var misfits = new Misfit[loops.Length];
            Array.ForEach([.. active.Kept], loop => misfits[loop] = map.Test(loops[loop]));
            double[] squares =
                [.. active.Kept.Where(loop => misfits[loop].IsTestable).Select(loop => misfits[loop].Square)];
            InlierNoise seen =
                learnsNoise && squares.Length >= SomeChecks ? InlierNoise.Of(noise.Size, squares, leastScale) : noise;

            // Until the false loops are gone they inflate the noise that is seen, so it is believed only in part.
            double gate =
                squares.Length >= ManyChecks ? noise.AtLeast(Math.Min(seen.Scale, 5 * noise.Scale)).Gate : noise.Gate;
            if (round < rounds && active.DropRefuted(misfits, gate))
            {
                continue;
            }

            // A map of a few short loops knows less of the noise than the cycles of the whole graph.
            noise = 2 * squares.Length >= screening.Noise.Loops ? seen : seen.AtLeast(noise.Scale);
            Array.ForEach([.. active.Others], loop => misfits[loop] = map.Test(loops[loop], noise.Gate));
            var odds = new Odds(screening, misfits, noise);
            if (round >= rounds || !(active.Add(odds) || active.DropUnlikely(misfits, odds) || active.Readmit(odds)))
            {
                return new Consensus(active.IsKept, misfits, map.Estimate, map.Cost, map.LogStiffness, noise);
            }
        }
    }

    /// <summary>
    /// Where edges other than loops check each other, they show a noise that no false loop has touched.
    /// </summary>
    private double ScaleOfTrustedEdges() => screening.TrustedChecks < ManyChecks
        ? 0
        : Solve(new ActiveSet(new bool[loops.Length]), null).Cost / screening.TrustedChecks;

    /// <summary>First keeps the best-supported loop across each gap in the odometry.</summary>
    private TrialMap Solve(ActiveSet active, Estimate? start)
    {
        bool[] isIn = screening.EdgesOf(active.IsKept);
        HashSet<int> dropped = [.. active.Others.Where(loop => active.DropsOf(loop) > 0).Select(loop => loops[loop])];
        bridges.Mend(
            isIn,
            active.Others.OrderBy(active.DropsOf).ThenByDescending(loop => screening.GroupSizes[loop])
                .Select(loop => loops[loop]),
            edge => !dropped.Contains(edge));
        for (int loop = 0; loop < loops.Length; loop++)
        {
            active.IsKept[loop] = isIn[loops[loop]];
        }

        Rounds++;
        return new TrialMap(graph, everyEdge, screening.EdgeNoise, isIn, start, options);
    }
}
