using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model;

/// <summary>The loops over edges with one or two ends of sizes 2, 3 or 6, compiled once for each factor.</summary>
internal record KernelBatch<TFactor>(EdgeSet Edges, Point2[] MeasuredRotations)
    : FactorBatch(Edges, MeasuredRotations)
    where TFactor : IFactorKernel<TFactor>, allows ref struct
{
    public override double Cost(
        State state,
        Span<double> squares = default,
        Span<double> residuals = default,
        double ceiling = double.PositiveInfinity)
    {
        TFactor factor = TFactor.Over(new FactorInput(Edges, MeasuredRotations, state, UsesMeasuredArms: false));
        int[] froms = Edges.From, tos = Edges.To;
        double[] information = Edges.Information;
        BatchLoss loss = Loss;
        var term = new NormalTerm<TFactor>();
        double cost = 0;
        for (int edge = 0; edge < froms.Length && !(cost > ceiling); edge++)
        {
            factor.Linearize(edge, froms[edge], tos[edge], ref term.Model);
            double square = term.Weigh(information, edge);
            cost += loss.IsQuadratic ? square : loss.Apply(edge, square).Cost;
            if (!squares.IsEmpty)
            {
                squares[edge] = square;
            }

            for (int row = 0; !residuals.IsEmpty && row < TFactor.Size; row++)
            {
                residuals[edge * TFactor.Size + row] = term.Model.Residual[row];
            }
        }

        return cost;
    }

    /// <summary>
    /// It takes a few edges through each stage together. The processor can then overlap their chains of arithmetic, and
    /// their blocks of the matrix arrive from memory in the meantime.
    /// </summary>
    public override double Assemble(State state, EdgePlaces places, int slice, in Assembly assembly)
    {
        TFactor factor = TFactor.Over(new FactorInput(Edges, MeasuredRotations, state, assembly.UsesMeasuredArms));
        int[] froms = Edges.From, tos = Edges.To;
        double[] information = Edges.Information;
        BatchLoss loss = Loss;
        (BlockLayout layout, double[] gradient, BlockMatrix? matrix, double curvature, _, _) = assembly;
        Span<double> values = matrix is null ? default : matrix.Values;
        var walk = new SliceWalk(Edges, places, slice, layout, matrix);
        Span<EdgeVisit> visits = stackalloc EdgeVisit[SliceWalk.GroupSize];
        Span<NormalTerm<TFactor>> terms = stackalloc NormalTerm<TFactor>[SliceWalk.GroupSize];
        double cost = 0;
        for (Span<EdgeVisit> group = walk.Next(visits); !group.IsEmpty; group = walk.Next(visits))
        {
            for (int index = 0; index < group.Length; index++)
            {
                int edge = group[index].Edge;
                factor.Linearize(edge, froms[edge], tos[edge], ref terms[index].Model);
            }
            for (int index = 0; index < group.Length; index++)
            {
                int edge = group[index].Edge;
                double square = terms[index].Weigh(information, edge);
                square = loss.IsQuadratic ? square : Soften(ref terms[index], loss.Apply(edge, square), curvature);
                cost += group[index].IsOwned ? square : 0;
            }
            for (int index = 0; index < group.Length; index++)
            {
                terms[index].AddGradient(gradient, group[index].FromOffset, group[index].ToOffset);
            }
            for (int index = 0; matrix is not null && index < group.Length; index++)
            {
                ref EdgeVisit visit = ref group[index];
                terms[index].AddProducts(values, visit.Slots);
                if (curvature > 0)
                {
                    var sink = new CurvatureSink(values, visit.Slots, TFactor.FromSize, TFactor.ToSize, curvature);
                    int edge = visit.Edge;
                    factor.AddCurvature(edge, froms[edge], tos[edge], terms[index].WeightedResidual, sink);
                }
            }
        }

        return cost;
    }

    public override void Linearize(State state, int edge, Span<double> residual, Span<double> jacobian)
    {
        Linearization result = default;
        TFactor.Over(new FactorInput(Edges, MeasuredRotations, state, UsesMeasuredArms: false))
            .Linearize(edge, Edges.From[edge], Edges.To[edge], ref result);
        result.Residual.CopyTo(residual[..TFactor.Size]);
        int width = TFactor.FromSize + TFactor.ToSize;
        for (int row = 0; row < TFactor.Size; row++)
        {
            result.From[row].CopyTo(jacobian.Slice(row * width, TFactor.FromSize));
            result.To[row].CopyTo(jacobian.Slice(row * width + TFactor.FromSize, TFactor.ToSize));
        }
    }

    /// <summary>
    /// Scales Ωr and Ω by the slope of a loss, adds a share of its bend to Ω, and returns its cost.
    /// </summary>
    private static double Soften(
        ref NormalTerm<TFactor> term, (double Cost, double Slope, double Bend) loss, double share)
    {
        Row weighted = term.WeightedResidual;
        for (int index = 0; index < TFactor.Size; index++)
        {
            ref Row row = ref term.Information[index];
            double bend = 2 * share * loss.Bend * weighted[index];
            (row.Head, row.Tail) =
                (loss.Slope * row.Head + bend * weighted.Head, loss.Slope * row.Tail + bend * weighted.Tail);
        }

        (term.WeightedResidual.Head, term.WeightedResidual.Tail) =
            (loss.Slope * weighted.Head, loss.Slope * weighted.Tail);
        return loss.Cost;
    }
}
