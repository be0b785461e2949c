namespace PoseGraph.Model;

/// <summary>
/// The measurements of a problem, apart from any estimate. Nobody writes to its arrays: a changed graph is a
/// <c>with</c> copy that shares the rest.
/// </summary>
internal sealed record Graph
{
    /// <summary>What messages call it: the file's name as the user gave it.</summary>
    public required string Name { get; init; }

    /// <summary>They rise, and a pose's vertex number is its place here.</summary>
    public required ulong[] PoseIds { get; init; }

    /// <summary>They rise. Landmarks are numbered after the poses.</summary>
    public ulong[] LandmarkIds { get; init; } = [];

    /// <summary>The rising ids of each further kind of variable in <see cref="Vertices"/>.</summary>
    public ulong[][] OtherIds { get; init; } = [];

    /// <summary>The vertex values of the file; the origin where it gives none.</summary>
    public required Estimate Vertices { get; init; }

    /// <summary>Tells for each vertex whether the file gives its value.</summary>
    public required bool[] HasVertex { get; init; }

    /// <summary>Indices of the held poses, rising.</summary>
    public int[] FixedPoses { get; init; } = [];

    /// <summary>The held vertices that are no poses, rising.</summary>
    public int[] FixedOthers { get; init; } = [];

    /// <summary>The pose-to-pose edges, possibly none. No edge joins a pose to itself.</summary>
    public required EdgeSet Relative { get; init; }

    /// <summary>There is a set for each other kind that occurs.</summary>
    public EdgeSet[] OtherEdges { get; init; } = [];

    public ResidualFrame Frame { get; init; }

    /// <summary>Whether the file gave any pose-to-pose edge an Ω. If not, all were read as the identity.</summary>
    public bool HasOwnWeights { get; init; }

    /// <summary>The file's sensor offsets, kept for saving. Priors carry their own copy.</summary>
    public SensorOffset[] SensorOffsets { get; init; } = [];

    /// <summary>The file's laser scans, by rising pose. They constrain nothing.</summary>
    public LaserScan[] Scans { get; init; } = [];

    /// <summary>The lines that saving may copy. Null for a graph that no file holds, or a very large one.</summary>
    public SourceText? Source { get; init; }

    /// <summary>2 or 3.</summary>
    public int Dimension => Space.Dimension;

    public PoseSpace Space => Vertices.Space;

    public int VertexCount => HasVertex.Length;

    public int PoseCount => PoseIds.Length;

    public int LandmarkCount => LandmarkIds.Length;

    public EdgeSet[] EdgeSets => [Relative, .. OtherEdges];

    public int EdgeCount => EdgeSets.Sum(edges => edges.Count);

    public int LoopCount => Relative.IsLoop.AsSpan().Count(true);

    public Key KeyOf(int vertex)
    {
        (int list, int index) = Vertices.Locate(vertex);
        return new Key(Vertices.Lists[list].Kind, IdsOf(list)[index]);
    }

    /// <summary>Gives the number of a variable's vertex, or −1 if the graph has no such variable.</summary>
    public int VertexOf(Key key)
    {
        for (int list = 0, first = 0; list < Vertices.Lists.Length; first += IdsOf(list++).Length)
        {
            if (Vertices.Lists[list].Kind == key.Kind)
            {
                int index = Array.BinarySearch(IdsOf(list), key.Id);
                return index < 0 ? -1 : first + index;
            }
        }
        return -1;
    }

    /// <exception cref="KeyNotFoundException">The graph has no such variable.</exception>
    public int RequireVertex(Key key) =>
        VertexOf(key) is >= 0 and int vertex ? vertex : throw new KeyNotFoundException($"The graph has no {key}.");

    /// <summary>Gives the ids of one of the lists of <see cref="Vertices"/>.</summary>
    public ulong[] IdsOf(int list) => list == 0 ? PoseIds : list == 1 ? LandmarkIds : OtherIds[list - 2];

    /// <summary>Gives the same graph with these vertices held as well.</summary>
    public Graph Holding(IEnumerable<int> vertices)
    {
        int[] held = [.. new SortedSet<int>([.. FixedPoses, .. FixedOthers, .. vertices])];
        return this with
        {
            FixedPoses = Array.FindAll(held, vertex => vertex < PoseCount),
            FixedOthers = Array.FindAll(held, vertex => vertex >= PoseCount),
        };
    }

    /// <summary>Gives the first line with an edge of a vertex, or 0.</summary>
    public int FirstLineOf(int vertex) => EdgeSets
        .SelectMany(edges => edges.Lines.Where((_, edge) => edges.Touches(edge, vertex)))
        .DefaultIfEmpty()
        .Min();

    /// <summary>The loop closures or else the odometry among the pose-to-pose edges, rising.</summary>
    public int[] EdgesOf(bool loops) =>
        [.. Enumerable.Range(0, Relative.Count).Where(edge => Relative.IsLoop[edge] == loops)];

    /// <summary>The same graph with only the marked ones of its pose-to-pose edges.</summary>
    public Graph Keeping(bool[] isKept) => isKept.AsSpan().Contains(false)
        ? this with { Relative = Relative.Subset([.. Enumerable.Range(0, isKept.Length).Where(edge => isKept[edge])]) }
        : this;
}
