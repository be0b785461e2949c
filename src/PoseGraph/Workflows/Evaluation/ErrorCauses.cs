using PoseGraph.Geometry;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>
/// Tries the usual slips in setting up a comparison. Each method gives null unless its correction at least halves the
/// error.
/// </summary>
internal static class ErrorCauses
{
    private const int SampleSize = 200;

    /// <summary>In metres or radians. Errors below this are rounding, and have no cause worth telling.</summary>
    private const double Negligible = 1e-5;

    /// <summary>The scale that fits best, and the ATE that it leaves.</summary>
    public static (double Scale, double Ate)? WrongScale(Comparison comparison)
    {
        if (comparison.Alignment != Alignment.Rigid || comparison.Pairs.Count < 3)
        {
            return null;
        }

        double ate = PoseErrors.Distances(comparison.Estimate, comparison.Truth, Alignment.Scale).Rmse;
        return IsSharplyLower(ate, comparison.Absolute.Translation.Rmse)
            ? (Similarity.Fit(comparison.Estimate, comparison.Truth, Alignment.Scale).Scale, ate)
            : null;
    }

    /// <summary>Whether the rotations suggest that one file has the scalar of its quaternions misplaced.</summary>
    public static bool HasMisplacedScalar(Trajectory estimate, Trajectory truth, Comparison comparison)
    {
        if (!comparison.HasOrientations || estimate.Dimension != 3 || truth.Dimension != 3)
        {
            return false;
        }

        int[] sample = Sample(comparison.Pairs.Count);
        PoseList moving = estimate.Poses.Subset(comparison.Pairs.Estimate).Subset(sample);
        PoseList target = comparison.Truth.Subset(sample);
        double now = Error(moving, target);
        Func<Rotation3, Rotation3>[] slips = [q => new(q.Y, q.Z, q.W, q.X), q => new(q.W, q.X, q.Y, q.Z)];
        return slips.Any(slip => IsSharplyLower(Error(Reread(moving, slip), target), now)
            || IsSharplyLower(Error(moving, Reread(target, slip)), now));

        static double Error(PoseList moving, PoseList target) =>
            PoseErrors.Relative(moving, target, [.. Enumerable.Range(0, target.Count)]).Rotation.Rmse;

        static PoseList Reread(PoseList poses, Func<Rotation3, Rotation3> slip) =>
            PoseList.Of([.. poses.Spatial.ToArray().Select(pose => pose with { Rotation = slip(pose.Rotation) })]);
    }

    /// <summary>The best number of seconds to add to the estimate's times, and the error that it leaves.</summary>
    /// <param name="estimate">The poses to compare.</param>
    /// <param name="times">One for each, rising, or null.</param>
    /// <param name="truth">It has times.</param>
    /// <param name="offset">The seconds that are added now.</param>
    /// <param name="errorOf">Measures some of the estimate's poses against as many of the truth's.</param>
    public static (double Offset, double Error)? WrongClock(
        PoseList estimate, double[]? times, Trajectory truth, double offset, Func<PoseList, PoseList, double> errorOf)
    {
        if (times is not { Length: >= 10 })
        {
            return null;
        }

        var path = new TimedPath(truth);
        int[] sample = Sample(times.Length);
        double now = ErrorAt(offset), best = offset, least = now;

        // Shifts grow by a fifth each time, from a millisecond to an eighth of the run. Halving then refines the best.
        for (double shift = 1e-3; shift < (times[^1] - times[0]) / 8 && shift < 1e6; shift *= 1.2)
        {
            Try(offset + shift);
            Try(offset - shift);
        }

        for (double step = Math.Abs(best - offset) / 5; step > 1e-4; step /= 2)
        {
            Try(best + step);
            Try(best - step);
        }

        return IsSharplyLower(least, now) ? (Math.Round(best, 3), least) : null;

        void Try(double candidate)
        {
            double error = ErrorAt(candidate);
            best = error < least ? candidate : best;
            least = error < least ? error : least;
        }

        double ErrorAt(double shift)
        {
            int[] covered = Array.FindAll(sample, pair => path.Covers(times[pair] + shift));
            var target = PoseList.Identities(truth.Dimension, covered.Length);
            for (int pose = 0; pose < covered.Length; pose++)
            {
                target[pose] = path.At(times[covered[pose]] + shift);
            }

            return 2 * covered.Length < sample.Length
                ? double.NaN
                : errorOf(estimate.Subset(covered), target);
        }
    }

    private static bool IsSharplyLower(double corrected, double error) => error > Negligible && 2 * corrected < error;

    private static int[] Sample(int count) =>
        [.. Enumerable.Range(0, count).Where(index => index % (1 + count / SampleSize) == 0)];
}
