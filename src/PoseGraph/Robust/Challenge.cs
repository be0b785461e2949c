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
            int group = DoubtfulGroups(screening, best).FirstOrDefault(tried.Add, -1);
            if (group < 0)
            {
                break;
            }
            int[] members =
                [.. Enumerable.Range(0, screening.Loops.Length).Where(loop => screening.Groups[loop] == group)];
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
    /// Gives the small kept groups that are not sure, if odometry allows some loop that they may keep out.
    /// </summary>
    private static IEnumerable<int> DoubtfulGroups(Screening screening, Consensus map)
    {
        var active = new ActiveSet(map.IsKept);
        if (!active.Others.Any(loop => map.Noise.Admits(screening.AgainstOdometry[loop])))
        {
            return [];
        }
        var odds = new Odds(screening, map.Misfits, map.Noise);
        return active.Kept
            .Where(loop => screening.GroupSizes[loop] < Screening.LeastGroup && !odds.IsSure(loop))
            .OrderBy(loop => map.Misfits[loop].IsTestable)
            .ThenBy(odds.Of)
            .Select(loop => screening.Groups[loop]);
    }
}
