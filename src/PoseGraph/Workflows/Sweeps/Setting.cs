using System.Globalization;
using PoseGraph.Input;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>One choice of weights. Each Ω is text as <c>optimize</c> takes it, with no range left in it.</summary>
/// <param name="Gamma">The weight of loop closures.</param>
/// <param name="Omega">Null keeps the file's.</param>
/// <param name="Sigma">Stands in for <paramref name="Omega"/>.</param>
/// <param name="LoopOmega">For loop closures alone.</param>
/// <param name="Name">What the user calls it, or nothing.</param>
internal sealed record Setting(
    double Gamma = 1, string? Omega = null, string? Sigma = null, string? LoopOmega = null, string Name = "")
{
    /// <summary>Equal for settings that differ only in γ and name.</summary>
    public (string? Omega, string? Sigma, string? LoopOmega) Matrices() => (Omega, Sigma, LoopOmega);

    /// <summary>The numbers of a matrix. Null for none, and for a word such as <c>auto</c>.</summary>
    public static double[]? Numbers(string? matrix) => matrix is null or "auto" or "file"
        ? null
        : Array.ConvertAll(matrix.Split(','), entry => double.Parse(entry, CultureInfo.InvariantCulture));

    /// <summary>Refuses standard deviations that do not suit the graph. Ω is checked when it is applied.</summary>
    public Weighting ToWeighting(Graph graph)
    {
        if (Sigma is "auto" || LoopOmega is "auto")
        {
            throw new InputException(
                "only the Ω of all edges can be estimated", new Remedy("ask for that", "Omega", "auto"));
        }

        double[]? omega = Numbers(Sigma) is { } deviations ? InverseSquares(deviations, graph) : Numbers(Omega);
        return new Weighting(Gamma, omega, Numbers(LoopOmega)) { EstimatesOmega = Omega is "auto" };
    }

    private double[] InverseSquares(double[] deviations, Graph graph) =>
        deviations.Length == graph.Relative.ResidualSize
        && Array.TrueForAll(deviations, value => value is > 1e-150 and < 1e150)
            ? Array.ConvertAll(deviations, value => 1 / value * (1 / value))
            : throw new InputException(
                $"σ cannot be {Sigma}, as {graph.Name} is {graph.Dimension}D",
                new Remedy($"give {graph.Relative.ResidualSize} numbers above 0", "Sigma"));
}
