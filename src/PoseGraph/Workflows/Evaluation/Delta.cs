using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Workflows.Evaluation;

internal enum DeltaUnit
{
    Poses,
    Metres,
    Seconds,
}

/// <summary>How long the motions are whose relative error is measured.</summary>
/// <param name="Size">Above 0, and whole for poses.</param>
/// <param name="Unit">What the size counts.</param>
internal readonly record struct Delta(double Size, DeltaUnit Unit = DeltaUnit.Poses)
{
    /// <summary>A time since 1970 is rounded to a quarter of this, in seconds.</summary>
    private const double TimeRounding = 1e-6;

    /// <summary>
    /// The pairs at which one motion ends and the next starts. Each is the first to lie at least this far beyond the
    /// one before. As in evo, metres are those of the estimate, and the first such stretch is left out.
    /// </summary>
    /// <param name="estimate">One pose a pair.</param>
    /// <param name="times">One time a pair, or null.</param>
    public int[] Ends(PoseList estimate, double[]? times)
    {
        double[] along = Unit switch
        {
            DeltaUnit.Poses => [.. Enumerable.Range(0, estimate.Count)],
            DeltaUnit.Metres => PoseErrors.Travelled(estimate),
            _ => times ?? throw new InputException(
                $"a relative error over {this} needs times", new Remedy("give the poses their times", "Timestamps")),
        };
        double least = Unit == DeltaUnit.Seconds ? Size - TimeRounding : Size;
        List<int> ends = [0];
        for (int pair = 1; pair < along.Length; pair++)
        {
            if (along[pair] - along[ends[^1]] >= least)
            {
                ends.Add(pair);
            }
        }

        return [.. ends.Skip(Unit == DeltaUnit.Metres ? 1 : 0)];
    }

    public override string ToString() => Unit switch
    {
        DeltaUnit.Poses => Size == 1 ? "1 pose" : $"{Size:N0} poses",
        DeltaUnit.Metres => $"{Size} m",
        _ => $"{Size} s",
    };
}
