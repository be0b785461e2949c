namespace PoseGraph.Online;

/// <summary>
/// Orders the top of a tree by least approximate fill, with chosen nodes last. Its input is elements, which are sets of
/// nodes that are all coupled, so a kept subtree costs no more than its separator. Ties go first in, first out: that
/// halves a chain again and again, and keeps the tree shallow.
/// </summary>
internal sealed class ConstrainedOrdering
{
    private const int Scores = 256;

    /// <summary>The queue's links begin with the head of a ring for each score, free and then last.</summary>
    private const int Heads = 2 * Scores;

    private Node[] nodes = [];
    private Element[] elements = [];
    private Link[] links = [.. Enumerable.Range(0, Heads).Select(head => new Link { Previous = head, Next = head })];
    private int[] members = [];
    private int[] memberships = [];
    private int nodeCount;
    private int elementCount;
    private int givenCount;
    private int memberCount;
    private int leastScore;

    /// <summary>The sets of nodes that are eliminated together are numbered in their order.</summary>
    public int GroupCount => elementCount - givenCount;

    public int GroupOf(int node) => nodes[node].Group;

    /// <summary>Gives the later nodes that a group is coupled to once the earlier ones are gone.</summary>
    public Span<int> SeparatorOf(int group) => MembersOf(givenCount + group);

    public void Begin(int count)
    {
        nodeCount = count;
        elementCount = 0;
        memberCount = 0;
        Scratch.Reserve(ref nodes, count);
        Scratch.Reserve(ref links, Heads + count);
        nodes.AsSpan(0, count).Fill(new Node { Group = -1 });
    }

    /// <summary>Gives room for the nodes of a further element, which the caller fills.</summary>
    public Span<int> AddElement(int length)
    {
        Scratch.Reserve(ref elements, elementCount + 1);
        Scratch.Reserve(ref members, memberCount + length);
        elements[elementCount] = new Element { Start = memberCount, Length = length };
        memberCount += length;
        return MembersOf(elementCount++);
    }

    public void PutLast(int node) => nodes[node].IsLast = true;

    public void Order()
    {
        givenCount = elementCount;
        int waiting = ListMemberships();
        while (waiting > 0)
        {
            while (links[leastScore].Next == leastScore)
            {
                leastScore++;
            }
            waiting -= Eliminate(links[leastScore].Next - Heads);
        }
        int group = GroupCount;
        foreach (ref Node node in nodes.AsSpan(0, nodeCount))
        {
            if (node.IsHub)
            {
                node.Group = group;
                if (GroupCount == group)
                {
                    AddElement(0);
                }
            }
        }
    }

    private Span<int> MembersOf(int element) => members.AsSpan(elements[element].Start, elements[element].Length);

    /// <summary>
    /// Queues every node but the hubs, which would be scanned at each pivot and belong in the root anyway.
    /// </summary>
    private int ListMemberships()
    {
        Scratch.Reserve(ref memberships, memberCount);
        foreach (int node in members.AsSpan(0, memberCount))
        {
            nodes[node].Length++;
        }
        int end = 0;
        foreach (ref Node node in nodes.AsSpan(0, nodeCount))
        {
            end += node.Length;
            node.Start = end;
        }
        for (int element = 0; element < givenCount; element++)
        {
            foreach (int node in MembersOf(element))
            {
                memberships[--nodes[node].Start] = element;
            }
        }
        int hubLength = Math.Max(64, (int)(10 * Math.Sqrt(nodeCount)));
        int queued = 0;
        for (int index = 0; index < nodeCount; index++)
        {
            ref Node node = ref nodes[index];
            node.IsHub = node.Length > hubLength;
            if (!node.IsHub)
            {
                int degree = 0;
                int largest = 0;
                foreach (int element in memberships.AsSpan(node.Start, node.Length))
                {
                    degree += elements[element].Length - 1;
                    largest = Math.Max(largest, elements[element].Length - 1);
                }
                Enqueue(index, Math.Min(degree, nodeCount - 1), largest);
                queued++;
            }
        }
        return queued;
    }

