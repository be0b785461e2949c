using PoseGraph.Model;

namespace PoseGraph.Online;

/// <summary>
/// Feeds a whole graph to a smoother as it was driven: by rising pose id, each edge with its latest pose.
/// </summary>
internal sealed class Replay
{
    private readonly Graph graph;
    private readonly Smoother smoother;
    private readonly List<(EdgeSet Set, int Edge)>?[] steps;
    private readonly bool[] isKnown;

    public Replay(Graph graph, Smoother smoother)
    {
        this.graph = graph;
        this.smoother = smoother;
        steps = new List<(EdgeSet, int)>?[Math.Max(1, graph.PoseCount)];
        isKnown = new bool[graph.VertexCount];
        foreach (EdgeSet set in graph.EdgeSets)
        {
            for (int edge = 0; edge < set.Count; edge++)
            {
                int step = 0;
                foreach (int[] end in set.Ends)
                {
                    step = end[edge] < graph.PoseCount ? Math.Max(step, end[edge]) : step;
                }
                steps[step] ??= [];
                steps[step]!.Add((set, edge));
            }
        }
    }

    public void FeedAll()
    {
        for (int pose = 0; pose < steps.Length; pose++)
        {
            Feed(pose);
        }
    }

    /// <summary>Adds a pose and its edges, and returns its key. The caller updates.</summary>
    public Key Feed(int pose)
    {
        Introduce(pose);
        foreach ((EdgeSet set, int edge) in steps[pose] ?? [])
        {
            foreach (int[] end in set.Ends)
            {
                Introduce(end[edge]);
            }
            smoother.Add(GivenEdge.Of(graph, set, edge));
        }
        steps[pose] = null;
        return graph.KeyOf(pose);
    }

    private void Introduce(int vertex)
    {
        if (isKnown[vertex])
        {
            return;
        }
        isKnown[vertex] = true;
        Key key = graph.KeyOf(vertex);
        smoother.Declare(key);
        if (graph.HasVertex[vertex])
        {
            smoother.SetStart(key, graph.Vertices.ValueOf(vertex).ToArray());
        }
        if (Array.BinarySearch(vertex < graph.PoseCount ? graph.FixedPoses : graph.FixedOthers, vertex) >= 0)
        {
            smoother.Hold(key);
        }
    }
}
