using PoseGraph.Geometry;
using PoseGraph.Mapping.Tracking;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Mapping.Loops;

/// <summary>
/// Turns a track into a solved graph of its keyframes. Loops between places give the map its shape, and then loops
/// between keyframes make it sharp.
/// </summary>
/// <param name="track">The tracking.</param>
/// <param name="threads">Null for all.</param>
internal sealed class LoopClosing(Track track, int? threads)
{
    /// <summary>The cost that a true loop passes once in a million, by χ² with three degrees of freedom.</summary>
    private const double Gate = 30.7;

    private readonly Places places = new(track);
    private readonly Workshop workshop = new(track.Cell, threads);
    private readonly SolverOptions solving = new() { Threads = threads };

    /// <summary>The loops between keyframes that were found but judged false.</summary>
    public List<Loop> Rejected { get; } = [];

    /// <summary>The graph, with its optimum as its vertices.</summary>
    public Graph Run(Action<MapProgress> observer)
    {
        Loop[] found =
            new LoopSearch(places, workshop).Run(done => observer(new("seeking loops", done, places.Count)));
        observer(new MapProgress("selecting loops", 0, 0));
        List<Loop> selected = Select(found);
        Rejected.AddRange(found.Except(selected).Select(BetweenKeyframes));
        Loop[] coarse = [.. selected.Select(BetweenKeyframes)];
        Graph rough = Solve(Array.ConvertAll(track.Keyframes, keyframe => keyframe.Pose), coarse, isNear: false);

        observer(new MapProgress("joining the visits", 0, 0));
        Loop[] fine = new Stitching(track, PosesOf(rough)).Run(workshop);
        Pose2[] poses = PosesOf(Solve(PosesOf(rough), [.. coarse, .. fine], isNear: true));

        // These loops were matched close to a good estimate, so none is far out, and their own costs can judge them.
        ILookup<bool, Loop> byFit = fine.ToLookup(loop =>
            loop.Seen.SquaredDistanceTo(new(poses[loop.From].Between(poses[loop.To]), default)) <= Gate);
        Rejected.AddRange(byFit[false]);
        return Solve(poses, [.. coarse, .. byFit[true]], isNear: true);
    }

    private static Pose2[] PosesOf(Graph graph) => graph.Vertices.Poses.Planar.ToArray();

    /// <summary>Gathers the loops that join the same two stretches of the path.</summary>
    private static List<List<Loop>> Runs(IEnumerable<Loop> loops)
    {
        List<List<Loop>> runs = [];
        foreach (Loop loop in loops.OrderBy(loop => loop.To))
        {
            List<Loop>? run = runs.FindLast(other =>
                Math.Max(loop.To - other[^1].To, Math.Abs(loop.From - other[^1].From)) <= LoopSearch.Patience);
            if (run is null)
            {
                runs.Add([loop]);
            }
            else
            {
                run.Add(loop);
            }
        }

        return runs;
    }

    private Loop BetweenKeyframes(Loop loop) =>
        loop with { From = places.AnchorOf(loop.From), To = places.AnchorOf(loop.To) };

    /// <summary>
    /// The selection learns the noise from short cycles. Ours share their scans and so close too well, which can make
    /// it refuse a long loop. A refused run of loops is therefore taken back if it fits under the stated Ω.
    /// </summary>
    private List<Loop> Select(Loop[] found)
    {
        if (found.Length == 0)
        {
            return [];
        }

        Pose2[] anchors = [.. Enumerable.Range(0, places.Count).Select(places.TrackedPoseOf)];
        bool[] isKept = LoopSelection.Of(GraphOf(found), solving).IsKept[^found.Length..];
        List<Loop> kept = [.. found.Where((_, loop) => isKept[loop])];
        double cost = Optimizer.Solve(GraphOf(kept), solving).Cost;
        foreach (List<Loop> run in Runs(found.Except(kept)).Where(run => run[0].To != run[^1].To))
        {
            double costWith = Optimizer.Solve(GraphOf([.. kept, .. run]), solving).Cost;
            if (costWith - cost <= Gate + 3 * run.Count)
            {
                kept.AddRange(run);
                cost = costWith;
            }
        }

        return kept;

        Graph GraphOf(IEnumerable<Loop> loops) => LoopGraph.Of(anchors, places.StepTo, loops);
    }

    /// <summary>Without loops the optimum is the chain of steps, which the poses are already.</summary>
    private Graph Solve(Pose2[] poses, Loop[] loops, bool isNear)
    {
        Graph graph = LoopGraph.Of(poses, keyframe => track.Keyframes[keyframe].Step, loops);
        SolverOptions options = solving with { Start = isNear ? graph.Vertices : null };
        return loops.Length == 0 ? graph : graph with { Vertices = Optimizer.Solve(graph, options).Estimate };
    }
}
