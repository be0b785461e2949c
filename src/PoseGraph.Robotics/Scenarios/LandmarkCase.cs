using PoseGraph.Robotics.Slam;

namespace PoseGraph.Robotics.Scenarios;

/// <summary>One setting of the landmark scenario.</summary>
/// <param name="Name">Says how it differs from the others.</param>
/// <param name="World">Where the robot drives.</param>
/// <param name="Noise">What its sensors really have.</param>
/// <param name="Range">The reach of the sensor, in metres.</param>
/// <param name="Options">What the methods assume.</param>
internal sealed record LandmarkCase(
    string Name, LandmarkWorld World, SlamNoise Noise, double Range, SlamOptions Options)
{
    public const double UsualRange = 3;

    /// <summary>A χ² that only four in ten good sightings stay below.</summary>
    private const double TightGate = 1;

    /// <summary>This case, and then others that each change one thing in it.</summary>
    public LandmarkCase[] Variations() =>
    [
        this,
        this with
        {
            Name = "noise ×3", Noise = Noise.Times(3), Options = Options with { Noise = Options.Noise.Times(3) },
        },
        this with { Name = "noise ×3, not assumed", Noise = Noise.Times(3) },
        this with { Name = "half the range", Range = Range / 2 },
        this with { Name = "tight gate", Options = Options with { Gate = TightGate } },
        this with { Name = "distance ×1.5", World = World.Spread(1.5) },
        .. Enum.GetValues<LandmarkLayout>().Where(layout => World.Given is not null || layout != World.Layout)
            .Select(InLayout),
    ];

    private LandmarkCase InLayout(LandmarkLayout layout) =>
        this with { Name = layout.ToString().ToLowerInvariant(), World = World with { Layout = layout, Given = null } };
}
