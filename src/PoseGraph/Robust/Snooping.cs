using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>
/// Data snooping (Baarda, 1968): solve with every doubtful edge in, leave out the one that the others contradict most,
/// and repeat. One wrong odometry edge fits worse than any of the loops and priors that it strains, so it goes first.
/// </summary>
internal sealed class Snooping(Measurements measurements, Priors priors, SolverOptions options)
{
    /// <summary>
    /// A wrong edge makes its neighbours fit badly too, though less so. Only the edges with this share of the worst
    /// square are therefore left out at once.
    /// </summary>
    public const double WorstShare = 1.0 / 3;

    private const int MostRounds = 60;

    /// <summary>Gives the map without the priors that it contradicts. No other edge is touched.</summary>
    public TrialMap OfPriors(EdgeMask mask, Estimate? start)
    {
        var map = new TrialMap(measurements, mask.With(priors.All, kept: true), start, options);
        for (int round = 0; round < MostRounds; round++)
        {
            EdgeIndex[] worst = WorstOf([.. priors.Suspects(map)]);
            if (worst is [])
            {
                break;
            }
            map = new TrialMap(measurements, map.Mask.With(worst, kept: false), map.Estimate, options);
        }
        for (int round = 0; round < MostRounds; round++)
        {
            EdgeIndex[] fitting = priors.Readmissible(map);
            if (fitting is [])
            {
                break;
            }
            map = new TrialMap(measurements, map.Mask.With(fitting, kept: true), map.Estimate, options);
        }
        return map;
    }

    /// <summary>Gives the map that is left once odometry has contended with priors and some rejected loops.</summary>
    /// <param name="selection">The search begins with its edges.</param>
    /// <param name="disputed">These rejected loops are put back.</param>
    /// <param name="odometry">It names the edges to cut.</param>
    public TrialMap OfOdometry(LoopSelection selection, int[] disputed, OdometryTest odometry)
    {
        EdgeMask mask = selection.Mask.With(disputed, kept: true).With(priors.Disputed(selection.Mask), kept: true);
        Estimate? start = selection.Estimate;
        for (int round = 1; ; round++)
        {
            // A map that was strained by loops may have wound itself up, so the next one starts afresh.
            var map = new TrialMap(measurements, mask, disputed is [] ? start : null, options);
            start = map.Estimate;
            Suspect[] others =
            [
                .. priors.Suspects(map),
                .. disputed.Where(loop => mask.Relative[loop])
                    .Select(loop => new Suspect(new EdgeIndex(0, loop), map.Test(loop).Square))
                    .Where(loop => loop.Square > selection.Noise.Gate),
            ];
            int? cut = odometry.NextCut(map, others.Select(other => other.Square).DefaultIfEmpty().Max());
            EdgeIndex[] worst = cut is { } edge ? [new EdgeIndex(0, edge)] : WorstOf(others);
            if (worst is [] || round == MostRounds)
            {
                return map;
            }
            mask = mask.With(worst, kept: false);
        }
    }

    private static EdgeIndex[] WorstOf(Suspect[] suspects)
    {
        double least = WorstShare * suspects.Select(suspect => suspect.Square).DefaultIfEmpty().Max();
        return [.. suspects.Where(suspect => suspect.Square > least).Select(suspect => suspect.Index)];
    }
}
