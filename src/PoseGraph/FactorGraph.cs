using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;
using PoseGraph.Model;
using PoseGraph.Workflows;

namespace PoseGraph;

/// <summary>
/// The measurements of a 2D or 3D pose graph. It never changes, so threads may solve it at the same time.
/// </summary>
public sealed class FactorGraph
{
    private readonly Graph graph;

    private FactorGraph(Graph graph, Diagnostics diagnostics)
    {
        this.graph = GivenPoses.Hold(graph, [], start: null);
        Parts.WarnIfSeveral(graph, new SpanningForest(graph), diagnostics);
        Warnings = [.. diagnostics.Warnings.Select(warning => warning.ToString())];
    }

    /// <summary>2 or 3.</summary>
    public int Dimension => graph.Dimension;

    /// <summary>Faults of the input that were worked round, each with its line and remedy.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads an <c>EDGE_ODO</c>, g2o or TORO file, plain or gzipped. The content tells the format.</summary>
    /// <exception cref="InputException">The file is missing or cannot be used.</exception>
    public static FactorGraph Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return Load(stream, path);
    }

    /// <summary>The same from a stream, which stays open. Messages call it <paramref name="name"/>.</summary>
    /// <exception cref="InputException">The text cannot be used.</exception>
    public static FactorGraph Load(Stream stream, string name)
    {
        var diagnostics = new Diagnostics();
        return new FactorGraph(GraphReader.Read(stream, name, new ReadOptions(), diagnostics), diagnostics);
    }

    /// <summary>A 2D graph with g2o's cost. An edge is a loop closure unless its ids are neighbours.</summary>
    /// <exception cref="InputException">
    /// An edge cannot be used; its place in the sequence stands for a line.
    /// </exception>
    public static FactorGraph FromEdges(IEnumerable<Edge<Pose2>> edges) =>
        FromEdges(edges, "EDGE_SE2", 3, pose => [pose.X, pose.Y, pose.Theta]);

    /// <summary>A 3D graph with g2o's cost. An edge is a loop closure unless its ids are neighbours.</summary>
    /// <exception cref="InputException">
    /// An edge cannot be used; its place in the sequence stands for a line.
    /// </exception>
    public static FactorGraph FromEdges(IEnumerable<Edge<Pose3>> edges) =>
        FromEdges(edges, "EDGE_SE3:QUAT", 6, pose => PoseList.Of([pose]).Values);

    /// <summary>Finds the poses of least cost.</summary>
    /// <exception cref="InputException">An option is out of range, or the edges leave a pose undetermined.</exception>
    public OptimizeResult Optimize(OptimizeOptions? options = null)
    {
        options ??= new OptimizeOptions();
        var solve = WeightedSolve.Of(graph, structure: null, options.ToWeighting(), options.ToSolverOptions());
        return new OptimizeResult(solve);
    }

    /// <summary>By way of text, so that edges from code get every check that a file does.</summary>
    private static FactorGraph FromEdges<TPose>(
        IEnumerable<Edge<TPose>> edges, string tag, int order, Func<TPose, double[]> numbersOf)
    {
        var identity = new double[UpperTriangle.Length(order)];
        UpperTriangle.SetIdentity(order, identity);
        using var text = new MemoryStream();
        var records = new RecordWriter(text);
        foreach ((ulong from, ulong to, TPose measurement, IReadOnlyList<double>? information) in edges)
        {
            double[] omega = information is null ? identity
                : information.Count == order ? UpperTriangle.FromDiagonal([.. information])
                : [.. information];
            records.AddText(tag).AddId(from).AddId(to).Add(numbersOf(measurement)).Add(omega).EndLine();
        }

        records.Flush();
        text.Position = 0;
        return Load(text, "edges");
    }
}
