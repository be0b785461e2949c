using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Graphs;

namespace PoseGraph.Factors;

/// <summary>The loops over edges, compiled once for each factor.</summary>
internal sealed record FactorBatch<TFactor>(EdgeSet Edges, Point2[] MeasuredTurns) : FactorBatch(Edges, MeasuredTurns)
    where TFactor : IFactor<TFactor>, allows ref struct
{
    public override double Cost(State state, Span<double> squares = default, Span<double> residuals = default)
    {
        TFactor factor = TFactor.Over(new FactorInput(Edges, MeasuredTurns, state, UsesMeasuredArms: false));
        Term term = default;
        double cost = 0;
        for (int edge = 0; edge < Edges.Count; edge++)
        {
            factor.Linearize(edge, Edges.From[edge], Edges.To[edge], ref term.Model);
            double square = term.Weigh(Edges.Information, edge);
            cost += Loss.IsQuadratic ? square : Loss.Apply(edge, square).Cost;
            if (!squares.IsEmpty)
            {
                squares[edge] = square;
            }

            if (!residuals.IsEmpty)
            {
                term.Model.Residual[..TFactor.Size].CopyTo(residuals[(edge * TFactor.Size)..]);
            }
        }

        return cost;
    }

    public override double Assemble(State state, in EdgePlaces places, in Assembly assembly)
    {
        TFactor factor = TFactor.Over(new FactorInput(Edges, MeasuredTurns, state, assembly.UsesMeasuredArms));
        int[] froms = Edges.From, tos = Edges.To, columns = places.Columns, offsets = assembly.Layout.Offsets;
        Span<double> gradient = assembly.Gradient;
        Term term = default;
        double cost = 0;
        for (int edge = 0; edge < froms.Length; edge++)
        {
            factor.Linearize(edge, froms[edge], tos[edge], ref term.Model);
            double square = term.Weigh(Edges.Information, edge);
            cost += Loss.IsQuadratic ? square : term.Soften(Loss.Apply(edge, square));
            int from = columns[froms[edge]], to = TFactor.ToSize == 0 ? -1 : columns[places.FirstTo + tos[edge]];
            if (from >= 0)
            {
                term.Model.From.Combine(term.Force, TFactor.Size, TFactor.FromSize)
                    .AddTo(gradient, offsets[from], TFactor.FromSize);
            }

            if (TFactor.ToSize > 0 && to >= 0)
            {
                term.Model.To.Combine(term.Force, TFactor.Size, TFactor.ToSize).AddTo(gradient, offsets[to], TFactor.ToSize);
            }

            if (assembly.Matrix is { Values: var values } matrix)
            {
                var slots = new EdgeSlots(
                    from < 0 ? -1 : matrix.Layout.DiagonalStart(from),
                    to < 0 ? -1 : matrix.Layout.DiagonalStart(to),
                    (from | to) < 0 ? -1 : matrix.Layout.ValueStarts[places.Entries[edge]]);
                if (assembly.Curvature > 0)
                {
                    var sink = new CurvatureSink(values, slots, TFactor.FromSize, TFactor.ToSize, assembly.Curvature);
                    factor.AddCurvature(edge, froms[edge], tos[edge], term.Force, sink);
                    term.AddLossCurvature(assembly.Curvature);
                }

                term.AddProducts(values, slots);
            }
        }

        return cost;
    }

    public override Linearization Linearize(State state, int edge)
    {
        Linearization result = default;
        TFactor.Over(new FactorInput(Edges, MeasuredTurns, state, UsesMeasuredArms: false))
            .Linearize(edge, Edges.From[edge], Edges.To[edge], ref result);
        return result;
    }

    /// <summary>The working numbers of one edge.</summary>
    private struct Term
    {
        public Linearization Model;

        /// <summary>Ωr.</summary>
        public Row Force;
        private Block information;
        private Block weighted;

        /// <summary>The loss's second derivative over the square of its first.</summary>
        private double bend;

        /// <summary>Loads Ω and returns rᵀΩr.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Weigh(double[] triangles, int edge)
        {
            int length = TFactor.Size * (TFactor.Size + 1) / 2;
            information.SetSymmetric(triangles.AsSpan(edge * length, length), TFactor.Size);
            Force.Set(information.Combine(Model.Residual, TFactor.Size, TFactor.Size), TFactor.Size);
            double square = 0;
            for (int row = 0; row < TFactor.Size; row++)
            {
                square += Force[row] * Model.Residual[row];
            }

            return square;
        }

        /// <summary>Scales Ω by the slope of a loss, and returns its cost.</summary>
        public double Soften((double Cost, double Slope, double Bend) loss)
        {
            Force.Set(Lanes.Times(Force, loss.Slope, TFactor.Size), TFactor.Size);
            for (int row = 0; row < TFactor.Size; row++)
            {
                information[row].Set(Lanes.Times(information[row], loss.Slope, TFactor.Size), TFactor.Size);
            }

            bend = loss.Slope > 1e-100 ? loss.Bend / (loss.Slope * loss.Slope) : 0;
            return loss.Cost;
        }

        public void AddLossCurvature(double share)
        {
            for (int row = 0; bend != 0 && row < TFactor.Size; row++)
            {
                var old = new Lanes(information[row].Head, information[row].Tail);
                information[row].Set(old.Plus(Force, 2 * share * bend * Force[row], TFactor.Size), TFactor.Size);
            }
        }

        /// <summary>Adds JᵀΩJ.</summary>
        public void AddProducts(Span<double> values, EdgeSlots slots)
        {
            if (slots.From >= 0)
            {
                WeighRows(Model.From, TFactor.FromSize);
                Model.From.AddProduct(weighted, values, slots.From, TFactor.Size, TFactor.FromSize, TFactor.FromSize);
            }

            if (TFactor.ToSize == 0 || slots.To < 0)
            {
                return;
            }

            if (slots.Coupling >= 0 && !slots.FromIsBelow)
            {
                Model.To.AddProduct(weighted, values, slots.Coupling, TFactor.Size, TFactor.ToSize, TFactor.FromSize);
            }
            else if (slots.Coupling >= 0)
            {
                weighted.AddProduct(Model.To, values, slots.Coupling, TFactor.Size, TFactor.FromSize, TFactor.ToSize);
            }

            WeighRows(Model.To, TFactor.ToSize);
            Model.To.AddProduct(weighted, values, slots.To, TFactor.Size, TFactor.ToSize, TFactor.ToSize);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void WeighRows(in Block jacobian, int width)
        {
            for (int row = 0; row < TFactor.Size; row++)
            {
                weighted[row].Set(jacobian.Combine(information[row], TFactor.Size, width), width);
            }
        }
    }
}
