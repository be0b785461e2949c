using System.Runtime.CompilerServices;

namespace PoseGraph.Linear.Ordering;

/// <summary>
/// Greedy elimination on the quotient graph, with the approximate degrees of Amestoy, Davis and Duff (1996), scored by
/// the mean fill that they imply (Rothberg and Eisenstat, 1998). An eliminated node becomes an element: the clique of
/// the variables that it touched. Variables with the same neighbours merge, and are eliminated together.
/// </summary>
internal sealed class MinimumDegree
{
    private const int None = -1;
    private const int HashBuckets = 1024;

    private readonly Node[] nodes;
    private readonly ScoreQueue queue;
    private readonly int[] order;
    private readonly int[] hashHeads = new int[HashBuckets];
    private int[] lists;
    private int listsEnd;
    private int ordered;
    private int round;
    private int comparison;

    private MinimumDegree(BlockPattern pattern)
    {
        nodes = new Node[pattern.Count];
        order = new int[pattern.Count];
        queue = new ScoreQueue(pattern.Count, pattern.Count);
        listsEnd = pattern.LinkEnds;
        lists = GC.AllocateUninitializedArray<int>(2 * listsEnd + 2 * pattern.Count);
        Array.Copy(pattern.Neighbours, lists, listsEnd);
        Array.Fill(hashHeads, None);

        // A hub, such as a landmark seen from everywhere, would be rescanned at every step. It goes last anyway.
        int hubDegree = Math.Max(64, (int)(10 * Math.Sqrt(pattern.Count)));
        for (int node = 0, hubs = 0; node < nodes.Length; node++)
        {
            int degree = pattern[node].Length;
            nodes[node] = new Node { Start = pattern.Starts[node], Length = degree, Degree = degree, Ring = node };
            if (degree > hubDegree)
            {
                order[^++hubs] = node;
            }
            else
            {
                nodes[node].Weight = 1;
            }
        }
    }

    /// <summary>The nodes in elimination order.</summary>
    public static int[] Order(BlockPattern pattern) => new MinimumDegree(pattern).Eliminate();

