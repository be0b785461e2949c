using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robotics.Slam;

/// <summary>A path and a map, in the frame of the start pose.</summary>
internal sealed record SlamResult
{
    /// <summary>The times in seconds, which rise.</summary>
    public required double[] Times { get; init; }

    /// <summary>The estimate at each time.</summary>
    public required Pose2[] Poses { get; init; }

    /// <summary>The covariance of each pose over world x, y and θ.</summary>
    public required Matrix3[] Covariances { get; init; }

    /// <summary>The pose at each time by odometry alone.</summary>
    public required Pose2[] Odometry { get; init; }

    /// <summary>The landmarks by rising id.</summary>
    public required MappedLandmark[] Landmarks { get; init; }

    /// <summary>How many sightings went into the estimate.</summary>
    public required int Used { get; init; }

    /// <summary>How many sightings within range were turned away.</summary>
    public required int Rejected { get; init; }

    /// <summary>How many of the used sightings lie beyond the gate and count for less.</summary>
    public int Outliers { get; init; }

    /// <summary>False if the optimizer gave up.</summary>
    public bool Converged { get; init; } = true;

    /// <summary>The measurements behind the estimate.</summary>
    public required SlamGraph Measurements { get; init; }

    /// <summary>The noise and the calibration, as they were given or estimated.</summary>
    public required SensorModel Model { get; init; }

    /// <summary>
    /// The size of the innovations over the size that the noise predicts, which is near 1 if the noise is right. It is
    /// null if there are too few.
    /// </summary>
    public double? InnovationRatio { get; init; }

    /// <summary>What the method believed as the run went on.</summary>
    public required Snapshot[] Snapshots { get; init; }

    /// <summary>The measurements as a graph, with the estimate as its vertices.</summary>
    public Graph ToGraph(string name) => Measurements.Build(name, Poses, Landmarks);
}

/// <param name="Id">The identity in the log; with unknown identities, a number from 1 in order of discovery.</param>
/// <param name="Position">The final estimate.</param>
/// <param name="Covariance">The covariance of that estimate.</param>
/// <param name="History">The filter's √(σx² + σy²) in metres, from the first sighting on, at times in seconds.</param>
internal sealed record MappedLandmark(
    ulong Id, Point2 Position, Symmetric2 Covariance, (double Time, double Sigma)[] History)
{
    public Gaussian2 Gaussian => new(Position, Covariance);
}
