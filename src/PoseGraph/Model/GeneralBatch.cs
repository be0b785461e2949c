using PoseGraph.Geometry;
using PoseGraph.Linear;

namespace PoseGraph.Model;

/// <summary>The loops over edges of any sizes and any number of ends. They leave second derivatives out.</summary>
internal sealed record GeneralBatch(EdgeSet Edges, Point2[] MeasuredRotations, GeneralFactorKind Kind)
    : FactorBatch(Edges, MeasuredRotations)
{
    public override double Cost(
        State state, Span<double> squares = default, Span<double> residuals = default,
        double ceiling = double.PositiveInfinity)
    {
        int size = Kind.ResidualSize;
        double[] values = new double[Kind.ValueLength];
        double[] residual = new double[size];
        double[] weighted = new double[size];
        double cost = 0;
        for (int edge = 0; edge < Edges.Count && !(cost > ceiling); edge++)
        {
            Kind.Gather(Edges, edge, state.Estimate, values);
            Kind.Evaluate(Edges, edge, new FactorValues(Kind.Ends, values), residual);
            double square = UpperTriangle.Weigh(Edges.InformationOf(edge), residual, weighted);
            cost += Loss.Apply(edge, square).Cost;
            if (!squares.IsEmpty)
            {
                squares[edge] = square;
            }
            if (!residuals.IsEmpty)
            {
                residual.CopyTo(residuals[(edge * size)..]);
            }
        }
        return cost;
    }

    public override double Assemble(State state, EdgePlaces places, int slice, in Assembly assembly)
    {
        var term = new GeneralTerm(Kind.ResidualSize, Array.ConvertAll(Kind.Ends, end => end.TangentSize));
        int[]? visits = places.EdgesOf(slice);
        int first = slice * places.SliceWidth;
        double cost = 0;
        for (int visit = 0; visit < (visits?.Length ?? Edges.Count); visit++)
        {
            int edge = visits?[visit] ?? visit;
            for (int end = 0; end < term.Columns.Length; end++)
            {
                term.Columns[end] = places.Columns[Edges.Ends[end][edge]];
            }
            Linearize(state, edge, term.Residual, term.Jacobian);
            (double value, double slope, double bend) = Loss.Apply(edge, term.Weigh(Edges.InformationOf(edge)));
            cost += places.OwnerOf(Edges, edge) / places.SliceWidth == slice ? value : 0;
            term.AddGradient(assembly.Layout, assembly.Gradient, slope, first, places.SliceWidth);
            if (assembly.Matrix is { } matrix)
            {
                term.AddProducts(
                    matrix, Edges.InformationOf(edge), slope, 2 * assembly.Curvature * bend, first, places.SliceWidth);
            }
        }
        return cost;
    }

    public override void Linearize(State state, int edge, Span<double> residual, Span<double> jacobian)
    {
        int length = Kind.ValueLength;
        Span<double> values = length <= GeneralFactorKind.MostOnStack ? stackalloc double[length] : new double[length];
        Kind.Gather(Edges, edge, state.Estimate, values);
        Kind.Evaluate(Edges, edge, new FactorValues(Kind.Ends, values), residual);
        jacobian.Clear();
        if (!Kind.TryDifferentiate(Edges, edge, new FactorValues(Kind.Ends, values), jacobian))
        {
            Kind.DifferentiateNumerically(Edges, edge, values, jacobian);
        }
    }
}
