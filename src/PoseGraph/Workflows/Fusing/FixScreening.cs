using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Fusing;

/// <summary>
/// A first opinion of the fixes, which needs no weights. The path is laid over them in rigid pieces, as long as its
/// drift allows, so that a false fix stands out however far the whole path has drifted.
/// </summary>
/// <param name="Distances">Of each fix from its piece, in metres.</param>
internal sealed record FixScreening(double[] Distances)
{
    /// <summary>A piece needs this many fixes for the true ones to outvote a run of false ones.</summary>
    private const int LeastPiece = 12;

    /// <summary>Pieces are halved while that leaves less than this share of the misfit.</summary>
    private const double WorthHalving = 0.8;

    /// <summary>A true fix is hardly ever this many medians away.</summary>
    private const double Outlying = 3.5;

    /// <summary>The median distance, in metres.</summary>
    public double Misfit { get; } = Math.Max(Distances.Median(), NoiseLevels.LeastFixSigma);

    public bool[] IsPlausible => Array.ConvertAll(Distances, distance => distance <= Outlying * Misfit);

    /// <param name="antennas">The path's antenna at each fix, by rising time.</param>
    /// <param name="fixes">As many, of the same dimension.</param>
    public static FixScreening Of(PoseList antennas, PoseList fixes)
    {
        FixScreening best = InPieces(1);
        for (int pieces = 2; fixes.Count / pieces >= LeastPiece; pieces *= 2)
        {
            FixScreening finer = InPieces(pieces);
            if (finer.Misfit > WorthHalving * best.Misfit)
            {
                break;
            }

            best = finer;
        }

        return best;

        FixScreening InPieces(int pieces) => new(
            [.. Enumerable.Range(0, fixes.Count).GroupBy(fix => (long)fix * pieces / fixes.Count).SelectMany(Within)]);

        double[] Within(IEnumerable<int> piece)
        {
            PoseList moving = antennas.Subset([.. piece]), target = fixes.Subset([.. piece]);
            PoseList laid = FrameFit.Of(moving, target, Alignment.Rigid).Change.Apply(moving);
            return PoseErrors.Distances(laid, target, Alignment.None).Values;
        }
    }
}
