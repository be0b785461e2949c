using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

internal enum SlamMethod
{
    Ekf,
    Fastslam,

    /// <summary>The Kalman filter's result, smoothed by the optimizer.</summary>
    Graph,
}

/// <summary>How a sighting is matched to a landmark.</summary>
internal enum Association
{
    /// <summary>By the identity in the log.</summary>
    Known,

    /// <summary>By the least Mahalanobis distance; the identities in the log are not used.</summary>
    Mahalanobis,
}

/// <summary>Standard deviations of the odometry and the sightings.</summary>
/// <param name="Speed">Of the distance driven in one second, in m/√s: its variance grows in step with time.</param>
/// <param name="TurnRate">Of the angle turned in one second, in rad/√s.</param>
/// <param name="Range">In metres.</param>
/// <param name="Bearing">In radians.</param>
internal sealed record SlamNoise(
    double Speed = 0.01, double TurnRate = 0.05, double Range = 0.15, double Bearing = 0.03);

internal sealed record SlamOptions
{
    public SlamMethod Method { get; init; }

    /// <summary>The noise that the method assumes.</summary>
    public SlamNoise Noise { get; init; } = new();

    public Association Association { get; init; }

    /// <summary>
    /// The largest squared Mahalanobis distance (χ² with two degrees of freedom) at which a sighting is accepted.
    /// Null accepts every sighting of a known identity, and is the usual gate for unknown ones.
    /// </summary>
    public double? Gate { get; init; }

    /// <summary>Sightings from further away, in metres, are left out.</summary>
    public double MaxRange { get; init; } = double.PositiveInfinity;

    public int Particles { get; init; } = 200;

    public int Seed { get; init; } = 1;

    /// <summary>The first pose, which fixes the frame of the result.</summary>
    public Pose2 Start { get; init; }

    /// <summary>For the optimizer. Null asks for all.</summary>
    public int? Threads { get; init; }
}
