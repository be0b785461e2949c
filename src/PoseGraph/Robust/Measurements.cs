using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>All the edges of a graph, ready to be tested against any number of maps.</summary>
internal sealed class Measurements
{
    /// <summary>An excluded edge that stays in a map's graph keeps this share of its weight.</summary>
    private const double FaintShare = 1e-8;

    private readonly FactorBatch[] batches;
    private readonly EdgeNoise[] noises;

    /// <param name="graph">
    /// The losses of its priors and pose-to-pose edges are ignored, as they would hide misfits.
    /// </param>
    public Measurements(Graph graph)
    {
        Graph = graph with
        {
            Relative = graph.Relative with { Losses = null },
            OtherEdges =
                Array.ConvertAll(graph.OtherEdges, edges => ArePriors(edges) ? edges with { Losses = null } : edges),
        };
        batches = Array.ConvertAll(Graph.EdgeSets, edges => FactorBatch.For(edges, ResidualFrame.Local));
        noises = Array.ConvertAll(Graph.EdgeSets, edges => new EdgeNoise(edges));
    }

    public Graph Graph { get; }

    public EdgeNoise RelativeNoise => noises[0];

    /// <summary>A prior may have several ends, as a fix between two poses has.</summary>
    public static bool ArePriors(EdgeSet edges) => edges.IsPrior || edges.Kind.Role == "prior";

    public EdgeSet EdgesOf(int set) => batches[set].Edges;

    public bool IsLoop(EdgeIndex index) => index.Set == 0 && Graph.Relative.IsLoop[index.Edge];

    /// <summary>
    /// Gives the graph to solve for a mask. Excluded loops are left out, since false ones would fill in the factor. Any
    /// other excluded edge stays with next to no weight, so that it holds the map together if nothing else does.
    /// </summary>
    public Graph GraphOf(EdgeMask mask)
    {
        EdgeSet[] sets = Graph.EdgeSets;
        IEnumerable<EdgeIndex> excluded = mask.Excluded.Where(index => !IsLoop(index));
        foreach (IGrouping<int, EdgeIndex> faint in excluded.GroupBy(index => index.Set))
        {
            EdgeSet edges = sets[faint.Key] with { Information = [.. sets[faint.Key].Information] };
            foreach (EdgeIndex index in faint)
            {
                int size = edges.InformationSize;
                foreach (ref double weight in edges.Information.AsSpan(index.Edge * size, size))
                {
                    weight *= FaintShare;
                }
            }
            sets[faint.Key] = edges;
        }
        bool[] isIn = [.. mask.Relative.Zip(Graph.Relative.IsLoop, (isKept, isLoop) => isKept || !isLoop)];
        return (Graph with { Relative = sets[0], OtherEdges = sets[1..] }).Keeping(isIn);
    }

    /// <summary>
    /// Adds an edge's residual and Jacobian, in units of its own noise, to spans of zeros. It returns that noise's
    /// <see cref="Misfit.LogVolume"/>.
    /// </summary>
    public double Whiten(State state, EdgeIndex index, bool isKept, Span<double> residual, Span<double> jacobian)
    {
        int size = residual.Length;
        int width = jacobian.Length / size;
        Span<double> root = stackalloc double[size * size];
        Span<double> error = stackalloc double[size];
        Span<double> slopes = stackalloc double[jacobian.Length];
        batches[index.Set].Linearize(state, index.Edge, error, slopes);
        if (index.Set == 0 && !isKept)
        {
            Straighten(error);
        }
        double logVolume = noises[index.Set].RootOf(index.Edge, root, leastShare: 1e-12);
        for (int row = 0; row < size; row++)
        {
            for (int inner = row; inner < size; inner++)
            {
                double weight = root[inner * size + row];
                residual[row] += weight * error[inner];
                for (int column = 0; column < width; column++)
                {
                    jacobian[row * width + column] += weight * slopes[inner * width + column];
                }
            }
        }
        return logVolume;
    }

    /// <summary>Rotates a residual's translation by half its rotation, which makes it nearly the logarithm.</summary>
    private void Straighten(Span<double> residual)
    {
        Span<double> shift = residual[..Graph.Dimension];
        Rotation3 half = Rotation3.Exp(0.5 * Graph.Space.RotationOfResidual(residual));
        half.Rotate(Point3.Of(shift)).CopyTo(shift);
    }
}
