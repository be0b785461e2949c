using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>
/// Collects vertices and edges by id, in any order, and builds one <see cref="Graph"/>. Each kind of variable has ids
/// of its own, and an id that only edges name is created. Each Ω is an upper triangle by rows, which the caller has
/// checked; quaternions have unit length.
/// </summary>
internal sealed class GraphBuilder
{
    private readonly string name;
    private readonly List<VertexColumns> vertices;
    private readonly List<EdgeColumns> edges;
    private readonly List<Key> held = [];
    private Graph? built;

    /// <param name="name">Messages call the graph this.</param>
    /// <param name="dimension">It is 2 or 3.</param>
    public GraphBuilder(string name, int dimension)
    {
        this.name = name;
        Space = PoseSpace.Of(dimension);
        vertices = [new(Space.Pose), new(Space.Point)];
        edges = [new(Space.Relative)];
    }

    public PoseSpace Space { get; }

    /// <summary>Readers add rows to it in bulk.</summary>
    public VertexColumns Poses => vertices[0];

    /// <inheritdoc cref="Poses"/>
    public EdgeColumns Relative => edges[0];

    /// <summary>This is optional. With the exact count, nothing is copied.</summary>
    public void ReservePoses(int count) => Poses.Reserve(count);

    /// <summary>Gives a variable its value. That may be repeated, but not changed.</summary>
    public void AddVertex(Key key, ReadOnlySpan<double> value, int line = 0) =>
        ColumnsOf(key.Kind).Add(key.Id, value, line);

    /// <summary>The value is x y θ, or x y z qx qy qz qw.</summary>
    public void AddPose(ulong id, ReadOnlySpan<double> value, int line = 0) => Poses.Add(id, value, line);

    public void AddPose(ulong id, Pose2 pose) => AddPose(id, NumbersOf(in pose));

    public void AddLandmark(ulong id, Point2 position) => AddVertex(Key.Of<Point2>(id), NumbersOf(in position));

    /// <summary>Holds a variable that a vertex or an edge names.</summary>
    public void Fix(Key key) => held.Add(key);

    public void FixPose(ulong id) => Fix(new Key(Space.Pose, id));

    /// <summary>Adds an edge of any kind, and returns its index among those of its kind.</summary>
    /// <param name="kind">It says what the other arguments mean.</param>
    /// <param name="ids">There is one for each end of the kind, and no variable is named twice.</param>
    /// <param name="measurement">The kind tells its layout.</param>
    /// <param name="information">This is Ω.</param>
    /// <param name="isLoop">
    /// If null, a pose-to-pose edge is a loop unless its poses are neighbours by sorted id.
    /// </param>
    /// <param name="line">This is its line in the source file, if there is one.</param>
    public int AddEdge(
        FactorKind kind, ReadOnlySpan<ulong> ids, ReadOnlySpan<double> measurement, ReadOnlySpan<double> information,
        bool? isLoop = null, int line = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(ids.Length, kind.Ends.Length);
        if (kind == Space.Relative)
        {
            ArgumentOutOfRangeException.ThrowIfEqual(ids[1], ids[0]);
        }
        EdgeColumns columns = ColumnsOf(kind);
        int edge = columns.Add(measurement, information);
        for (int end = 0; end < ids.Length; end++)
        {
            columns.Ends[end][edge] = ColumnsOf(kind.Ends[end]).Ids.HandleOf(ids[end]);
        }
        columns.Lines[edge] = line;
        columns.Roles[edge] = EdgeColumns.RoleOf(isLoop);
        return edge;
    }

    public void AddRelative(ulong from, ulong to, Pose2 seen, ReadOnlySpan<double> information, bool? isLoop = null) =>
        AddEdge(Space.Relative, [from, to], NumbersOf(in seen), information, isLoop);

    public void AddRelative(ulong from, ulong to, Pose3 seen, ReadOnlySpan<double> information, bool? isLoop = null) =>
        AddEdge(Space.Relative, [from, to], NumbersOf(in seen), information, isLoop);

