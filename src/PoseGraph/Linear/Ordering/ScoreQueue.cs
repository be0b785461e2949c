using System.Runtime.CompilerServices;

namespace PoseGraph.Linear.Ordering;

/// <summary>
/// Nodes in buckets by a small whole score, with constant-time changes. Ties come out last in, first out.
/// </summary>
internal sealed class ScoreQueue
{
    private const int None = -1;
    private readonly int[] heads;
    private readonly Link[] links;
    private int least;

    public ScoreQueue(int nodeCount, int highestScore)
    {
        heads = new int[highestScore + 1];
        links = new Link[nodeCount];
        Array.Fill(heads, None);
        Array.Fill(links, new Link { Score = None });
    }

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int node, int score)
    {
        score = Math.Min(score, heads.Length - 1);
        int next = heads[score];
        links[node] = new Link { Previous = None, Next = next, Score = score };
        if (next != None)
        {
            links[next].Previous = node;
        }

        heads[score] = node;
        least = Math.Min(least, score);
        Count++;
    }

    /// <summary>Does nothing for a node that is not queued.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int node)
    {
        ref Link link = ref links[node];
        if (link.Score == None)
        {
            return;
        }

        if (link.Next != None)
        {
            links[link.Next].Previous = link.Previous;
        }

        (link.Previous == None ? ref heads[link.Score] : ref links[link.Previous].Next) = link.Next;
        link.Score = None;
        Count--;
    }

    public int TakeLeast()
    {
        while (heads[least] == None)
        {
            least++;
        }

        int node = heads[least];
        Remove(node);
        return node;
    }

    private struct Link
    {
        public int Previous;
        public int Next;
        public int Score;
    }
}
