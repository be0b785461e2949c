namespace PoseGraph.Model;

/// <summary>
/// A tree through each connected part, made of odometry where possible, then of loop closures, then of sightings, and
/// then of any other edge.
/// </summary>
internal sealed class SpanningForest
{
    public const int NoParent = -1;

    private readonly List<Range> parts = [];

    public SpanningForest(Graph graph)
    {
        Links = new Link[graph.VertexCount];
        PartOf = new int[Links.Length];
        Array.Fill(PartOf, -1);
        var branches = new Branches(graph);
        NeedsStart = branches.NeedsStart || graph.PoseCount == 0;
        int reached = 0;
        foreach (int pose in graph.FixedPoses)
        {
            reached = Grow(pose, branches, reached);
        }

        for (int vertex = 0; reached < Links.Length; vertex++)
        {
            reached = Grow(vertex, branches, reached);
        }
    }

    /// <summary>
    /// A link for each vertex, part by part and breadth first, so a parent comes before its children.
    /// </summary>
    public Link[] Links { get; }

    public int[] PartOf { get; }

    /// <summary>
    /// Whether the search must begin at given values, as some pose is reached by no edge that places it.
    /// </summary>
    public bool NeedsStart { get; }

    public int PartCount => parts.Count;

    /// <summary>The first is the root: the part's first fixed pose, or else its lowest vertex.</summary>
    public ReadOnlySpan<Link> LinksOf(int part) => Links.AsSpan(parts[part]);

    public int RootOf(int part) => LinksOf(part)[0].Vertex;

    private int Grow(int root, Branches branches, int start)
    {
        if (PartOf[root] >= 0)
        {
            return start;
        }

        int end = start;
        (Links[end++], PartOf[root]) = (new Link(root, NoParent, 0, 0), parts.Count);
        for (int next = start; next < end; next++)
        {
            int parent = Links[next].Vertex;
            for (int half = branches.First[parent]; half > 0; half = branches.Next[half])
            {
                Link branch = branches.Edges[half / 2];
                int child = branch.Vertex + branch.Parent - parent;
                if (PartOf[child] < 0)
                {
                    (Links[end++], PartOf[child]) = (branch with { Vertex = child, Parent = parent }, parts.Count);
                }
            }
        }

        parts.Add(start..end);
        return end;
    }

    /// <summary>How a vertex is reached.</summary>
    /// <param name="Vertex">This is the vertex that is reached.</param>
    /// <param name="Parent">It is reached from this one, or from <see cref="NoParent"/>.</param>
    /// <param name="Set">The edge is in this one of <see cref="Graph.EdgeSets"/>.</param>
    /// <param name="Edge">This is its index in that set.</param>
    public readonly record struct Link(int Vertex, int Parent, int Set, int Edge);

    /// <summary>The chosen edges, from 1, and for each vertex a linked list of the halves that it owns.</summary>
    private sealed class Branches
    {
        private readonly DisjointSets joined;
        private int count;

        public Branches(Graph graph)
        {
            int vertices = graph.VertexCount;
            (First, Next, Edges) = (new int[vertices], new int[2 * vertices], new Link[vertices]);
            joined = new DisjointSets(vertices);
            EdgeSet relative = graph.Relative;
            foreach (bool loops in (ReadOnlySpan<bool>)[false, true])
            {
                for (int edge = 0; edge < relative.Count && count + 1 < graph.PoseCount; edge++)
                {
                    if (relative.IsLoop[edge] == loops)
                    {
                        Offer(new Link(relative.To[edge], relative.From[edge], 0, edge));
                    }
                }
            }

            if (graph.OtherEdges.Length > 0)
            {
                OfferOtherEdges(graph);
            }
        }

        public bool NeedsStart { get; private set; }

        public int[] First { get; }

        public int[] Next { get; }

        public Link[] Edges { get; }

        /// <summary>
        /// Sightings go by rising pose, so that a landmark hangs from its first whatever the order of the file. Of the
        /// rest, links between poses go first, so that the tree does not pass through a shared calibration.
        /// </summary>
        private void OfferOtherEdges(Graph graph)
        {
            EdgeSet[] sets = graph.EdgeSets;
            List<Link> links = [];
            for (int set = 1; set < sets.Length; set++)
            {
                for (int edge = 0; edge < sets[set].Count && !sets[set].IsPrior; edge++)
                {
                    int[] ends = Array.ConvertAll(sets[set].Ends, end => end[edge]);
                    Array.Sort(ends);
                    links.AddRange(ends.Skip(1).Select(vertex => new Link(vertex, ends[0], set, edge)));
                }
            }
            foreach (Link link in links.OrderBy(Rank).ThenBy(link => link.Parent))
            {
                NeedsStart |= Offer(link) && Rank(link) == 1;
            }

            int Rank(Link link) => sets[link.Set].Kind.Locates ? 0 : link.Vertex < graph.PoseCount ? 1 : 2;
        }

        /// <summary>Takes the edge if it joins two trees, and says whether it did.</summary>
        private bool Offer(Link edge)
        {
            if (!joined.Join(edge.Vertex, edge.Parent))
            {
                return false;
            }
            Edges[++count] = edge;
            Next[2 * count] = First[edge.Vertex];
            First[edge.Vertex] = 2 * count;
            Next[2 * count + 1] = First[edge.Parent];
            First[edge.Parent] = 2 * count + 1;
            return true;
        }
    }
}