    /// <summary>Gives the edges of a kind so far, to set the loss or the sensor offset of one.</summary>
    public EdgeColumns ColumnsOf(FactorKind kind)
    {
        foreach (EdgeColumns columns in edges)
        {
            if (columns.Kind == kind)
            {
                return columns;
            }
        }
        edges.Add(new EdgeColumns(kind));
        return edges[^1];
    }

    /// <summary>Call it once. The frame is local; change it with <c>with</c>.</summary>
    public Graph Build()
    {
        EdgeSet[] sets = [.. edges.ConvertAll(columns => columns.Finish())];
        var ids = new ulong[vertices.Count][];
        int count = 0;
        for (int list = 0; list < ids.Length; list++)
        {
            ids[list] = Number(vertices[list], sets, first: count);
            count += ids[list].Length;
        }

        var hasVertex = new bool[count];
        var lists = new VariableList[ids.Length];
        for (int list = 0, first = 0; list < ids.Length; first += ids[list++].Length)
        {
            double[] values = vertices[list].Arrange(name, ids[list], hasVertex.AsSpan(first, ids[list].Length));
            lists[list] = new VariableList(vertices[list].Kind, values);
        }
        built = new Graph
        {
            Name = name,
            PoseIds = ids[0],
            LandmarkIds = ids[1],
            OtherIds = ids[2..],
            Vertices = new Estimate(new PoseList(Space.Dimension, lists[0].Values), lists[1].Values, lists[2..]),
            HasVertex = hasVertex,
            Relative = sets[0] with { IsLoop = FindLoops(sets[0]) },
            OtherEdges = sets[1..],
        };
        return held.Count == 0 ? built : built.Holding(held.Select(built.RequireVertex));
    }

    /// <summary>After <see cref="Build"/>, gives the line that gave a vertex its value, or 0.</summary>
    public int LineOfVertex(int vertex)
    {
        (int list, int index) = built!.Vertices.Locate(vertex);
        return vertices[list].LineOf(index);
    }

    private static ReadOnlySpan<double> NumbersOf<TValue>(in TValue value)
        where TValue : unmanaged => MemoryMarshal.Cast<TValue, double>(new ReadOnlySpan<TValue>(in value));

    /// <summary>
    /// Turns the handles of one kind into vertex numbers from <paramref name="first"/>, and returns the ids.
    /// </summary>
    private static ulong[] Number(VertexColumns variables, EdgeSet[] sets, int first)
    {
        List<int[]> ends = [];
        foreach (EdgeSet set in sets)
        {
            for (int end = 0; end < set.Ends.Length; end++)
            {
                if (set.Kind.Ends[end] == variables.Kind)
                {
                    ends.Add(set.Ends[end]);
                }
            }
        }
        ulong[] ids = variables.Ids.Rank([variables.Handles.Finish(), .. ends]);
        foreach (int[] end in first > 0 ? ends : [])
        {
            foreach (ref int vertex in end.AsSpan())
            {
                vertex += first;
            }
        }
        return ids;
    }

    private VertexColumns ColumnsOf(VariableKind kind)
    {
        foreach (VertexColumns columns in vertices)
        {
            if (columns.Kind == kind)
            {
                return columns;
            }
        }
        vertices.Add(new VertexColumns(kind));
        return vertices[^1];
    }

    private bool[] FindLoops(EdgeSet relative)
    {
        EdgeRole[] roles = Relative.Roles.Finish();
        int[] from = relative.From;
        int[] to = relative.To;
        var isLoop = new bool[roles.Length];
        for (int edge = 0; edge < isLoop.Length; edge++)
        {
            isLoop[edge] = roles[edge] == EdgeRole.Unstated
                ? Math.Abs(from[edge] - to[edge]) > 1
                : roles[edge] == EdgeRole.Loop;
        }
        return isLoop;
    }
}
