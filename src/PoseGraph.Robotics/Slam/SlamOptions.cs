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

    /// <summary>By the likelihood of its Mahalanobis distance. The identities in the log are not used.</summary>
    Mahalanobis,
}

internal sealed record SlamOptions
{
    public SlamMethod Method { get; init; }

    /// <summary>The noise that the method assumes, or from which the estimate of an unknown noise starts.</summary>
    public SlamNoise Noise { get; init; } = new();

    public OdometryCalibration Calibration { get; init; } = OdometryCalibration.None;

    public RangeCalibration Ranges { get; init; }

    /// <summary>Which parts of the noise and the calibration are estimated from the log.</summary>
    public Unknowns Unknowns { get; init; }

    public SensorModel Model => new(Noise, Calibration) { Ranges = Ranges };

    public Association Association { get; init; }

    /// <summary>
    /// The largest squared Mahalanobis distance (χ² with two degrees of freedom) at which a sighting is accepted.
    /// Null accepts every sighting.
    /// </summary>
    public double? Gate { get; init; }

    /// <summary>Sightings from further away, in metres, are left out.</summary>
    public double MaxRange { get; init; } = double.PositiveInfinity;

    public int Particles { get; init; } = 200;

    public int Seed { get; init; } = 1;

    /// <summary>The first pose, which fixes the frame of the result.</summary>
    public Pose2 Start { get; init; }

    /// <summary>The number of threads. Null asks for all.</summary>
    public int? Threads { get; init; }
}
