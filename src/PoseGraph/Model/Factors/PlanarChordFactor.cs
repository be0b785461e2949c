using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model.Factors;

/// <summary>The local planar residual, with the chord 2 sin(φ / 2) in place of the angle φ.</summary>
internal readonly ref struct PlanarChordFactor(FactorInput input) : IFactorKernel<PlanarChordFactor>
{
    private readonly PlanarRelativeFactor angular = new(input);

    public static int Size => 3;

    public static int FromSize => 3;

    public static int ToSize => 3;

    public static PlanarChordFactor Over(FactorInput input) => new(input);

    public void Linearize(int edge, int from, int to, ref Linearization result)
    {
        angular.Linearize(edge, from, to, ref result);
        (double sine, double cosine) = Math.SinCos(result.Residual[2] / 2);
        result.Residual.Set(result.Residual[0], result.Residual[1], 2 * sine);
        result.From[2].Set(0, 0, -cosine);
        result.To[2].Set(0, 0, cosine);
    }

    public void AddCurvature(int edge, int from, int to, in Row weighted, in CurvatureSink sink)
    {
        Linearization model = default;
        Linearize(edge, from, to, ref model);
        double bend = -weighted[2] * model.Residual[2] / 4;
        angular.AddCurvature(edge, from, to, weighted, sink);
        sink.AddFrom(2, 2, bend);
        sink.AddTo(2, 2, bend);
        sink.AddCoupling(2, 2, -bend);
    }
}
