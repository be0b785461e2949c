using PoseGraph.Linear;

namespace PoseGraph.Solving;

/// <summary>Rough processor cycles, from counts alone, so that no decision of the solver depends on a clock.</summary>
/// <param name="Step">A solve with the factor, and a pass over the edges.</param>
/// <param name="Factorization">A linearization, and a factorization.</param>
internal readonly record struct WorkModel(double Step, double Factorization)
{
    public static WorkModel Of(Problem problem)
    {
        BlockLayout layout = problem.Structure.Layout;

        // An edge takes some 60 cycles in the plane, and 300 in space.
        double pass = 1 + problem.Graph.EdgeCount * (80.0 * problem.Graph.Space.TangentSize - 180);
        return new WorkModel(
            pass + 30.0 * layout.Size + 2.0 * layout.FactorLength + 300.0 * layout.Panels.Length,
            3 * pass + 0.1 * layout.Operations + 6.0 * layout.FactorLength + 900.0 * layout.Panels.Length);
    }

    public double SpentBy(Descent descent) => Step * descent.Iterations + Factorization * descent.Factorizations;
}
