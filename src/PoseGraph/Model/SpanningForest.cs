namespace PoseGraph.Model;

/// <summary>
/// A tree through each connected part, made of odometry where possible, then of loop closures, then of sightings.
/// Its vertices are the poses and then the landmarks.
/// </summary>
internal sealed class SpanningForest
{
    public const int NoParent = -1;

    private readonly List<Range> parts = [];

    public SpanningForest(Graph graph)
    {
        Links = new Link[graph.PoseCount + graph.LandmarkCount];
        PartOf = new int[Links.Length];
        Array.Fill(PartOf, -1);
        var branches = new Branches(graph);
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
    /// <param name="Vertex">A pose's index, or the number of poses plus a landmark's.</param>
    /// <param name="Parent">Likewise, or <see cref="NoParent"/>.</param>
    /// <param name="Set">Indexes <see cref="Graph.EdgeSets"/>.</param>
    /// <param name="Edge">Within that set.</param>
    public readonly record struct Link(int Vertex, int Parent, int Set, int Edge);

    /// <summary>The chosen edges, from 1, and for each vertex a linked list of the halves that it owns.</summary>
    private sealed class Branches
    {
        private readonly DisjointSets joined;
        private int count;

        public Branches(Graph graph)
        {
            int vertices = graph.PoseCount + graph.LandmarkCount;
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

            if (graph.LandmarkCount > 0)
            {
                OfferSightings(graph);
            }
        }

        public int[] First { get; }

        public int[] Next { get; }

        public Link[] Edges { get; }

        /// <summary>
        /// By rising pose, so that a landmark hangs from its first sighting whatever the order of the file.
        /// </summary>
        private void OfferSightings(Graph graph)
        {
            IEnumerable<Link> sightings =
                from set in graph.EdgeSets.Index()
                where set.Item.SeesLandmarks
                from edge in Enumerable.Range(0, set.Item.Count)
                select new Link(graph.PoseCount + set.Item.To[edge], set.Item.From[edge], set.Index, edge);
            foreach (Link sighting in sightings.OrderBy(link => link.Parent))
            {
                Offer(sighting);
            }
        }

        private void Offer(Link edge)
        {
            if (joined.Join(edge.Vertex, edge.Parent))
            {
                Edges[++count] = edge;
                (Next[2 * count], First[edge.Vertex]) = (First[edge.Vertex], 2 * count);
                (Next[2 * count + 1], First[edge.Parent]) = (First[edge.Parent], 2 * count + 1);
            }
        }
    }
}
