using System.Runtime.CompilerServices;
using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>A factor that can give its gradient without forming its Jacobians, at half their cost.</summary>
internal interface IGradientKernel<TSelf> : IFactorKernel<TSelf>
    where TSelf : IGradientKernel<TSelf>, allows ref struct
{
    /// <summary>Returns rᵀΩr, and adds JᵀΩr to each end's part of a gradient.</summary>
    /// <param name="edge">This is its index.</param>
    /// <param name="from">This is its first pose.</param>
    /// <param name="to">This is its second.</param>
    /// <param name="omega">This is its upper triangle.</param>
    /// <param name="atFrom">It has room for the first end's step.</param>
    /// <param name="atTo">It has room for the second's.</param>
    double AddGradient(
        int edge, int from, int to, ReadOnlySpan<double> omega, scoped Span<double> atFrom, scoped Span<double> atTo);
}

/// <summary>Pose-to-pose edges. Most passes over them want no matrix, and those take the short way.</summary>
internal record RelativeBatch<TFactor>(EdgeSet Edges, Point2[] MeasuredRotations)
    : KernelBatch<TFactor>(Edges, MeasuredRotations)
    where TFactor : IGradientKernel<TFactor>, allows ref struct
{
    public override double Cost(
        State state,
        Span<double> squares = default,
        Span<double> residuals = default,
        double ceiling = double.PositiveInfinity)
    {
        if (!Loss.IsQuadratic || !squares.IsEmpty || !residuals.IsEmpty)
        {
            return base.Cost(state, squares, residuals, ceiling);
        }
        TFactor factor = TFactor.Over(new FactorInput(Edges, MeasuredRotations, state, UsesMeasuredArms: false));
        int[] froms = Edges.From, tos = Edges.To;
        double[] information = Edges.Information;
        Span<double> unwanted = stackalloc double[TFactor.FromSize];
        double cost = 0;
        for (int edge = 0; edge < froms.Length && !(cost > ceiling); edge++)
        {
            cost += factor.AddGradient(edge, froms[edge], tos[edge], OmegaOf(information, edge), unwanted, unwanted);
        }
        return cost;
    }

    public override double Assemble(State state, EdgePlaces places, int slice, in Assembly assembly)
    {
        if (!Loss.IsQuadratic || assembly.Matrix is not null || assembly.UsesMeasuredArms)
        {
            return base.Assemble(state, places, slice, assembly);
        }
        TFactor factor = TFactor.Over(new FactorInput(Edges, MeasuredRotations, state, UsesMeasuredArms: false));
        int[] froms = Edges.From, tos = Edges.To, columns = places.Columns, offsets = assembly.Layout.Offsets;
        double[] information = Edges.Information;
        int[]? listed = places.EdgesOf(slice);
        int first = slice * places.SliceWidth;
        uint width = (uint)places.SliceWidth;
        Span<double> gradient = assembly.Gradient, unwanted = stackalloc double[TFactor.FromSize];
        double cost = 0;
        for (int visit = 0, count = (listed ?? froms).Length; visit < count; visit++)
        {
            int edge = listed?[visit] ?? visit;
            int from = columns[froms[edge]], to = columns[tos[edge]];
            Span<double> atFrom = (uint)(from - first) < width ? gradient[offsets[from]..] : unwanted;
            Span<double> atTo = (uint)(to - first) < width ? gradient[offsets[to]..] : unwanted;
            double square = factor.AddGradient(edge, froms[edge], tos[edge], OmegaOf(information, edge), atFrom, atTo);
            cost += (uint)(EdgePlaces.Owner(from, to) - first) < width ? square : 0;
        }
        return cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<double> OmegaOf(double[] information, int edge)
    {
        int length = TFactor.Size * (TFactor.Size + 1) / 2;
        return new ReadOnlySpan<double>(information, edge * length, length);
    }
}
