namespace PoseGraph.Robust;

/// <summary>
/// Growth is greedy, so a false loop that gets in while the map is vague can keep true ones out. This grows alternative maps
/// from the doubtful choices, and keeps whichever explains the measurements best.
/// </summary>
internal static class LocalSearch
{
    /// <summary>Solves to spend, which keeps a robust run within some tens of plain ones.</summary>
    private const int Budget = 12;

    /// <summary>Pairs of false loops agree by chance; three hardly ever.</summary>
    private const int LeastGroup = 3;

    public static Consensus Improve(Growth growth, Consensus best)
    {
        Screening screening = growth.Screening;
        HashSet<(bool, int)> tried = [];

        // Loops that barely miss the gate are tails of the noise, and no sign that false ones are about.
        bool isSpoiled = best.Misfits.Any(misfit => misfit.Square > 10 * best.Noise.Gate);
        for (int last = growth.Rounds + Budget; isSpoiled && growth.Rounds < last;)
        {
            (bool isIn, int group) = Doubts(screening, best).FirstOrDefault(tried.Add, (false, -1));
            if (group < 0)
            {
                break;
            }

            int[] members =
                [.. Enumerable.Range(0, screening.Groups.Length).Where(loop => screening.Groups[loop] == group)];
            if ((isIn ? Without(growth, best, members) : Around(growth, best, members)) is not { } alternative)
            {
                continue;
            }

            if (alternative.Score(screening, best) > best.Score(screening, best) + 1
                && !alternative.IsKept.SequenceEqual(best.IsKept))
            {
                // A search that pays is given its solves back.
                alternative =
                    growth.Settle(new ActiveSet(alternative.IsKept), alternative.Estimate, best.Noise, 2 * Budget, learnsNoise: true);
                last = alternative.IsKept.SequenceEqual(best.IsKept) ? last : Math.Max(last, growth.Rounds + Budget / 2);
                best = alternative;
            }
        }

        return best;
    }

    /// <summary>Null if the map without a group still predicts most of it, which one solve shows.</summary>
    private static Consensus? Without(Growth growth, Consensus map, int[] members)
    {
        if (members.Length >= LeastGroup && Grow(rounds: 1) is var rest
            && 2 * members.Count(loop => map.Noise.Admits(rest.Misfits[loop])) > members.Length)
        {
            return null;
        }

        return Grow(Budget / 2);

        Consensus Grow(int rounds) =>
            growth.Settle(
                new ActiveSet([.. map.IsKept]).Bar(members), map.Estimate, map.Noise, rounds, learnsNoise: false);
    }

    private static Consensus Around(Growth growth, Consensus map, int[] members)
    {
        var isKept = new bool[map.IsKept.Length];
        Array.ForEach(members, loop => isKept[loop] = true);
        return growth.Settle(new ActiveSet(isKept), null, map.Noise, Budget / 2, learnsNoise: false);
    }

    /// <summary>
    /// The kept groups that are strained or little vouched for, then the groups that the map shuts out.
    /// </summary>
    private static IEnumerable<(bool IsIn, int Group)> Doubts(Screening screening, Consensus map)
    {
        var active = new ActiveSet(map.IsKept);
        var odds = new Odds(screening, map.Misfits, map.Noise);
        int[] allowed = [.. active.Others.Where(loop => map.Noise.Admits(screening.AgainstOdometry[loop]))];
        IEnumerable<int> weak = active.Kept
            .Where(loop => screening.GroupSizes[loop] < LeastGroup
                ? !odds.IsSure(loop) || !map.Misfits[loop].IsTestable
                : map.Misfits[loop].Square > map.Noise.Gate / 3 && 4 * screening.GroupSizes[loop] < map.Noise.Loops)
            .OrderBy(odds.Of);
        IEnumerable<int> shutOut = allowed
            .Where(loop => screening.GroupSizes[loop] >= LeastGroup)
            .OrderByDescending(loop => screening.GroupSizes[loop])
            .Select(loop => screening.Groups[loop])
            .Except(active.Kept.Select(loop => screening.Groups[loop]));
        return allowed.Length == 0
            ? []
            : weak.Select(loop => (true, screening.Groups[loop])).Concat(shutOut.Select(group => (false, group)));
    }
}
