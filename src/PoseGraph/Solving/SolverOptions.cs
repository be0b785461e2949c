using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>How steps are chosen.</summary>
internal enum Method
{
    /// <summary>Whatever is best, with more starts where the first one struggles.</summary>
    Auto,

    /// <summary>Textbook Gauss-Newton.</summary>
    Gn,

    /// <summary>Textbook Levenberg-Marquardt.</summary>
    Lm,
}

/// <summary>The settings of a solve. The defaults suit any graph.</summary>
internal sealed record SolverOptions
{
    public const double DefaultTolerance = 1e-9;

    /// <summary>The limit on steps from one start, when <see cref="MaxIterations"/> is not given.</summary>
    public const int DefaultIterations = 1000;

    public Method Method { get; init; }

    public StartKind Init { get; init; }

    /// <summary>Takes the place of <see cref="Init"/>. Each part is first moved rigidly onto its held pose.</summary>
    public Estimate? Start { get; init; }

    /// <summary>A limit on the steps from all starts together.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>
    /// The search ends when the decrease predicted for the next step is below this share of the cost.
    /// </summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    /// <summary>Null uses every processor. The result is the same.</summary>
    public int? Threads { get; init; }

    /// <summary>Null trusts every loop closure.</summary>
    public RobustSettings? Robust { get; init; }

    /// <summary>Whether to prove the answer. Without that, the search goes on only after a slow descent.</summary>
    public bool Proves { get; init; }

    public Action<SolverProgress>? Observer { get; init; }

    /// <summary>For a solve within a solve: the defaults, but with these threads and this observer.</summary>
    public SolverOptions Plain() => new() { Threads = Threads, Observer = Observer };
}
