using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Merging;

/// <summary>Several runs and the links between them, as one graph. The links are its last loop closures.</summary>
internal sealed class MergedGraph
{
    private readonly GraphBuilder builder;

    /// <param name="runs">At least two. The first gives the frame, unless priors tie some run to the world.</param>
    /// <param name="links">Between their poses.</param>
    /// <param name="linksName">What messages call the file of links.</param>
    /// <param name="diagnostics">Hears of anything that is left out.</param>
    public MergedGraph(MergedRun[] runs, RunLink[] links, string linksName, Diagnostics diagnostics)
    {
        Runs = runs;
        Links = links;
        builder = new GraphBuilder("merged", runs[0].Graph.Dimension);

        // A held vertex or a lone prior only places a run in its own frame. Several priors measure the world's.
        bool isInWorld = Array.Exists(runs, run => PriorCount(run.Graph) > 1);
        foreach (MergedRun run in runs)
        {
            bool keepsFrame = isInWorld ? PriorCount(run.Graph) > 1 : ReferenceEquals(run, runs[0]);
            Add(run, keepsFrame);
            if (!keepsFrame && PriorCount(run.Graph) + run.Graph.FixedPoses.Length + run.Graph.FixedOthers.Length > 0)
            {
                diagnostics.Hint($"what held {run.Graph.Name} in its own frame was dropped, for the links to place it");
            }
        }

        double[] usual = UsualInformation();
        foreach (RunLink link in links)
        {
            ulong[] ids = link.From != link.To
                ? [MergedId(link.From), MergedId(link.To)]
                : throw new InputException(linksName, link.Line, "this links a pose to itself", "correct or delete it");
            builder.AddEdge(
                builder.Space.Relative, ids, link.Motion, link.Information ?? usual, isLoop: true, link.Line);
        }

        Graph built = builder.Build();
        Graph = built with
        {
            Frame = Array.TrueForAll(runs, run => run.Graph.Frame == ResidualFrame.World)
                ? ResidualFrame.World
                : ResidualFrame.Local,
            HasOwnWeights = runs.Any(run => run.Graph.HasOwnWeights) || links.Any(link => link.Information is not null),
            Scans = [.. runs.SelectMany(run => ScansOf(run, built)).OrderBy(scan => scan.Pose)],
        };
    }

    public MergedRun[] Runs { get; }

    public RunLink[] Links { get; }

    public Graph Graph { get; }

    /// <summary>The index of the first link among the pose-to-pose edges.</summary>
    public int FirstLink => Graph.Relative.Count - Links.Length;

    /// <summary>The index of a run's pose in the merged graph.</summary>
    public int PoseOf(RunPose pose) => Array.BinarySearch(Graph.PoseIds, MergedId(pose));

    /// <summary>The indices of all poses of a run, which stand together.</summary>
    public Range PosesOf(int run)
    {
        int first = PoseOf(new RunPose(run, Runs[run].Graph.PoseIds[0]));
        return first..(first + Runs[run].Graph.PoseCount);
    }

    private static int PriorCount(Graph graph) =>
        graph.OtherEdges.Where(edges => edges.IsPrior).Sum(edges => edges.Count);

    private static IEnumerable<LaserScan> ScansOf(MergedRun run, Graph merged)
    {
        int first = Array.BinarySearch(merged.PoseIds, run.MergedId(run.Graph.PoseIds[0]));
        return run.Graph.Scans.Where(scan => scan.Pose >= 0).Select(scan => scan with { Pose = first + scan.Pose });
    }

    private ulong MergedId(RunPose pose) => Runs[pose.Run].MergedId(pose.Id);

    private void Add(MergedRun run, bool keepsFrame)
    {
        Graph graph = run.Graph;
        Estimate stored = StoredEstimate.Of(graph);
        for (int vertex = 0; vertex < graph.VertexCount; vertex++)
        {
            builder.AddVertex(KeyOf(vertex), stored.ValueOf(vertex));
        }

        foreach (int held in keepsFrame ? graph.FixedPoses.Concat(graph.FixedOthers) : [])
        {
            builder.Fix(KeyOf(held));
        }

        foreach (EdgeSet edges in graph.EdgeSets.Where(edges => keepsFrame || !edges.IsPrior))
        {
            for (int edge = 0; edge < edges.Count; edge++)
            {
                ulong[] ids = Array.ConvertAll(edges.Ends, end => KeyOf(end[edge]).Id);
                bool? isLoop = edges.IsLoop.Length > 0 ? edges.IsLoop[edge] : null;
                int added = builder.AddEdge(
                    edges.Kind, ids, edges.MeasurementOf(edge), edges.InformationOf(edge), isLoop, edges.Lines[edge]);
                builder.ColumnsOf(edges.Kind).SetLoss(added, edges.Losses?[edge] ?? default);
                builder.ColumnsOf(edges.Kind).SetOffset(added, edges.OffsetOf(edge));
            }
        }

        Key KeyOf(int vertex) => new(graph.KeyOf(vertex).Kind, run.MergedId(graph.KeyOf(vertex).Id));
    }

    /// <summary>Links are found as loops are, so they take the median loop's Ω, or else a step's.</summary>
    private double[] UsualInformation()
    {
        bool hasLoops = Array.Exists(Runs, run => run.Graph.LoopCount > 0);
        (EdgeSet Edges, int Edge)[] rising =
        [
            .. Runs.SelectMany(run => run.Graph.EdgesOf(hasLoops).Select(edge => (run.Graph.Relative, edge)))
                .Where(each => each.Relative.IsRegular(each.edge))
                .OrderBy(each => each.Relative.WeightOf(each.edge, 0)),
        ];
        return rising is []
            ? UpperTriangle.FromDiagonal(builder.Space.Diagonal(1, 1))
            : rising[rising.Length / 2].Edges.InformationOf(rising[rising.Length / 2].Edge).ToArray();
    }
}
