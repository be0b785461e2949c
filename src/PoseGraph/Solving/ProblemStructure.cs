using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Linear;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>
/// All that follows from a graph's edges and held poses but not from its weights. It never changes, so any number of
/// solves may share it, on any thread.
/// </summary>
internal sealed class ProblemStructure
{
    public const int MostSlices = 16;

    /// <summary>A slice should take some 50 µs: this many edges times the size of their residuals.</summary>
    private const int LeastSliceWork = 7000;

    /// <summary>Below this, starting a thread costs more than it saves.</summary>
    private const int LeastParallelEdges = 2000;

    private readonly string name;

    /// <summary>The free vertices are numbered in their order, so these come first.</summary>
    private readonly int freePoses;
    private readonly EdgePlaces[] places;

    /// <exception cref="InputException">The factor would not fit in memory.</exception>
    public ProblemStructure(Graph graph, int threads = 1)
    {
        name = graph.Name;
        Forest = new SpanningForest(graph);
        FloatingParts = FindFloatingParts(graph);
        Columns = NumberFreeVertices(graph, out int free);
        freePoses = graph.PoseCount - Columns.AsSpan(0, graph.PoseCount).Count(-1);
        threads = graph.EdgeCount < LeastParallelEdges ? 1 : threads;
        SymbolicFactor? symbolic = null;
        Point2[] rotations = [];
        State? odometry = null;
        Team.Run(
            threads,
            () => symbolic = Analyse(graph, free),
            () =>
            {
                rotations = graph.Relative.Kind.RotationsOf(graph.Relative);
                odometry = new State(OdometryChain.Of(graph, Forest));
            });
        MeasuredRotations = rotations;
        Odometry = odometry!;
        int[] sizes = SizesOfNodes(graph, free);
        foreach (ref int column in Columns.AsSpan())
        {
            column = column < 0 ? column : symbolic!.ColumnOf[column];
        }

        int slices = Math.Clamp(graph.EdgeCount / (LeastSliceWork / graph.Relative.ResidualSize) & -2, 1, MostSlices);
        SliceWidth = free / slices + 1;
        SliceCount = Math.Max(1, (free + SliceWidth - 1) / SliceWidth);
        places = new EdgePlaces[graph.EdgeSets.Length + 1];
        places[^1] = new EdgePlaces(Columns, SliceWidth);
        BlockLayout? layout = null;
        Team.Run(
            threads,
            () =>
            {
                for (int set = 0; set < graph.EdgeSets.Length; set++)
                {
                    places[set] = new EdgePlaces(graph.EdgeSets[set], Columns, symbolic!, SliceWidth);
                }
            },
            () => layout = Guarded(() => new BlockLayout(symbolic!, node => sizes[node])));
        Layout = layout!;
    }

    public SpanningForest Forest { get; }

    /// <summary>
    /// The parts that have no held pose, but something else that may place them. Any other has its first pose held.
    /// </summary>
    public int[] FloatingParts { get; }

    /// <summary>The block column of each vertex. It is negative for a held one.</summary>
    public int[] Columns { get; }

    public BlockLayout Layout { get; }

    /// <summary>See <see cref="EdgePlaces"/>. The slices depend on the graph alone.</summary>
    public int SliceWidth { get; }

    public int SliceCount { get; }

    /// <summary>They are those of the pose-to-pose edges.</summary>
    public Point2[] MeasuredRotations { get; }

    /// <summary>The chained odometry, which nobody may change.</summary>
    public State Odometry { get; }

    /// <exception cref="InputException">The factor would not fit in memory.</exception>
    public SparseCholesky NewFactor(int? threads) => Guarded(() => new SparseCholesky(Layout, Team.Size(threads)));

    /// <summary>For a set of the graph. Sets of priors may be added after those.</summary>
    public EdgePlaces PlacesOf(int set) => places[Math.Min(set, places.Length - 1)];

    /// <summary>The block columns that a slice fills.</summary>
    public (int First, int End) ColumnsOf(int slice) =>
        (slice * SliceWidth, Math.Min((slice + 1) * SliceWidth, Layout.Symbolic.Count));