    private int[] Eliminate()
    {
        for (int node = nodes.Length - 1; node >= 0; node--)
        {
            if (nodes[node].Weight > 0)
            {
                queue.Add(node, Score(nodes[node], clique: 0));
            }
        }

        while (queue.Count > 0)
        {
            int pivot = queue.TakeLeast();
            round++;
            Emit(pivot);
            Span<int> clique = FormElement(pivot);
            MeasureOverlaps(clique);
            foreach (int variable in clique)
            {
                Prune(variable, pivot);
            }

            MergeTwins(clique);
            Requeue(pivot, clique);
        }

        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> ListOf(in Node node) => lists.AsSpan(node.Start, node.Length);

    private void Emit(int variable)
    {
        int member = variable;
        do
        {
            order[ordered++] = member;
            member = nodes[member].Ring;
        }
        while (member != variable);
        nodes[variable].Weight = 0;
    }

    /// <summary>Gathers the pivot's neighbours into a new list, absorbing the elements that it belonged to.</summary>
    private Span<int> FormElement(int pivot)
    {
        if (listsEnd + nodes.Length - ordered > lists.Length)
        {
            Array.Resize(ref lists, 2 * lists.Length);
        }

        ref Node node = ref nodes[pivot];
        int start = listsEnd;
        Span<int> adjacent = ListOf(node);
        foreach (int element in adjacent[..node.Elements])
        {
            Gather(ListOf(nodes[element]));
            nodes[element].Length = 0;
        }

        Gather(adjacent[node.Elements..]);
        (node.Start, node.Length) = (start, listsEnd - start);
        return ListOf(node);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(ReadOnlySpan<int> variables)
    {
        foreach (int variable in variables)
        {
            ref Node node = ref nodes[variable];
            if (node.Weight > 0 && node.Round != round)
            {
                node.Round = round;
                lists[listsEnd++] = variable;
                queue.Remove(variable);
            }
        }
    }

    /// <summary>Finds, for every element that meets the clique, the weight that lies outside it.</summary>
    private void MeasureOverlaps(ReadOnlySpan<int> clique)
    {
        foreach (int variable in clique)
        {
            ref Node node = ref nodes[variable];
            foreach (int index in lists.AsSpan(node.Start, node.Elements))
            {
                ref Node element = ref nodes[index];
                element.Outside = (element.Round == round ? element.Outside : element.Degree) - node.Weight;
                element.Round = round;
            }
        }
    }

    /// <summary>
    /// Drops what the new element covers from a variable's list, and bounds its degree outside the clique.
    /// </summary>
    private void Prune(int variable, int pivot)
    {
        ref Node node = ref nodes[variable];
        Span<int> list = ListOf(node);
        int kept = 0, outside = 0, hash = 0;
        foreach (int element in list[..node.Elements])
        {
            ref Node other = ref nodes[element];
            if (other.Length > 0 && other.Outside > 0)
            {
                (list[kept++], outside, hash) = (element, outside + other.Outside, hash + element);
            }
        }

        int elements = kept;
        foreach (int neighbour in list[node.Elements..])
        {
            ref Node other = ref nodes[neighbour];
            if (other.Weight > 0 && other.Round != round)
            {
                (list[kept++], outside, hash) = (neighbour, outside + other.Weight, hash + neighbour);
            }
        }

        if (kept == 0)
        {
            Emit(variable);
            return;
        }

        // There is room: the list has lost either the pivot or an element that the pivot absorbed.
        list[kept] = list[elements];
        list[elements] = pivot;
        (node.Elements, node.Length, node.Degree) = (elements + 1, kept + 1, Math.Min(node.Degree, outside));
        node.Hash = hash;
        node.NextInBucket = hashHeads[hash & (HashBuckets - 1)];
        hashHeads[hash & (HashBuckets - 1)] = variable;
    }

    private void MergeTwins(ReadOnlySpan<int> clique)
    {
        foreach (int variable in clique)
        {
            ref int head = ref hashHeads[nodes[variable].Hash & (HashBuckets - 1)];
            for (int first = head; first != None; first = nodes[first].NextInBucket)
            {
                for (int second = nodes[first].NextInBucket; second != None; second = nodes[second].NextInBucket)
                {
                    if (AreTwins(first, second))
                    {
                        ref Node kept = ref nodes[first], merged = ref nodes[second];
                        (kept.Weight, merged.Weight) = (kept.Weight + merged.Weight, 0);
                        (kept.Ring, merged.Ring) = (merged.Ring, kept.Ring);
                    }
                }
            }

            head = None;
        }
    }

    private bool AreTwins(int first, int second)
    {
        ref Node one = ref nodes[first], other = ref nodes[second];
        if (one.Hash != other.Hash || one.Length != other.Length || one.Weight == 0 || other.Weight == 0)
        {
            return false;
        }

        comparison++;
        foreach (int entry in ListOf(one))
        {
            nodes[entry].Comparison = comparison;
        }

        foreach (int entry in ListOf(other))
        {
            if (nodes[entry].Comparison != comparison)
            {
                return false;
            }
        }

        return true;
    }

    private void Requeue(int pivot, Span<int> clique)
    {
        int kept = 0, weight = 0;
        foreach (int variable in clique)
        {
            weight += nodes[variable].Weight;
            clique[kept] = variable;
            kept += Math.Sign(nodes[variable].Weight);
        }

        foreach (int variable in clique[..kept])
        {
            ref Node node = ref nodes[variable];
            node.Degree = Math.Min(node.Degree + weight, nodes.Length - ordered) - node.Weight;
            queue.Add(variable, Score(node, weight - node.Weight));
        }

        (nodes[pivot].Length, nodes[pivot].Degree) = (kept, weight);
        listsEnd = nodes[pivot].Start + kept;
    }

    /// <summary>
    /// The root of the fill for each node eliminated; pairs within the newest clique are linked already.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Score(in Node node, int clique) =>
        (int)(2 * MathF.Sqrt((float)(node.Degree - clique) * Math.Max(0, node.Degree + clique - 1) / node.Weight));

    private struct Node
    {
        /// <summary>A variable lists its elements and then its neighbours; an element, its variables.</summary>
        public int Start;

        /// <summary>0 for an absorbed element.</summary>
        public int Length;
        public int Elements;

        /// <summary>The nodes that a variable stands for; 0 once it is merged or eliminated.</summary>
        public int Weight;

        /// <summary>A bound on the weight of a variable's neighbours; the weight of an element's variables.</summary>
        public int Degree;

        /// <summary>The last round in which a variable was in the clique, or an element met it.</summary>
        public int Round;
        public int Outside;

        /// <summary>The next in the circle of nodes merged with this one.</summary>
        public int Ring;
        public int Hash;
        public int NextInBucket;
        public int Comparison;
    }
}
