namespace PoseGraph;

/// <summary>What a solve reports once it has ordered the graph, and then after each step.</summary>
public readonly record struct SolverProgress
{
    /// <summary>This is the <see cref="Stage"/> of the one report that comes before any step.</summary>
    public const string Ordered = "ordered";

    /// <summary>This stage follows each round of an estimate of Ω, which leaves much memory unused.</summary>
    internal const string Reweighted = "reweighted";

    internal SolverProgress(string stage, int iterations, int factorizations, double cost)
    {
        Stage = stage;
        Iterations = iterations;
        Factorizations = factorizations;
        Cost = cost;
    }

    /// <summary>A few words for people on what the solver is doing, such as the name of a start.</summary>
    public string Stage { get; internal init; }

    /// <summary>The steps so far, over all starts.</summary>
    public int Iterations { get; }

    /// <summary>The factorizations so far, over all starts.</summary>
    public int Factorizations { get; }

    /// <summary>The cost under the weights of the moment, which some stages vary. It is NaN before any step.</summary>
    public double Cost { get; }
}
