using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model;

/// <summary>The loops over edges, compiled once for each factor.</summary>
internal sealed record FactorBatch<TFactor>(EdgeSet Edges, Point2[] MeasuredRotations) : FactorBatch(Edges, MeasuredRotations)
    where TFactor : IFactor<TFactor>, allows ref struct
{
    public override double Cost(
        State state,
        Span<double> squares = default,
        Span<double> residuals = default,
        double ceiling = double.PositiveInfinity)
    {
        TFactor factor = TFactor.Over(new FactorInput(Edges, MeasuredRotations, state, UsesMeasuredArms: false));
        (int[] froms, int[] tos, double[] information, Loss loss) = (Edges.From, Edges.To, Edges.Information, Loss);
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

    public override double Assemble(State state, EdgePlaces places, int slice, in Assembly assembly)
    {
        TFactor factor = TFactor.Over(new FactorInput(Edges, MeasuredRotations, state, assembly.UsesMeasuredArms));
        (int[] froms, int[] tos, double[] information, Loss loss) = (Edges.From, Edges.To, Edges.Information, Loss);
        (int[] columns, int firstTo, int[] entries, int[]? visits) =
            (places.Columns, places.FirstTo, places.Entries, places.EdgesOf(slice));
        (int first, uint width) = (slice * places.SliceWidth, (uint)places.SliceWidth);
        (BlockLayout layout, double[] gradient, BlockMatrix? matrix, double curvature, _) = assembly;
        (int[] offsets, int[] starts, int[] diagonals) =
            (layout.Offsets, layout.ValueStarts, layout.Symbolic.EntryStarts);
        Span<double> values = matrix is null ? default : matrix.Values;
        var term = new NormalTerm<TFactor>();
        double cost = 0;
        for (int visit = 0, count = visits?.Length ?? froms.Length; visit < count; visit++)
        {
            int edge = visits?[visit] ?? visit;
            int from = columns[froms[edge]], to = TFactor.ToSize == 0 ? -1 : columns[firstTo + tos[edge]];
            bool hasFrom = (uint)(from - first) < width, hasTo = (uint)(to - first) < width;
            bool owns = (uint)(EdgePlaces.Owner(from, to) - first) < width;
            factor.Linearize(edge, froms[edge], tos[edge], ref term.Model);
            double square = term.Weigh(information, edge);
            square = loss.IsQuadratic ? square : Soften(ref term, loss.Apply(edge, square), curvature);
            cost += owns ? square : 0;
            term.AddGradient(gradient, hasFrom ? offsets[from] : -1, hasTo ? offsets[to] : -1);
            if (matrix is not null)
            {
                var slots = new EdgeSlots(
                    hasFrom ? starts[diagonals[from]] : -1,
                    hasTo ? starts[diagonals[to]] : -1,
                    owns && (from | to) >= 0 ? starts[entries[edge]] : -1,
                    FromIsBelow: from > to);
                term.AddProducts(values, slots);
                if (curvature > 0)
                {
                    var sink = new CurvatureSink(values, slots, TFactor.FromSize, TFactor.ToSize, curvature);
                    factor.AddCurvature(edge, froms[edge], tos[edge], term.Force, sink);
                }
            }
        }

        return cost;
    }

    public override Linearization Linearize(State state, int edge)
    {
        Linearization result = default;
        TFactor.Over(new FactorInput(Edges, MeasuredRotations, state, UsesMeasuredArms: false))
            .Linearize(edge, Edges.From[edge], Edges.To[edge], ref result);
        return result;
    }

    /// <summary>
    /// Scales the force and Ω by the slope of a loss, adds a share of its bend to Ω, and returns its cost.
    /// </summary>
    private static double Soften(
        ref NormalTerm<TFactor> term, (double Cost, double Slope, double Bend) loss, double share)
    {
        Row force = term.Force;
        for (int index = 0; index < TFactor.Size; index++)
        {
            ref Row row = ref term.Information[index];
            double bend = 2 * share * loss.Bend * force[index];
            (row.Head, row.Tail) =
                (loss.Slope * row.Head + bend * force.Head, loss.Slope * row.Tail + bend * force.Tail);
        }

        (term.Force.Head, term.Force.Tail) = (loss.Slope * force.Head, loss.Slope * force.Tail);
        return loss.Cost;
    }
}
