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
}
