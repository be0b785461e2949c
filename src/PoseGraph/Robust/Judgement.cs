using System.Collections.Concurrent;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Robust;

/// <summary>
/// What a robust solve knows of a graph before it applies γ. It is small, so that a sweep can keep many.
/// </summary>
/// <param name="Mask">It keeps every edge, unless the method is <see cref="RobustMethod.Auto"/>.</param>
/// <param name="Faults">They are those of the odometry.</param>
/// <param name="Noise">It is that of the true loops.</param>
/// <param name="RotationFactor">See <see cref="Screening.RotationFactor"/>.</param>
internal sealed record Judgement(EdgeMask Mask, OdometryFault[] Faults, InlierNoise Noise, double RotationFactor)
{
    /// <summary>
    /// Selects the edges for the default method. The others get only a noise scale, from short cycles.
    /// </summary>
    public static Judgement Of(Graph graph, SolverOptions options)
    {
        if (options.Robust?.Method != RobustMethod.Auto)
        {
            var screening = Screening.Of(graph);
            return new Judgement(screening.Trusted, [], screening.Noise, screening.RotationFactor);
        }
        (LoopSelection loops, OdometryFault[] faults) = EdgeSelection.Of(graph, options);
        return new Judgement(loops.Mask, faults, loops.Noise, loops.Screening.RotationFactor);
    }
}

/// <summary>
/// Lets the solves of one graph by one method share a judgement for each Ω, on any threads. γ says how much the loops
/// are to count, not how noisy they are, so it has no say in which are true.
/// </summary>
/// <param name="graph">It has the weights of its file.</param>
internal sealed class Judgements(Graph graph)
{
    private readonly ConcurrentDictionary<string, Lazy<Judgement>> known = new();

    public Judgement Under(Weighting weighting, SolverOptions options)
    {
        string key = $"{string.Join(',', weighting.Omega ?? [])};{string.Join(',', weighting.LoopOmega ?? [])}";
        var lazy = new Lazy<Judgement>(() => Judgement.Of((weighting with { Gamma = 1 }).ApplyTo(graph), options));
        return known.GetOrAdd(key, lazy).Value;
    }
}
