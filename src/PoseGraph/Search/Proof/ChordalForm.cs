using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;

namespace PoseGraph.Search.Proof;

/// <summary>
/// A chordal cost as the quadratic form Σ xᵀMx. In 2D there is one x, with (x, y, cos θ, sin θ) for each pose and
/// (x, y) for each landmark. In 3D there are three, each with one coordinate of t and that row of R.
/// </summary>
internal sealed class ChordalForm
{
    public const int BlockSize = 4;

    private readonly Graph graph;
    private readonly int[] columnOf;

    /// <summary>
    /// For each vertex, the one that its position is measured from. An anchor's own position drops out.
    /// </summary>
    private readonly int[] anchors;

    /// <param name="graph">With <see cref="RoundWeights"/>.</param>
    /// <param name="layout">From <see cref="LayOut"/>.</param>
    /// <param name="estimate">The minimum of the cost, as well as it is known.</param>
    public ChordalForm(Graph graph, BlockLayout layout, Estimate estimate)
    {
        (this.graph, columnOf, Matrix) = (graph, layout.Symbolic.ColumnOf, new BlockMatrix(layout));
        Degrees = new int[columnOf.Length];
        Point3[] positions =
        [
            .. Enumerable.Range(0, graph.PoseCount).Select(estimate.Poses.Position),
            .. estimate.LandmarkPositions(),
        ];
        anchors = ChooseAnchors(positions);
        Assemble();
        Sides = [.. Enumerable.Range(0, graph.Dimension == 2 ? 1 : 3).Select(
            side => Lift(estimate.Poses, positions, side))];
    }

    /// <summary>M.</summary>
    public BlockMatrix Matrix { get; }

    /// <summary>The vectors x of the estimate.</summary>
    public double[][] Sides { get; }

    /// <summary>The edges that add to each block column.</summary>
    public int[] Degrees { get; }

    /// <summary>The rows of a block that hold its position. The rest hold its rotation.</summary>
    public int PositionRows => graph.Dimension == 2 ? 2 : 1;

    public static BlockLayout LayOut(Graph graph)
    {
        int[] from = [.. Edges(graph).Select(edge => edge.From)];
        int[] to = [.. Edges(graph).Select(edge => edge.To)];
        var pattern = BlockPattern.FromPairs(graph.PoseCount + graph.LandmarkCount, from, to);
        return new BlockLayout(
            SymbolicFactor.Analyse(pattern, BlockSize), vertex => vertex < graph.PoseCount ? BlockSize : 2);
    }

    /// <summary>Sets the A, by rows, for which an edge's residual is xⱼ − A xᵢ.</summary>
    private static void Predict(EdgeSet edges, int edge, Span<double> map)
    {
        ReadOnlySpan<double> measured = edges.MeasurementOf(edge);
        (double x, double y) = (measured[0], measured[1]);
        if (PoseSpace.Of(edges).Dimension == 2)
        {
            (double sine, double cosine) = Math.SinCos(edges.Kind.Locates ? 0 : measured[2]);
            ((ReadOnlySpan<double>)[1, 0, x, -y, 0, 1, y, x, 0, 0, cosine, -sine, 0, 0, sine, cosine]).CopyTo(map);
            return;
        }

        (Point3 first, Point3 second, Point3 third) =
            edges.MeasurementsAs<Pose3>()[edge].Rotation.ToMatrix().Transposed();
        ((ReadOnlySpan<double>)
        [
            1, x, y, measured[2],
            0, first.X, first.Y, first.Z,
            0, second.X, second.Y, second.Z,
            0, third.X, third.Y, third.Z,
        ]).CopyTo(map);
    }

