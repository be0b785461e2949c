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

    /// <summary>So many checks give a mean square to about a fifth.</summary>
    private const int LeastChecks = 60;

    private readonly int[] loops = screening.Loops;
    private readonly Bridges bridges = new(screening.Graph);
    private double leastScale = screening.LeastScale;

    public Screening Screening => screening;

    /// <summary>Counts the solves so far.</summary>
    public int Rounds { get; private set; }

    /// <summary>Grows a map from the loops that odometry alone makes sure of.</summary>
    public Consensus FromOdometry()
    {
        var active = new ActiveSet(new bool[loops.Length], screening.Stages);
        leastScale = Math.Max(leastScale, ScaleOfTrustedEdges());
        InlierNoise noise = screening.Noise.AtLeast(leastScale);
        Misfit[] misfits = Array.ConvertAll(
            screening.AgainstOdometry, misfit => misfit.IsTestable ? misfit : new Misfit(double.PositiveInfinity, 0));
        active.Add(new Odds(screening, misfits, noise));
        return Settle(active, null, noise, MostRounds, screening.Uses(Stages.LearnedNoise));
    }

    /// <summary>Adds and drops loops until none is left to add or drop.</summary>
    /// <param name="active">It holds the loops to begin with.</param>
    /// <param name="start">Null asks for the chordal start.</param>
    /// <param name="noise">This is the noise as far as it is known.</param>
    /// <param name="rounds">After this many, the map is returned as it stands.</param>
    /// <param name="learnsNoise">It asks to estimate the noise anew from the kept loops.</param>
    public Consensus Settle(ActiveSet active, Estimate? start, InlierNoise noise, int rounds, bool learnsNoise)
    {
        for (int round = 1; ; round++)
        {
            TrialMap map = Solve(active, start);
            start = map.Estimate;
            var misfits = new Misfit[loops.Length];
            foreach (int loop in active.Kept)
            {
                misfits[loop] = map.Test(loops[loop]);
            }
            if (round < rounds && active.DropRefuted(misfits, noise.Gate))
            {
                continue;
            }

            // False loops would inflate the noise, so it is learned only once they are gone.
            double[] squares =
                [.. active.Kept.Where(loop => misfits[loop].IsTestable).Select(loop => misfits[loop].Square)];
            if (learnsNoise && squares.Length >= InlierNoise.LeastCount)
            {
                noise = noise.Learn(squares, leastScale);
            }
            foreach (int loop in active.Others)
            {
                misfits[loop] = map.Test(loops[loop], noise.Gate);
            }
            var odds = new Odds(screening, misfits, noise);
            int before = active.Kept.Count();
            if (round >= rounds || !(active.Add(odds) || active.DropUnlikely(misfits, odds) || active.Readmit(odds)))
            {
                return new Consensus(active.IsKept, misfits, map.Estimate, map.Cost, map.LogStiffness, noise);
            }

            // A map that takes in many loops moves far, and might wind itself up on the way from the last one.
            start = 2 * active.Kept.Count() > 3 * before ? null : start;
        }
    }

    /// <summary>
    /// Where edges other than loops check each other, they show a noise that no false loop has touched.
    /// </summary>
    private double ScaleOfTrustedEdges() =>
        screening.TrustedChecks < LeastChecks || loops is [] || !screening.Uses(Stages.NoiseFloor)
            ? 0
            : Solve(new ActiveSet(new bool[loops.Length]), null).Cost / screening.TrustedChecks;

    /// <summary>Solves the map, after taking in the best-supported loop across each gap in the odometry.</summary>
    private TrialMap Solve(ActiveSet active, Estimate? start)
    {
        bool[] isIn = screening.EdgesOf(active.IsKept);
        HashSet<int> dropped = [.. active.Others.Where(loop => active.DropsOf(loop) > 0).Select(loop => loops[loop])];
        IEnumerable<int> candidates =
            active.Others.OrderBy(active.DropsOf).ThenByDescending(loop => screening.GroupSizes[loop]);
        bridges.Mend(isIn, candidates.Select(loop => loops[loop]), edge => !dropped.Contains(edge));
        for (int loop = 0; loop < loops.Length; loop++)
        {
            // A new bridge moves all that hangs from it.
            start = isIn[loops[loop]] == active.IsKept[loop] ? start : null;
            active.IsKept[loop] = isIn[loops[loop]];
        }
        Rounds++;
        return new TrialMap(screening.Measurements, screening.Trusted.WithRelative(isIn), start, options);
    }
}
