using PoseGraph.Solving;

namespace PoseGraph;

/// <summary>How far a result can be from the global optimum of its cost.</summary>
public sealed class OptimalityProof
{
    private readonly Optimality proof;

    internal OptimalityProof(Optimality proof) => this.proof = proof;

    /// <summary>
    /// Whether the gap is at most 0.1%. A result that is not proved may well be the optimum all the same.
    /// </summary>
    public bool IsProved => proof.IsProved;

    /// <summary>
    /// No values cost less than this. It is null if the graph has something that the proof does not cover.
    /// </summary>
    public double? LowerBound => proof.LowerBound;

    /// <summary>This is (cost − bound) / cost. It is null where there is no bound.</summary>
    public double? Gap => proof.Gap;

    /// <summary>Says in one line whether the result is proved, and if not, why.</summary>
    public override string ToString() => proof.Verdict;
}
