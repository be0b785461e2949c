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

/// <summary>Where the search begins.</summary>
internal enum StartKind
{
    /// <summary>The chordal start; <see cref="Method.Auto"/> may then try others.</summary>
    Auto,

    /// <summary>Rotations by one linear solve, then positions by another.</summary>
    Chordal,

    Odometry,

    /// <summary>The graph's own vertices.</summary>
    File,
}

/// <summary>What a solve reports after each step.</summary>
/// <param name="Start">The name of the start that it is descending from.</param>
/// <param name="Iterations">Steps so far, over all starts.</param>
/// <param name="Factorizations">Likewise.</param>
/// <param name="Cost">Under the weights of the moment, which some starts vary.</param>
internal readonly record struct SolverProgress(string Start, int Iterations, int Factorizations, double Cost);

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

    /// <summary>The search ends when the next step promises less than this share of the cost.</summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    /// <summary>Null uses every processor. The result is the same.</summary>
    public int? Threads { get; init; }

    /// <summary>Null trusts every loop closure.</summary>
    public RobustSettings? Robust { get; init; }

    public Action<SolverProgress>? Observer { get; init; }

    /// <summary>For a solve within a solve: the defaults, but with these threads and this observer.</summary>
    public SolverOptions Plain() => new() { Threads = Threads, Observer = Observer };
}
