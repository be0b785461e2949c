using PoseGraph.Input;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph;

/// <summary>How an estimate is laid over its truth. The defaults are those of <c>posegraph evaluate</c>.</summary>
public sealed class CompareOptions
{
    /// <summary>Whether the estimate is first turned and shifted to fit the truth. The default is true.</summary>
    public bool Align { get; init; } = true;

    /// <summary>Whether the alignment also scales it, as a path from one camera needs.</summary>
    public bool AlignScale { get; init; }

    /// <summary>The most, in seconds, by which the times of a pair may differ. The default is 0.01.</summary>
    public double MaxTimeDifference { get; init; } = Pairing.DefaultTimeDifference;

    /// <summary>The seconds to add to the estimate's times to get the truth's.</summary>
    public double TimeOffset { get; init; }

    /// <summary>The number of pairs that a relative error spans. The default is 1.</summary>
    public int Delta { get; init; } = 1;

    internal Alignment ToAlignment() => AlignScale ? Alignment.Scale : Align ? Alignment.Rigid : Alignment.None;

    internal void Check()
    {
        Require(Align || !AlignScale, "AlignScale is set without Align", "set both, or neither");
        Require(MaxTimeDifference >= 0, $"MaxTimeDifference is {MaxTimeDifference}", "give 0 or more");
        Require(double.IsFinite(TimeOffset), $"TimeOffset is {TimeOffset}", "give a finite number");
        Require(Delta >= 1, $"Delta is {Delta}", "give 1 or more");
    }

    private static void Require(bool holds, string problem, string remedy)
    {
        if (!holds)
        {
            throw new InputException(problem, remedy);
        }
    }
}
