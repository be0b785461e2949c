using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph;

/// <summary>
/// The settings of <see cref="FactorGraph.Optimize"/>. Each means what the program's option of that name does.
/// </summary>
public sealed class OptimizeOptions
{
    /// <summary>The weight of loop closures against odometry; 0 or more.</summary>
    public double Gamma { get; init; } = 1;

    /// <summary>
    /// Ω for every pose-to-pose edge: its diagonal, or its upper triangle by rows. Null keeps the graph's own.
    /// </summary>
    public IReadOnlyList<double>? Omega { get; init; }

    /// <summary>Whether to find false loop closures and leave them out.</summary>
    public bool Robust { get; init; }

    /// <summary>A limit on the steps. Null allows 1,000 from each start.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>Null uses every processor. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    internal Weighting ToWeighting() => new(Gamma, Omega?.ToArray());

    internal SolverOptions ToSolverOptions() => MaxIterations < 0 || Threads < 1
        ? throw new InputException("MaxIterations is below 0, or Threads below 1", "leave it null for the default")
        : new SolverOptions
        {
            MaxIterations = MaxIterations,
            Threads = Threads,
            Robust = Robust ? new RobustSettings() : null,
        };
}