    /// <summary>
    /// Returns how many nodes go: the pivot, and those that are coupled to nothing beyond its element.
    /// </summary>
    private int Eliminate(int pivot)
    {
        int group = GroupCount;
        int round = group + 1;
        Dequeue(pivot);
        nodes[pivot].Group = group;
        int formed = Unite(pivot, round);
        Span<int> clique = MembersOf(formed);
        CountOutside(clique, round);
        int kept = 0;
        foreach (int index in clique)
        {
            ref Node node = ref nodes[index];
            if (!node.IsHub)
            {
                Dequeue(index);
                Prune(ref node, formed);
                if (node.Length == 1 && node.IsLast == nodes[pivot].IsLast)
                {
                    node.Group = group;
                    continue;
                }
            }
            clique[kept++] = index;
        }
        elements[formed].Length = kept;
        foreach (int index in clique[..kept])
        {
            if (!nodes[index].IsHub)
            {
                Enqueue(index, nodes[index].Outside + kept - 1, kept - 1);
            }
        }
        return 1 + clique.Length - kept;
    }

    /// <summary>Replaces the elements of the pivot by their union, and returns that.</summary>
    private int Unite(int pivot, int round)
    {
        Scratch.Reserve(ref members, memberCount + nodeCount);
        int end = memberCount;
        nodes[pivot].Round = round;
        foreach (int element in memberships.AsSpan(nodes[pivot].Start, nodes[pivot].Length))
        {
            elements[element].IsAbsorbed = true;
            foreach (int node in MembersOf(element))
            {
                if (nodes[node].Round != round)
                {
                    nodes[node].Round = round;
                    members[end++] = node;
                }
            }
        }
        AddElement(end - memberCount);
        return elementCount - 1;
    }

    private void CountOutside(ReadOnlySpan<int> clique, int round)
    {
        foreach (int index in clique)
        {
            ref Node node = ref nodes[index];
            foreach (int met in memberships.AsSpan(node.Start, node.IsHub ? 0 : node.Length))
            {
                ref Element element = ref elements[met];
                element.Outside = (element.Round == round ? element.Outside : element.Length) - 1;
                element.Round = round;
            }
        }
    }

    /// <summary>The node loses at least one element of the pivot, so there is room for the new one.</summary>
    private void Prune(ref Node node, int formed)
    {
        Span<int> own = memberships.AsSpan(node.Start, node.Length);
        int kept = 0;
        int outside = 0;
        foreach (int met in own)
        {
            ref Element element = ref elements[met];
            if (!element.IsAbsorbed && element.Outside > 0)
            {
                own[kept++] = met;
                outside += element.Outside;
            }
        }
        own[kept] = formed;
        node.Length = kept + 1;
        node.Outside = outside;
    }

    /// <summary>
    /// The score is the root of the fill. The end of a chain counts as its middle, or it would unravel.
    /// </summary>
    private void Enqueue(int node, int degree, int coupled)
    {
        int score = (int)MathF.Sqrt((float)(degree - coupled) * (degree + coupled));
        int head = Math.Clamp(score, 1, Scores - 1) + (nodes[node].IsLast ? Scores : 0);
        int previous = links[head].Previous;
        links[Heads + node] = new Link { Previous = previous, Next = head };
        links[previous].Next = Heads + node;
        links[head].Previous = Heads + node;
        leastScore = Math.Min(leastScore, head);
    }

    private void Dequeue(int node)
    {
        Link link = links[Heads + node];
        links[link.Previous].Next = link.Next;
        links[link.Next].Previous = link.Previous;
    }

    private struct Node
    {
        public int Start;
        public int Length;
        public int Round;

        /// <summary>A bound on its neighbours outside the newest element.</summary>
        public int Outside;
        public int Group;
        public bool IsLast;
        public bool IsHub;
    }

    private struct Element
    {
        public int Start;
        public int Length;
        public int Round;

        /// <summary>Its members that are not in the element of this round.</summary>
        public int Outside;
        public bool IsAbsorbed;
    }

    private struct Link
    {
        public int Previous;
        public int Next;
    }
}
