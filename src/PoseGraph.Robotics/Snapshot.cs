using PoseGraph.Geometry;

namespace PoseGraph.Robotics;

/// <summary>An uncertain point.</summary>
internal readonly record struct Gaussian2(Point2 Mean, Symmetric2 Covariance)
{
    /// <summary>The χ² with two degrees of freedom that bounds a 95% ellipse.</summary>
    public static readonly double Bound = -2 * Math.Log(0.05);

    /// <summary>Whether a point lies in the 95% ellipse.</summary>
    public bool Covers(Point2 point) => Covariance.Inverse().Form(point - Mean) <= Bound;

    /// <summary>
    /// The mean squared error of another estimate of the same point, as an ellipse round that estimate.
    /// </summary>
    public Gaussian2 About(Point2 estimate) => new(estimate, Covariance + Symmetric2.Outer(estimate - Mean));
}

/// <summary>What an estimator believed at one time, for a replay.</summary>
/// <param name="Time">The time in seconds.</param>
/// <param name="Robot">The robot's position.</param>
/// <param name="Landmarks">The landmarks found so far, in order of discovery.</param>
internal sealed record Snapshot(double Time, Gaussian2 Robot, Gaussian2[] Landmarks)
{
    /// <summary>The positions of a sample of the particles, if the estimator has any.</summary>
    public Point2[] Particles { get; init; } = [];
}
