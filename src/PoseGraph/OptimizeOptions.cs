using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows;

namespace PoseGraph;

/// <summary>The settings of a solve. The defaults suit any graph.</summary>
public sealed class OptimizeOptions
{
    /// <summary>The weight of loop closures against odometry, which is 0 or more.</summary>
    public double Gamma { get; init; } = 1;

    /// <summary>
    /// The Ω of every pose-to-pose edge, as its diagonal or its upper triangle by rows. Null keeps the graph's own.
    /// </summary>
    public IReadOnlyList<double>? Omega { get; init; }

    /// <summary>It takes the place of <see cref="Omega"/> for loop closures alone.</summary>
    public IReadOnlyList<double>? LoopOmega { get; init; }

    /// <summary>Whether <see cref="Omega"/> is estimated from the residuals instead of given.</summary>
    public bool EstimateOmega { get; init; }

    /// <summary>The frame of the 2D translation residual. Null keeps the graph's own.</summary>
    public ResidualFrame? Frame { get; init; }

    /// <summary>Whether to find false edges and leave them out.</summary>
    public bool Robust { get; init; }

    /// <summary>How to do that. Any choice but the default implies <see cref="Robust"/>.</summary>
    public RobustMethod RobustMethod { get; init; }

    /// <summary>
    /// The δ of Huber and Cauchy, or the cost at which the others give way. Null derives it from the noise.
    /// </summary>
    public double? RobustWidth { get; init; }

    /// <summary>How steps are chosen.</summary>
    public DescentMethod Method { get; init; }

    /// <summary>Where the search begins, unless <see cref="Start"/> is given.</summary>
    public StartKind Init { get; init; }

    /// <summary>The poses to start from, matched by id or else in order.</summary>
    public Trajectory? Start { get; init; }

    /// <summary>The ids of further poses to hold where the start, or else the graph, has them.</summary>
    public IReadOnlyList<ulong> HeldPoses { get; init; } = [];

    /// <summary>
    /// Whether to prove the result. The proof also tells the search when it must look for a lower minimum.
    /// </summary>
    public bool Prove { get; init; } = true;

    /// <summary>A limit on the steps. Null allows 1,000 from each start.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>A descent ends when the decrease predicted for its next step is below this share of the cost.</summary>
    public double Tolerance { get; init; } = SolverOptions.DefaultTolerance;

    /// <summary>Null uses every processor. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>It is called after each step, on the thread that solves.</summary>
    public Action<SolverProgress>? OnProgress { get; init; }

    /// <summary>It is heeded after each step.</summary>
    public CancellationToken CancellationToken { get; init; }

    internal Weighting ToWeighting() => EstimateOmega && Omega is not null
        ? throw new InputException("Omega and EstimateOmega both set Ω", "drop one")
        : new(Gamma, Omega?.ToArray(), LoopOmega?.ToArray()) { EstimatesOmega = EstimateOmega };

    /// <summary>Gives the graph with the frame and the held poses applied, and the settings of its solve.</summary>
    internal (Graph Graph, SolverOptions Options) Apply(Graph graph, Diagnostics diagnostics)
    {
        if (MaxIterations < 0 || Threads < 1 || !(Tolerance >= 0) || RobustWidth is <= 0 or double.NaN)
        {
            throw new InputException(
                "MaxIterations or Tolerance is below 0, or Threads or RobustWidth is not above 0", "leave it out");
        }
        if (Frame == ResidualFrame.World && (graph.Space != PoseSpace.Planar || graph.Relative.Offsets is not null))
        {
            string subject = graph.Space == PoseSpace.Planar ? "a graph with sensor offsets" : "a 3D graph";
            throw new InputException(
                graph.Name, 0, $"{subject} has no world-frame cost",
                new Remedy("keep the local frame", "Frame", "local"));
        }
        graph = Frame is { } frame ? graph with { Frame = frame } : graph;
        var options = new SolverOptions
        {
            Method = (Method)Method,
            Init = Init,
            Start = Start is null ? null : GivenPoses.AsStart(graph, Start, diagnostics),
            MaxIterations = MaxIterations,
            Tolerance = Tolerance,
            Threads = Threads,
            Proves = Prove,
            Robust = Robust || RobustMethod != RobustMethod.Auto ? new RobustSettings(RobustMethod, RobustWidth) : null,
            Observer = OnProgress,
        };
        return (GivenPoses.Hold(graph, [.. HeldPoses], options.Start), options);
    }
}
