using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>The covariance that each Ω of a set stands for. A singular Ω gives a large, finite one.</summary>
internal sealed class EdgeNoise
{
    /// <summary>Every axis weighs at least this share of what it does in a typical edge.</summary>
    private const double LeastShare = 1e-6;

    private readonly EdgeSet edges;
    private readonly PoseSpace space;
    private readonly double[] typical;

    public EdgeNoise(EdgeSet edges)
    {
        this.edges = edges;
        space = PoseSpace.Of(edges);
        Size = edges.ResidualSize;
        typical = [.. Enumerable.Range(0, Size).Select(axis => TypicalWeight(UpperTriangle.Index(Size, axis, axis)))];
    }

    public int Size { get; }

    /// <summary>Gives the median weight along an axis of the residual.</summary>
    public double TypicalWeightOf(int axis) => typical[axis];

    /// <summary>
    /// Sets the lower triangular L with LLᵀ = Ω, and returns the noise's <see cref="Misfit.LogVolume"/>.
    /// </summary>
    public double RootOf(int edge, Span<double> root, double leastShare = LeastShare)
    {
        bool isFactorized = false;
        for (double margin = 1e-15; !isFactorized && margin < 100; margin *= 100)
        {
            SmallMatrix.FromTriangle(Size, edges.InformationOf(edge), root);
            for (int axis = 0; axis < Size; axis++)
            {
                root[axis * Size + axis] += leastShare * typical[axis] + margin * root[axis * Size + axis];
            }
            isFactorized = SmallMatrix.Factorize(Size, root);
        }

        return space.RotationSize * Math.Log(space.RadiansPerResidual) - SmallMatrix.LogDeterminant(Size, root);
    }

    /// <summary>
    /// Adds the covariance of a pose-to-pose edge's error, as a twist that <paramref name="adjoint"/> has moved.
    /// </summary>
    public void AddCovariance(int edge, ReadOnlySpan<double> adjoint, Span<double> sum)
    {
        Span<double> root = stackalloc double[Size * Size];
        Span<double> spread = stackalloc double[Size * Size];
        RootOf(edge, root);
        for (int entry = 0; entry < spread.Length; entry++)
        {
            spread[entry] =
                entry % Size >= space.Dimension ? space.RadiansPerResidual * adjoint[entry] : adjoint[entry];
        }

        for (int row = 0; row < Size; row++)
        {
            SmallMatrix.SolveLower(Size, root, spread[(row * Size)..]);
        }

        SmallMatrix.AddProduct(Size, spread, spread, sum);
    }

    private double TypicalWeight(int entry)
    {
        double[] weights =
        [
            .. Sample.Evenly(edges.Count).Select(edge => edges.InformationOf(edge)[entry])
                .Where(weight => weight > 0),
        ];
        return weights.Length == 0 ? 1 : Sample.Quantile(weights, 0.5);
    }
}
