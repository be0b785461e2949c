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
    private const int LeastSliceWork = 4000;

    /// <summary>Below this, starting a thread costs more than it saves.</summary>
    private const int LeastParallelEdges = 2000;

    private readonly EdgePlaces[] places;

    /// <exception cref="InputException">The factor would not fit in memory.</exception>
    public ProblemStructure(Graph graph, int threads = 1)
    {
        Forest = new SpanningForest(graph);
        FloatingParts = FindFloatingParts(graph);
        Columns = NumberFreeVertices(graph, out int free, out int freePoses);
        (BlockLayout? layout, Point2[] turns, State? odometry) = (null, [], null);
        Team.Run(
            graph.EdgeCount < LeastParallelEdges ? 1 : threads,
            () => layout = LayOut(graph, free, freePoses),
            () =>
            {
                turns = FactorBatch.RotationsOf(graph.Relative);
                odometry = new State(OdometryChain.Of(graph, Forest));
            });
        (Layout, MeasuredRotations, Odometry) = (layout!, turns, odometry!);
        foreach (ref int column in Columns.AsSpan())
        {
            column = column < 0 ? column : Layout.Symbolic.ColumnOf[column];
        }

        int slices = Math.Clamp(graph.EdgeCount / (LeastSliceWork / graph.Relative.ResidualSize) & -2, 1, MostSlices);
        SliceWidth = free / slices + 1;
        SliceCount = Math.Max(1, (free + SliceWidth - 1) / SliceWidth);
        places =
        [
            .. Array.ConvertAll(
                graph.EdgeSets, edges => new EdgePlaces(edges, Columns, graph.PoseCount, Layout.Symbolic, SliceWidth)),
            new EdgePlaces(Columns, SliceWidth),
        ];
    }

    public SpanningForest Forest { get; }

    /// <summary>
    /// The parts that priors or fixed landmarks place, with no pose held. The root of any other is held.
    /// </summary>
    public int[] FloatingParts { get; }

    /// <summary>The block column of each pose and then each landmark; negative for a held one.</summary>
    public int[] Columns { get; }

    public BlockLayout Layout { get; }

    /// <summary>See <see cref="EdgePlaces"/>. The slices depend on the graph alone.</summary>
    public int SliceWidth { get; }

    public int SliceCount { get; }

    /// <summary>Of the pose-to-pose edges.</summary>
    public Point2[] MeasuredRotations { get; }

    /// <summary>The chained odometry, which nobody may change.</summary>
    public State Odometry { get; }

    /// <summary>For a set of the graph. Sets of priors may be added after those.</summary>
    public EdgePlaces PlacesOf(int set) => places[Math.Min(set, places.Length - 1)];

    /// <summary>The block columns that a slice fills.</summary>
    public (int First, int End) ColumnsOf(int slice) =>
        (slice * SliceWidth, Math.Min((slice + 1) * SliceWidth, Layout.Symbolic.Count));

    public bool IsHeld(int vertex) => Columns[vertex] < 0;

    /// <summary>Where a free vertex begins in a gradient or a step.</summary>
    public int OffsetOf(int vertex) => Layout.Offsets[Columns[vertex]];

    private int[] FindFloatingParts(Graph graph)
    {
        var floats = new bool[Forest.PartCount];
        foreach (EdgeSet edges in graph.OtherEdges)
        {
            foreach (int pose in edges.IsPrior ? edges.From : [])
            {
                floats[Forest.PartOf[pose]] = true;
            }
        }

        foreach (int landmark in graph.FixedLandmarks)
        {
            int part = Forest.PartOf[graph.PoseCount + landmark];
            floats[part] = Forest.RootOf(part) < graph.PoseCount;
        }

        foreach (int pose in graph.FixedPoses)
        {
            floats[Forest.PartOf[pose]] = false;
        }

        return [.. Enumerable.Range(0, floats.Length).Where(part => floats[part])];
    }

    private int[] NumberFreeVertices(Graph graph, out int free, out int freePoses)
    {
        var numbers = new int[Forest.Links.Length];
        for (int part = 0; part < Forest.PartCount; part++)
        {
            numbers[Forest.RootOf(part)] = -1;
        }

        Array.ForEach(FloatingParts, part => numbers[Forest.RootOf(part)] = 0);
        Array.ForEach(graph.FixedPoses, pose => numbers[pose] = -1);
        Array.ForEach(graph.FixedLandmarks, landmark => numbers[graph.PoseCount + landmark] = -1);
        (free, freePoses) = (0, 0);
        for (int vertex = 0; vertex < numbers.Length; vertex++)
        {
            numbers[vertex] = numbers[vertex] < 0 ? -1 : free++;
            freePoses = vertex < graph.PoseCount ? free : freePoses;
        }

        return numbers;
    }

    private BlockLayout LayOut(Graph graph, int free, int freePoses)
    {
        int poseSize = graph.Relative.ResidualSize;
        try
        {
            var symbolic = SymbolicFactor.Analyse(PatternOf(graph, free), poseSize);
            return new BlockLayout(symbolic, node => node < freePoses ? poseSize : 2);
        }
        catch (FactorTooLargeException large)
        {
            throw large.For(graph.Name);
        }
    }

    private BlockPattern PatternOf(Graph graph, int free)
    {
        int[] first = new int[graph.EdgeCount], second = new int[graph.EdgeCount];
        int pairs = 0;
        foreach (EdgeSet edges in graph.EdgeSets)
        {
            for (int edge = 0, firstTo = edges.FirstTo(graph.PoseCount); edge < edges.Count; edge++, pairs++)
            {
                (first[pairs], second[pairs]) = (Columns[edges.From[edge]], Columns[firstTo + edges.To[edge]]);
            }
        }

        return BlockPattern.FromPairs(free, first, second);
    }
}
