using PoseGraph.Geometry;

namespace PoseGraph.Model.Factors;

/// <summary>The kind of those <see cref="Factor"/>s that share a class, a size and the types of their ends.</summary>
internal sealed class CustomFactorKind(Factor sample, bool isRelative = false)
    : GeneralFactorKind(sample.GetType().Name, 0, sample.ResidualSize, [.. sample.Keys.Select(key => key.Kind)])
{
    public override bool IsRelative => isRelative;

    /// <summary>
    /// Gives the set a kind that knows whether its edges are relative, as found by moving the map. Nobody has to
    /// declare that, and so nobody can get it wrong.
    /// </summary>
    public static EdgeSet Classify(EdgeSet edges, Estimate start)
    {
        var kind = (CustomFactorKind)edges.Kind;
        var random = new Random(1);
        bool isRelative = Enumerable.Range(0, edges.Count).All(edge => kind.IgnoresMotion(edges, edge, start, random));
        return edges with { Kind = new CustomFactorKind(edges.Factors![0], isRelative) };
    }

    public bool Describes(Factor factor) => factor.GetType() == sample.GetType()
        && factor.ResidualSize == ResidualSize
        && factor.Keys.Select(key => key.Kind).SequenceEqual(Ends);

    public override void Evaluate(EdgeSet edges, int edge, FactorValues values, Span<double> residual) =>
        edges.Factors![edge].Evaluate(values, residual);

    public override bool TryDifferentiate(EdgeSet edges, int edge, FactorValues values, Span<double> jacobian) =>
        edges.Factors![edge].TryDifferentiate(values, jacobian);

    /// <summary>The values are shaken first, since a start may fit exactly or lie on an axis.</summary>
    private bool IgnoresMotion(EdgeSet edges, int edge, Estimate start, Random random)
    {
        double[] values = new double[ValueLength];
        double[] moved = new double[ValueLength];
        Gather(edges, edge, start, values);
        Pose3 motion = start.Space.Project(new Pose3(new Point3(710, -330, 520), Rotation3.Exp(new(0.4, -0.7, 1.1))));
        int at = 0;
        foreach (VariableKind end in Ends)
        {
            Span<double> value = values.AsSpan(at, end.Stride);
            if (end.MovesWithMap)
            {
                end.Retract(value, [.. Enumerable.Range(0, end.TangentSize).Select(_ => random.NextDouble())], value);
            }
            value.CopyTo(moved.AsSpan(at));
            end.Move(moved.AsSpan(at, end.Stride), Pose3.Identity, motion);
            at += end.Stride;
        }
        double before = CostOf(edges, edge, values);
        return Math.Abs(CostOf(edges, edge, moved) - before) <= 1e-6 * before;
    }

    private double CostOf(EdgeSet edges, int edge, double[] values)
    {
        double[] residual = new double[ResidualSize];
        Evaluate(edges, edge, new FactorValues(Ends, values), residual);
        return UpperTriangle.Weigh(edges.InformationOf(edge), residual, new double[ResidualSize]);
    }
}
