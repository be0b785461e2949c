using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows;

namespace PoseGraph;

/// <summary>
/// The variables and measurements of a problem, read from a file or made by a <see cref="FactorGraphBuilder"/>. It
/// never changes, so threads may solve it at the same time.
/// </summary>
public sealed class FactorGraph
{
    private readonly Diagnostics diagnostics;
    private readonly Lazy<IReadOnlyList<Fault>> faults;

    /// <summary>Solves that hold no further poses share one ordering.</summary>
    private ProblemStructure? structure;

    internal FactorGraph(Graph graph, Diagnostics diagnostics)
    {
        Graph = graph;
        this.diagnostics = diagnostics;
        faults = new(FindFaults);
    }

    /// <summary>Messages call the graph this.</summary>
    public string Name => Graph.Name;

    /// <summary>The poses have 2 or 3 dimensions.</summary>
    public int Dimension => Graph.Dimension;

    /// <summary>The ids of the poses, rising.</summary>
    public IReadOnlyList<ulong> PoseIds => Graph.PoseIds.AsReadOnly();

    /// <summary>The edges of all kinds, with priors and custom factors.</summary>
    public int EdgeCount => Graph.EdgeCount;

    /// <summary>The faults of the input that were worked round.</summary>
    public IReadOnlyList<Fault> Faults => faults.Value;

    /// <summary>The same faults as messages, each with its line and remedy.</summary>
    public IReadOnlyList<string> Warnings => [.. Faults.Select(fault => fault.ToString())];

    internal Graph Graph { get; }

    /// <summary>Reads a graph file, plain or gzipped. The content tells the format.</summary>
    /// <exception cref="InputException">The file is missing or cannot be used.</exception>
    public static FactorGraph Load(string path) => Load(path, new GraphLoadOptions());

    /// <inheritdoc cref="Load(string)"/>
    public static FactorGraph Load(string path, GraphLoadOptions options)
    {
        using Stream stream = InputFile.Open(path);
        return Load(stream, path, options);
    }

    /// <summary>Reads the same from a stream, which stays open. Messages call it <paramref name="name"/>.</summary>
    /// <exception cref="InputException">The text cannot be used.</exception>
    public static FactorGraph Load(Stream stream, string name) => Load(stream, name, new GraphLoadOptions());

    /// <inheritdoc cref="Load(Stream, string)"/>
    public static FactorGraph Load(Stream stream, string name, GraphLoadOptions options)
    {
        var diagnostics = new Diagnostics(listener: options.OnWarning);
        return new FactorGraph(GraphReader.Read(stream, name, options.ToReadOptions(), diagnostics), diagnostics);
    }

    /// <summary>Makes a 2D graph with g2o's cost. An edge is a loop closure unless its ids are neighbours.</summary>
    /// <exception cref="InputException">
    /// An edge cannot be used; its place in the sequence stands for a line.
    /// </exception>
    public static FactorGraph FromEdges(IEnumerable<Edge<Pose2>> edges) => edges.Aggregate(
        new FactorGraphBuilder("edges"),
        (builder, edge) => builder.AddEdge(edge.From, edge.To, edge.Measurement, edge.Information)).Build();

    /// <summary>Makes a 3D graph with g2o's cost. An edge is a loop closure unless its ids are neighbours.</summary>
    /// <exception cref="InputException">
    /// An edge cannot be used; its place in the sequence stands for a line.
    /// </exception>
    public static FactorGraph FromEdges(IEnumerable<Edge<Pose3>> edges) => edges.Aggregate(
        new FactorGraphBuilder("edges"),
        (builder, edge) => builder.AddEdge(edge.From, edge.To, edge.Measurement, edge.Information)).Build();

    /// <summary>Finds the values of least cost.</summary>
    /// <exception cref="InputException">
    /// An option is out of range, or the edges leave a variable undetermined.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token of the options was cancelled.</exception>
    public OptimizeResult Optimize(OptimizeOptions? options = null)
    {
        options ??= new OptimizeOptions();
        CancellationToken cancellation = options.CancellationToken;
        cancellation.ThrowIfCancellationRequested();
        var found = new Diagnostics();
        Weighting weighting = options.ToWeighting();
        (Graph graph, SolverOptions solving) = options.Apply(Graph, found);
        if (cancellation.CanBeCanceled)
        {
            solving = solving with { Observer = solving.Observer + (_ => cancellation.ThrowIfCancellationRequested()) };
        }

        // False loops can make the whole graph far too dense to order, so a robust solve orders only what it keeps.
        ProblemStructure? ordered = solving.Robust is null ? StructureOf(graph, options) : null;
        Parts.WarnIfSeveral(graph, ordered?.Forest ?? new SpanningForest(graph), found);
        solving.Observer?.Invoke(new SolverProgress(SolverProgress.Ordered, 0, 0, double.NaN));
        var solve = WeightedSolve.Of(graph, ordered, weighting, solving);
        solve.Noise?.Warn(solve.Graph, found);
        return new OptimizeResult(solve, solving, found.Warnings);
    }

    private ProblemStructure StructureOf(Graph graph, OptimizeOptions options)
    {
        if (options.HeldPoses.Count > 0)
        {
            return new ProblemStructure(graph, Team.Size(options.Threads));
        }
        structure ??= new ProblemStructure(graph, Team.Size(options.Threads));
        return structure;
    }

    private IReadOnlyList<Fault> FindFaults()
    {
        var parts = new Diagnostics();
        Parts.WarnIfSeveral(Graph, structure?.Forest ?? new SpanningForest(Graph), parts);
        return [.. diagnostics.Warnings, .. parts.Warnings];
    }
}
