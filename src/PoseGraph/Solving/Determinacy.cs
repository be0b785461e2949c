using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Input;
using PoseGraph.Linear;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>
/// Refuses a graph whose edges leave some vertex free to move. Some kinds of edge weld their ends into rigid
/// pieces, which settles nearly every graph; what is left is a small numerical test on the pieces.
/// </summary>
internal static class Determinacy
{
    /// <param name="problem">Its gauge is held.</param>
    /// <param name="state">Any reasonable estimate will do.</param>
    public static void Require(Problem problem, State state)
    {
        int[] leaders = Weld(problem);
        if (Array.Exists(leaders, leader => leader >= 0)
            && FindLoose(new RigidGroups(problem, state, leaders), leaders) is { } loose)
        {
            throw Refusal(problem.Graph, loose);
        }
    }

    /// <summary>The lowest vertex of each one's piece; −1 for the piece that is tied to the world.</summary>
    private static int[] Weld(Problem problem)
    {
        int vertices = problem.Structure.Columns.Length;
        var pieces = new DisjointSets(1 + vertices);
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            pieces.Join(problem.Structure.IsHeld(vertex) ? 0 : 1 + vertex, 1 + vertex);
        }

        foreach (EdgeSet edges in problem.Batches.Select(batch => batch.Edges))
        {
            bool welds = edges.Kind.Welds;
            int[] froms = welds || edges.Kind.Locates ? edges.From : [];
            int[]? tos = edges.IsPrior ? null : edges.To;
            for (int edge = 0; edge < froms.Length; edge++)
            {
                int from = 1 + froms[edge];
                int to = 1 + tos?[edge] ?? 0;

                // A located vertex is a hinge: it may join one piece, but never two to each other.
                bool isNew = welds ? pieces.Find(from) != pieces.Find(to) : pieces.Find(to) == to;
                if (isNew && edges.IsRegular(edge))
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

    private static InputException Refusal(Graph graph, int vertex) => new(
        graph.Name,
        graph.FirstLineOf(vertex),
        $"the edges leave {graph.KeyOf(vertex)} undetermined",
        "give its edges weight in every direction (and γ above 0, if only loops reach it), add an edge, "
        + "or hold it (FIX in a file)");
}