    /// <summary>Adds Lᵀ diag(weights) R, for the leading rows and columns of two 4×4 matrices.</summary>
    private void AddProduct(
        int first, ReadOnlySpan<double> left, int second, ReadOnlySpan<double> right, ReadOnlySpan<double> weights)
    {
        int rows = Matrix.Layout.SizeOf(columnOf[first]), columns = Matrix.Layout.SizeOf(columnOf[second]);
        Span<double> block = stackalloc double[rows * columns];
        for (int row = anchors[first] == first ? PositionRows : 0; row < rows; row++)
        {
            for (int column = anchors[second] == second ? PositionRows : 0; column < columns; column++)
            {
                for (int term = 0; term < BlockSize; term++)
                {
                    block[row * columns + column] +=
                        weights[term] * (left[term * BlockSize + row] * right[term * BlockSize + column]);
                }
            }
        }

        Matrix.Add(columnOf[first], columnOf[second], block);
    }

    private void Assemble()
    {
        Matrix.Clear();
        ReadOnlySpan<double> negated = [-1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1];
        Span<double> map = stackalloc double[BlockSize * BlockSize], weights = stackalloc double[BlockSize];
        foreach ((EdgeSet edges, int edge, int from, int to) in Edges(graph))
        {
            (double translation, double rotation) = RoundWeights.Of(edges, edge);
            weights[..PositionRows].Fill(translation);
            weights[PositionRows..].Fill(graph.Dimension == 2 ? rotation : rotation / 8);
            Predict(edges, edge, map);
            AddProduct(from, map, from, map, weights);
            AddProduct(from, map, to, negated, weights);
            AddProduct(to, negated, to, negated, weights);
            Degrees[columnOf[from]]++;
            Degrees[columnOf[to]]++;
        }

        foreach (int anchor in anchors.Distinct())
        {
            for (int row = 0; row < PositionRows; row++)
            {
                Matrix.Diagonal(columnOf[anchor], row, row) = 1;
            }
        }
    }

    private static IEnumerable<(EdgeSet Edges, int Edge, int From, int To)> Edges(Graph graph) =>
        from edges in graph.EdgeSets
        from edge in Enumerable.Range(0, edges.Count)
        select (edges, edge, edges.From[edge], edges.To[edge]);

    /// <summary>
    /// Vertices that translation weights tie together can be shifted as one at no cost, so any one of them may be the
    /// origin. The most central keeps the coordinates, and with them the allowance for rounding, small.
    /// </summary>
    private int[] ChooseAnchors(Point3[] positions)
    {
        var parts = new DisjointSets(positions.Length);
        foreach ((EdgeSet edges, int edge, int from, int to) in Edges(graph))
        {
            if (RoundWeights.Of(edges, edge).Translation > 0)
            {
                parts.Join(from, to);
            }
        }

        var chosen = new int[positions.Length];
        foreach (IGrouping<int, int> part in Enumerable.Range(0, positions.Length).GroupBy(parts.Find))
        {
            Point3 centre =
                1.0 / part.Count() * part.Aggregate(default(Point3), (sum, vertex) => sum + positions[vertex]);
            int anchor = part.MinBy(vertex => (positions[vertex] - centre).LengthSquared);
            foreach (int vertex in part)
            {
                chosen[vertex] = anchor;
            }
        }

        return chosen;
    }

    private double[] Lift(PoseList poses, Point3[] positions, int side)
    {
        var vector = new double[Matrix.Layout.Size];
        for (int vertex = 0; vertex < positions.Length; vertex++)
        {
            Point3 position = positions[vertex] - positions[anchors[vertex]];
            Matrix3 axes = vertex < poses.Count ? poses[vertex].Rotation.ToMatrix() : default;
            ReadOnlySpan<double> block = graph.Dimension == 2
                ? [position.X, position.Y, axes.X.X, axes.Y.X]
                : [position[side], axes[side].X, axes[side].Y, axes[side].Z];
            block[..Matrix.Layout.SizeOf(columnOf[vertex])].CopyTo(
                vector.AsSpan(Matrix.Layout.Offsets[columnOf[vertex]]));
        }

        return vector;
    }
}