    /// <summary>Cuts the poses into as many even shares as there are slices, and gives one.</summary>
    public Range PosesOf(int share)
    {
        long poses = Odometry.Poses.Count;
        return (int)(poses * share / SliceCount)..(int)(poses * (share + 1) / SliceCount);
    }

    /// <summary>Whether a block column belongs to a pose.</summary>
    public bool IsPose(int column) => Layout.Symbolic.Order[column] < freePoses;

    public bool IsHeld(int vertex) => Columns[vertex] < 0;

    /// <summary>Where a free vertex begins in a gradient or a step.</summary>
    public int OffsetOf(int vertex) => Layout.Offsets[Columns[vertex]];

    private int[] FindFloatingParts(Graph graph)
    {
        var floats = new bool[Forest.PartCount];
        foreach (EdgeSet edges in graph.OtherEdges)
        {
            foreach (int vertex in edges.Kind.IsRelative ? [] : edges.From)
            {
                floats[Forest.PartOf[vertex]] = true;
            }
        }
        foreach (int vertex in graph.FixedOthers)
        {
            floats[Forest.PartOf[vertex]] |= graph.Vertices.KindOf(vertex).MovesWithMap;
        }
        foreach (int pose in graph.FixedPoses)
        {
            floats[Forest.PartOf[pose]] = false;
        }
        return [.. Enumerable.Range(0, floats.Length).Where(
            part => floats[part] && Forest.RootOf(part) < graph.PoseCount)];
    }

    private int[] NumberFreeVertices(Graph graph, out int free)
    {
        var numbers = new int[graph.VertexCount];
        for (int part = 0; part < Forest.PartCount; part++)
        {
            numbers[Forest.RootOf(part)] = -1;
        }
        Array.ForEach(FloatingParts, part => numbers[Forest.RootOf(part)] = 0);

        // Only a pose can stand for the frame of its part. Any other root is held only if no edge touches it.
        foreach (EdgeSet edges in graph.VertexCount > graph.PoseCount ? graph.OtherEdges : [])
        {
            foreach (int vertex in edges.Ends.SelectMany(end => end).Where(vertex => vertex >= graph.PoseCount))
            {
                numbers[vertex] = 0;
            }
        }
        Array.ForEach([.. graph.FixedPoses, .. graph.FixedOthers], vertex => numbers[vertex] = -1);
        free = 0;
        for (int vertex = 0; vertex < numbers.Length; vertex++)
        {
            numbers[vertex] = numbers[vertex] < 0 ? -1 : free++;
        }
        return numbers;
    }

    private TResult Guarded<TResult>(Func<TResult> make)
    {
        try
        {
            return make();
        }
        catch (FactorTooLargeException large)
        {
            throw large.For(name);
        }
    }

    private SymbolicFactor Analyse(Graph graph, int free) =>
        Guarded(() => SymbolicFactor.Analyse(PatternOf(graph, free), graph.Space.TangentSize));

    private int[] SizesOfNodes(Graph graph, int free)
    {
        var sizes = new int[free];
        int first = 0;
        foreach (VariableList list in graph.Vertices.Lists)
        {
            foreach (int node in Columns.AsSpan(first, list.Count))
            {
                if (node >= 0)
                {
                    sizes[node] = list.Kind.TangentSize;
                }
            }
            first += list.Count;
        }
        return sizes;
    }

    /// <summary>An edge couples every pair of its ends.</summary>
    private BlockPattern PatternOf(Graph graph, int free)
    {
        int count = graph.EdgeSets.Sum(edges => edges.Count * (edges.Ends.Length * (edges.Ends.Length - 1) / 2));
        int[] first = new int[count], second = new int[count];
        int pair = 0;
        foreach (EdgeSet edges in graph.EdgeSets)
        {
            for (int later = 1; later < edges.Ends.Length; later++)
            {
                foreach (int[] earlier in edges.Ends.AsSpan(0, later))
                {
                    for (int edge = 0; edge < earlier.Length; edge++, pair++)
                    {
                        first[pair] = Columns[earlier[edge]];
                        second[pair] = Columns[edges.Ends[later][edge]];
                    }
                }
            }
        }
        return BlockPattern.FromPairs(free, first, second);
    }
}
