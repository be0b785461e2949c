namespace PoseGraph.Robust;

/// <summary>
/// Growth is greedy, so a false loop that gets in while the map is vague can keep true ones out. This grows rival maps
/// from the doubtful choices, and keeps whichever explains the measurements best.
/// </summary>
internal static class Rivals
{
    /// <summary>Solves to spend, which keeps a robust run within some tens of plain ones.</summary>
    private const int Budget = 16;

    /// <summary>Pairs of false loops agree by chance; three hardly ever.</summary>
    private const int LeastGroup = 3;

    public static Consensus Challenge(Growth growth, Consensus best)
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

            bool[] isMember = Array.ConvertAll(screening.Groups, own => own == group);
            Roster roster = isIn ? new Roster([.. best.IsKept]).Bar([.. new Roster(isMember).Kept]) : new Roster(isMember);
            Consensus rival = growth.Settle(roster, null, best.Noise, Budget / 2, learnsNoise: false);
            if (!rival.IsKept.SequenceEqual(best.IsKept) && rival.Score(screening, best) > best.Score(screening, best) + 1)
            {
                // A search that pays is given its solves back.
                best = growth.Settle(new Roster(rival.IsKept), rival.Estimate, best.Noise, Budget, learnsNoise: true);
                last = Math.Max(last, growth.Rounds + Budget / 2);
            }
        }

        return best;
    }

    /// <summary>The kept groups that are strained or little vouched for, then the groups that the map shuts out.</summary>
    private static IEnumerable<(bool IsIn, int Group)> Doubts(Screening screening, Consensus map)
    {
        var roster = new Roster(map.IsKept);
        var odds = new Odds(screening, map.Misfits, map.Noise);
        int[] allowed = [.. roster.Others.Where(loop => map.Noise.Admits(screening.AgainstOdometry[loop]))];
        IEnumerable<int> weak = roster.Kept
            .Where(loop => screening.GroupSizes[loop] < LeastGroup
                ? odds.Alone(loop) < Odds.Sure || !map.Misfits[loop].IsTestable
                : map.Misfits[loop].Square > map.Noise.Gate / 3 && 4 * screening.GroupSizes[loop] < map.Noise.Loops)
            .OrderBy(odds.Alone);
        IEnumerable<int> shutOut = allowed
            .Where(loop => screening.GroupSizes[loop] >= LeastGroup)
            .OrderByDescending(loop => screening.GroupSizes[loop])
            .Select(loop => screening.Groups[loop])
            .Except(roster.Kept.Select(loop => screening.Groups[loop]));
        return allowed.Length == 0
            ? []
            : weak.Select(loop => (true, screening.Groups[loop])).Concat(shutOut.Select(group => (false, group)));
    }
}
