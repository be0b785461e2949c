using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Linear;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>
/// Refuses a graph whose edges leave some vertex free to move. Edges with a regular Ω weld their ends into rigid
/// pieces, which settles nearly every graph; what is left is a small numerical test on the pieces.
/// </summary>
internal static class Determinacy
{
    /// <param name="problem">With its gauge held.</param>
    /// <param name="state">Any reasonable estimate.</param>
    public static void Require(Problem problem, State state)
    {
        if (Weld(problem) is var leaders && Array.Exists(leaders, leader => leader >= 0)
            && FindLoose(new RigidGroups(problem, state, leaders), leaders) is { } loose)
        {
            throw Refusal(problem.Graph, loose);
        }
    }

    /// <summary>The lowest vertex of each one's piece; −1 for the piece that is tied to the world.</summary>
    private static int[] Weld(Problem problem)
    {
        int vertices = problem.Structure.Columns.Length, poses = problem.Graph.PoseCount;
        var pieces = new DisjointSets(1 + vertices);
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            pieces.Join(problem.Structure.IsHeld(vertex) ? 0 : 1 + vertex, 1 + vertex);
        }

        IEnumerable<EdgeSet> sets = problem.Batches.Select(batch => batch.Edges);
        foreach (EdgeSet edges in sets.Where(edges => edges.Kind != EdgeKind.PositionPrior))
        {
            for (int edge = 0; edge < edges.Count; edge++)
            {
                // A landmark is a hinge: it may join one piece, but never two to each other.
                int from = 1 + edges.From[edge];
                int to = edges.IsPrior ? 0 : 1 + edges.To[edge] + edges.FirstTo(poses);
                if ((edges.SeesLandmarks ? pieces.Find(to) == to : pieces.Find(from) != pieces.Find(to))
                    && UpperTriangle.IsClearlyPositiveDefinite(edges.ResidualSize, edges.InformationOf(edge)))
                {
                    pieces.Join(from, to);
                }
            }
        }

        var leaders = new int[vertices];
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            leaders[vertex] = pieces.Find(1 + vertex) - 1;
        }

        return leaders;
    }

    /// <summary>
    /// A pivot that grows in step with a tiny shift of the diagonal is made of nothing but that shift.
    /// </summary>
    private static int? FindLoose(RigidGroups groups, int[] leaders)
    {
        int[] pieces = [.. Enumerable.Range(0, leaders.Length).Where(vertex => leaders[vertex] == vertex)];
        (int Row, int Column, Matrix<double> Block)[] terms =
            [.. groups.Terms().Select(term => (IndexOf(term.Row), IndexOf(term.Column), term.Block))];
        var pattern = BlockPattern.FromPairs(
            pieces.Length, [.. terms.Select(term => term.Row)], [.. terms.Select(term => term.Column)]);
        var symbolic = SymbolicFactor.Analyse(pattern, groups.SizeOf(0));
        var layout = new BlockLayout(symbolic, piece => groups.SizeOf(pieces[piece]));
        var matrix = new BlockMatrix(layout);
        matrix.Clear();
        foreach ((int row, int column, Matrix<double> block) in terms)
        {
            matrix.Add(layout.Symbolic.ColumnOf[row], layout.Symbolic.ColumnOf[column], block.ToRowMajorArray());
        }

        var diagonal = new double[layout.Size];
        matrix.CopyDiagonalTo(diagonal);
        var factor = new SparseCholesky(layout);
        if (InversePivots(1e-13) is not { } small || InversePivots(4e-13) is not { } large)
        {
            return null;
        }

        return Enumerable.Range(0, pieces.Length)
            .Where(block => RowsOf(block).Any(row => small[row] > 1.8 * large[row]))
            .Min(block => (int?)pieces[symbolic.Order[block]]);

        int IndexOf(int leader) => Array.BinarySearch(pieces, leader);

        IEnumerable<int> RowsOf(int block) => Enumerable.Range(layout.Offsets[block], layout.SizeOf(block));

        double[]? InversePivots(double share)
        {
            double[] shift = Array.ConvertAll(diagonal, entry => share * (entry > 0 ? entry : 1));
            return factor.Factorize(matrix, shift) ? [.. factor.Storage.InversePivots] : null;
        }
    }

    private static InputException Refusal(Graph graph, int vertex)
    {
        int landmark = vertex - graph.PoseCount;
        IEnumerable<int> lines = graph.EdgeSets.SelectMany(edges => edges.Lines.Where((_, edge) => landmark >= 0
            ? edges.SeesLandmarks && edges.To[edge] == landmark
            : edges.From[edge] == vertex || (!edges.SeesLandmarks && edges.To[edge] == vertex)));
        string loose = landmark >= 0 ? $"landmark {graph.LandmarkIds[landmark]}" : $"pose {graph.PoseIds[vertex]}";
        return new InputException(
            graph.Name,
            lines.FirstOrDefault(),
            $"the edges leave {loose} undetermined",
            "give its edges weight in every direction (and γ above 0, if only loops reach it), add an edge, "
            + "or hold it with FIX");
    }
}
