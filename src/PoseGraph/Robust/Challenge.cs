namespace PoseGraph.Robust;

/// <summary>
/// Growth is greedy, so a false loop that gets in while the map is vague can keep true ones out. This grows the map
/// again without each loop that little vouches for, and keeps whichever map explains the measurements best.
/// </summary>
internal static class Challenge
{
    /// <summary>So many solves are spent, which keeps a robust run within some tens of plain ones.</summary>
    private const int Budget = 12;

    public static Consensus Improve(Growth growth, Consensus best)
    {
        Screening screening = growth.Screening;
        HashSet<int> tried = [];
        int last = growth.Rounds + Budget;
        while (growth.Rounds < last)
        {
            if (Doubts(screening, best).FirstOrDefault(loops => tried.Add(loops[0])) is not { } members)
            {
                break;
            }
            ActiveSet without = new ActiveSet([.. best.IsKept], screening.Stages).Bar(members);
            Consensus other = growth.Settle(without, best.Estimate, best.Noise, Budget / 2, learnsNoise: false);
            if (other.Score(screening, best) > best.Score(screening, best) + 1
                && !other.IsKept.SequenceEqual(best.IsKept))
            {
                var active = new ActiveSet(other.IsKept, screening.Stages);
                best =
                    growth.Settle(active, other.Estimate, best.Noise, 2 * Budget, screening.Uses(Stages.LearnedNoise));
            }
        }
        return best;
    }

    /// <summary>
    /// Gives each kept loop that nothing checks, and then the small groups that are not sure. There is none unless
    /// odometry allows some loop that they may be keeping out.
    /// </summary>
    private static IEnumerable<int[]> Doubts(Screening screening, Consensus map)
    {
        var active = new ActiveSet(map.IsKept);
        if (!active.Others.Any(loop => map.Noise.Admits(screening.AgainstOdometry[loop])))
        {
            return [];
        }
        var odds = new Odds(screening, map.Misfits, map.Noise);
        IEnumerable<int[]> unsure = active.Kept
            .Where(loop => screening.GroupSizes[loop] < Screening.LeastGroup && !odds.IsSure(loop))
            .OrderBy(odds.Of)
            .Select(loop => active.Kept.Where(other => screening.Groups[other] == screening.Groups[loop]).ToArray());
        return active.Kept.Where(loop => !map.Misfits[loop].IsTestable).Select(loop => (int[])[loop]).Concat(unsure);
    }
}
