using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model;

/// <summary>A factor between two planar poses, whose Jacobians a few numbers describe.</summary>
internal interface IPlanarKernel<TSelf> : IGradientKernel<TSelf>
    where TSelf : IPlanarKernel<TSelf>, allows ref struct
{
    PlanarSlopes SlopesOf(int edge, int from, int to);
}

/// <summary>
/// Planar pose-to-pose edges. Their blocks of a matrix are formed in registers, at half the usual cost.
/// </summary>
internal sealed record PlanarBatch<TFactor>(EdgeSet Edges, Point2[] MeasuredRotations)
    : RelativeBatch<TFactor>(Edges, MeasuredRotations)
    where TFactor : IPlanarKernel<TFactor>, allows ref struct
{
    public override double Assemble(State state, EdgePlaces places, int slice, in Assembly assembly)
    {
        if (!Loss.IsQuadratic || assembly.Matrix is not { } matrix)
        {
            return base.Assemble(state, places, slice, assembly);
        }
        TFactor factor = TFactor.Over(new FactorInput(Edges, MeasuredRotations, state, assembly.UsesMeasuredArms));
        int[] froms = Edges.From, tos = Edges.To;
        var walk = new SliceWalk(Edges, places, slice, assembly.Layout, matrix);
        Span<EdgeVisit> visits = stackalloc EdgeVisit[SliceWalk.GroupSize];
        Span<PlanarSlopes> slopes = stackalloc PlanarSlopes[SliceWalk.GroupSize];
        Span<Point3> weighted = stackalloc Point3[SliceWalk.GroupSize];
        Span<double> values = matrix.Values, gradient = assembly.Gradient, unwanted = stackalloc double[3];
        ReadOnlySpan<Symmetric3> omegas = MemoryMarshal.Cast<double, Symmetric3>(Edges.Information);
        double cost = 0;
        for (Span<EdgeVisit> group = walk.Next(visits); !group.IsEmpty; group = walk.Next(visits))
        {
            for (int index = 0; index < group.Length; index++)
            {
                int edge = group[index].Edge;
                Describe(ref factor, edge, froms[edge], tos[edge], out slopes[index]);
            }
            for (int index = 0; index < group.Length; index++)
            {
                ref EdgeVisit visit = ref group[index];
                weighted[index] = omegas[visit.Edge] * slopes[index].Residual;
                double square = slopes[index].AddGradient(
                    weighted[index],
                    visit.FromOffset < 0 ? unwanted : gradient[visit.FromOffset..],
                    visit.ToOffset < 0 ? unwanted : gradient[visit.ToOffset..]);
                cost += visit.IsOwned ? square : 0;
                slopes[index].AddProducts(omegas[visit.Edge], values, visit.Slots);
            }
            for (int index = 0; assembly.Curvature > 0 && index < group.Length; index++)
            {
                int edge = group[index].Edge;
                var sink = new CurvatureSink(values, group[index].Slots, 3, 3, assembly.Curvature);
                Row row = default;
                row.Set(weighted[index].X, weighted[index].Y, weighted[index].Z);
                factor.AddCurvature(edge, froms[edge], tos[edge], row, sink);
            }
        }
        return cost;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Describe(ref TFactor factor, int edge, int from, int to, out PlanarSlopes slopes) =>
        slopes = factor.SlopesOf(edge, from, to);
}
