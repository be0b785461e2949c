namespace PoseGraph.Robust;

/// <summary>
/// Growth is greedy, so a false loop that gets in while the map is vague can keep true ones out. This grows rival maps
/// from the doubtful choices, and keeps whichever explains the measurements best.
/// </summary>
internal static class Rivals
{
    /// <summary>Solves to spend, which keeps a robust run within some tens of plain ones.</summary>
    private const int Budget = 24;

    /// <summary>Pairs of false loops agree by chance; three hardly ever.</summary>
    private const int LeastGroup = 3;

    public static Consensus Challenge(Growth growth, Consensus best)
    {
        Screening screening = growth.Screening;
        HashSet<(bool, int)> tried = [];
        for (int last = growth.Rounds + Budget; growth.Rounds < last;)
        {
            (bool IsIn, int Group) doubt = Doubts(growth, best).FirstOrDefault(tried.Add, (false, -1));
            int[] members = [.. Enumerable.Range(0, screening.Loops.Length).Where(loop => screening.Groups[loop] == doubt.Group)];
            if (members.Length == 0)
            {
                break;
            }

            bool[] isKept = doubt.IsIn ? [.. best.IsKept] : new bool[best.IsKept.Length];
            Array.ForEach(members, loop => isKept[loop] = !doubt.IsIn);
            Consensus rival = growth.Settle(isKept, null, best.Noise, doubt.IsIn ? members : []);
            best = Score(screening, rival, best) > Score(screening, best, best) + 1 ? rival : best;
        }

        return best;
    }

    /// <summary>The groups that odometry allows but the map shuts out, then the kept ones that little vouches for.</summary>
    private static IEnumerable<(bool IsIn, int Group)> Doubts(Growth growth, Consensus map)
    {
        Screening screening = growth.Screening;
        int[] all = [.. Enumerable.Range(0, map.IsKept.Length)];
        HashSet<int> keptGroups = [.. all.Where(loop => map.IsKept[loop]).Select(loop => screening.Groups[loop])];
        int[] shutOut = [.. all.Where(loop => !keptGroups.Contains(screening.Groups[loop]) && map.Noise.Admits(screening.AgainstOdometry[loop]))];
        double[] odds = growth.OddsOf(map.Misfits, map.Noise);
        return shutOut.Length == 0 ? [] : shutOut
            .Where(loop => screening.GroupSizes[loop] >= LeastGroup)
            .OrderByDescending(loop => screening.GroupSizes[loop])
            .Select(loop => (false, screening.Groups[loop]))
            .Concat(all
                .Where(loop => map.IsKept[loop] && screening.GroupSizes[loop] < LeastGroup
                    && (odds[loop] < 2 * Growth.Sure || !map.Misfits[loop].IsTestable))
                .OrderBy(loop => odds[loop])
                .Select(loop => (true, screening.Groups[loop])));
    }

    /// <summary>The log posterior of a choice of loops, with the poses integrated out, under another's noise and odds.</summary>
    private static double Score(Screening screening, Consensus map, Consensus judge)
    {
        InlierNoise noise = judge.Noise;
        double scale = Math.Max(noise.Scale, noise.TailScale);
        double reward = Growth.PriorOdds(judge.Misfits, noise) + screening.LogVolume - noise.Size / 2.0 * Math.Log(Math.Tau * scale);
        Span<double> root = stackalloc double[noise.Size * noise.Size];
        double score = -map.Cost / (2 * scale) - map.LogStiffness;
        for (int loop = 0; loop < map.IsKept.Length; loop++)
        {
            score += map.IsKept[loop] ? reward - screening.EdgeNoise.RootOf(screening.Loops[loop], root) : 0;
        }

        return score;
    }
}
