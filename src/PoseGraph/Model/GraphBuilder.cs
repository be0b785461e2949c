using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>
/// Collects vertices and edges by id, in any order, and builds one <see cref="Graph"/>. Poses and landmarks have
/// separate id spaces, and an id that only edges name is created. Each Ω is an upper triangle by rows, which the
/// caller has checked; quaternions have unit length.
/// </summary>
/// <param name="name">What messages call the graph.</param>
/// <param name="dimension">2 or 3.</param>
internal sealed class GraphBuilder(string name, int dimension)
{
    private const int KindCount = (int)EdgeKind.PositionPrior + 1;

    private readonly VertexColumns landmarks = new(2);
    private readonly EdgeColumns?[] edges = new EdgeColumns?[KindCount];
    private readonly List<ulong> fixedPoses = [];
    private readonly List<ulong> fixedLandmarks = [];

    /// <summary>For adding rows in bulk.</summary>
    public VertexColumns Poses { get; } = new(PoseList.StrideOf(dimension));

    /// <inheritdoc cref="Poses"/>
    public EdgeColumns Relative => ColumnsOf(EdgeKind.Relative);

    /// <summary>Optional. With exact counts nothing is copied.</summary>
    public void ReservePoses(int count) => Poses.Reserve(count);

    /// <summary>Gives a pose its value: x y θ, or x y z qx qy qz qw. It may be repeated, but not changed.</summary>
    public void AddPose(ulong id, ReadOnlySpan<double> value, int line = 0) => Poses.Add(id, value, line);

    public void AddPose(ulong id, Pose2 pose) => AddPose(id, NumbersOf(in pose));

    public void AddLandmark(ulong id, Point2 position, int line = 0) => landmarks.Add(id, NumbersOf(in position), line);

    /// <summary>Holds a pose that a vertex or an edge names.</summary>
    public void FixPose(ulong id) => fixedPoses.Add(id);

    /// <summary>Holds a landmark that a vertex or an edge names.</summary>
    public void FixLandmark(ulong id) => fixedLandmarks.Add(id);

    /// <summary>Adds an edge of any kind and returns its index in that kind's set.</summary>
    /// <param name="kind">What it measures.</param>
    /// <param name="from">A pose.</param>
    /// <param name="to">Another pose or a landmark. Ignored for priors.</param>
    /// <param name="measurement">As <see cref="EdgeKind"/> describes.</param>
    /// <param name="information">Ω.</param>
    /// <param name="isLoop">If null, a relative edge is a loop unless its poses are neighbours by sorted id.</param>
    /// <param name="line">In the source file, if there is one.</param>
    public int AddEdge(
        EdgeKind kind,
        ulong from,
        ulong to,
        ReadOnlySpan<double> measurement,
        ReadOnlySpan<double> information,
        bool? isLoop = null,
        int line = 0)
    {
        if (kind == EdgeKind.Relative)
        {
            ArgumentOutOfRangeException.ThrowIfEqual(to, from);
        }

        EdgeColumns columns = ColumnsOf(kind);
        int target = columns.Shape.SeesLandmarks
            ? landmarks.Ids.HandleOf(to)
            : Poses.Ids.HandleOf(columns.Shape.IsPrior ? from : to);
        int edge = columns.Add(measurement, information);
        (columns.Sources[edge], columns.Targets[edge]) = (Poses.Ids.HandleOf(from), target);
        (columns.Lines[edge], columns.Roles[edge]) = (line, EdgeColumns.RoleOf(isLoop));
        return edge;
    }

    public void AddRelative(ulong from, ulong to, Pose2 seen, ReadOnlySpan<double> information, bool? isLoop = null) =>
        AddEdge(EdgeKind.Relative, from, to, NumbersOf(in seen), information, isLoop);

    public void AddRelative(ulong from, ulong to, Pose3 seen, ReadOnlySpan<double> information, bool? isLoop = null) =>
        AddEdge(EdgeKind.Relative, from, to, NumbersOf(in seen), information, isLoop);

    /// <summary>Call it once. The frame is local; change it with <c>with</c>.</summary>
    public Graph Build()
    {
        EdgeSet relative = Relative.Finish();
        List<int[]> poseHandles = [Poses.Handles.Finish(), relative.From, relative.To];
        List<int[]> landmarkHandles = [landmarks.Handles.Finish()];
        List<EdgeSet> others = [];
        foreach (EdgeColumns? columns in edges.AsSpan(1))
        {
            if (columns?.Finish() is { Count: > 0 } set)
            {
                others.Add(set);
                poseHandles.Add(set.From);
                (set.SeesLandmarks ? landmarkHandles : poseHandles).Add(set.To);
            }
        }

        ulong[] poseIds = Poses.Ids.Rank(poseHandles);
        ulong[] landmarkIds = landmarks.Ids.Rank(landmarkHandles);
        var hasVertex = new bool[poseIds.Length + landmarkIds.Length];
        double[] poseValues = Poses.Arrange(name, poseIds, hasVertex.AsSpan(0, poseIds.Length));
        double[] landmarkValues = landmarks.Arrange(name, landmarkIds, hasVertex.AsSpan(poseIds.Length));
        return new Graph
        {
            Name = name,
            PoseIds = poseIds,
            LandmarkIds = landmarkIds,
            Vertices = new Estimate(
                new PoseList(dimension, poseValues), MemoryMarshal.Cast<double, Point2>(landmarkValues).ToArray()),
            HasVertex = hasVertex,
            FixedPoses = IndicesOf(fixedPoses, poseIds),
            FixedLandmarks = IndicesOf(fixedLandmarks, landmarkIds),
            Relative = relative with { IsLoop = FindLoops(relative) },
            OtherEdges = [.. others],
        };
    }

    /// <summary>After <see cref="Build"/>: the line that gave a vertex its value, or 0.</summary>
    public int LineOfVertex(int index, bool isLandmark) => (isLandmark ? landmarks : Poses).LineOf(index);

    private static ReadOnlySpan<double> NumbersOf<TValue>(in TValue value)
        where TValue : unmanaged => MemoryMarshal.Cast<TValue, double>(new ReadOnlySpan<TValue>(in value));

    private static int[] IndicesOf(List<ulong> chosen, ulong[] ids) => chosen.Count == 0
        ? []
        : [.. chosen.Distinct().Order().Select(id => Array.BinarySearch(ids, id) is >= 0 and int index
            ? index
            : throw new InvalidOperationException($"The fixed id {id} is not in the graph."))];

    private EdgeColumns ColumnsOf(EdgeKind kind) => edges[(int)kind] ??= new EdgeColumns(new EdgeSet(kind, dimension));

    private bool[] FindLoops(EdgeSet relative)
    {
        EdgeRole[] roles = Relative.Roles.Finish();
        (int[] from, int[] to) = (relative.From, relative.To);
        var isLoop = new bool[roles.Length];
        for (int edge = 0; edge < isLoop.Length; edge++)
        {
            isLoop[edge] = roles[edge] == EdgeRole.Unstated
                ? (uint)(from[edge] - to[edge] + 1) > 2
                : roles[edge] == EdgeRole.Loop;
        }

        return isLoop;
    }
}
