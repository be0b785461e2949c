using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Robotics.Slam;

namespace PoseGraph.Cli.Common.Robots;

/// <summary>The options of the landmark filters that <c>slam</c> and <c>simulate landmarks</c> share.</summary>
internal sealed class EstimatorOptions
{
    private readonly Option<Association?> association =
        Flags.Choice<Association>("--association", "Take identities from the sightings, or find them [default: known]");

    private readonly Option<double?> gate = Flags.Positive(
        "--gate", "X", "The largest squared Mahalanobis distance of a match [default: none]");

    private readonly Option<int?> particles = Flags.Whole("--particles", "For fastslam [default: 200]", 1, 100_000);

    public Symbol[] Symbols => [association, gate, particles];

    /// <summary>
    /// All but the noise that the user gave, by the options for v, ω, range and bearing in that order.
    /// </summary>
    public static Unknowns UnknownsWithout(Job job, params Option[] sigmas) => sigmas
        .Zip([Unknowns.SpeedNoise, Unknowns.TurnNoise, Unknowns.RangeNoise, Unknowns.BearingNoise])
        .Where(pair => job.Has(pair.First))
        .Aggregate(Unknowns.All, (unknowns, pair) => unknowns & ~pair.Second);

    /// <summary>These settings, and the defaults of all others.</summary>
    public SlamOptions Read(Job job)
    {
        var usual = new SlamOptions();
        return usual with
        {
            Association = job.Get(association) ?? usual.Association,
            Gate = job.Get(gate),
            Particles = job.Get(particles) ?? usual.Particles,
        };
    }
}
