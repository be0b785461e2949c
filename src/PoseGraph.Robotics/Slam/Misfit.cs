using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// The likelihood of an innovation: Gaussian within the gate, with a heavy tail beyond it. A misread identity so counts
/// for little. No sighting is dropped, since a filter that has lost its way needs the misfits to find it again.
/// </summary>
internal static class Misfit
{
    /// <summary>The χ² with two degrees of freedom that 99.9% of true sightings stay below.</summary>
    public const double UsualGate = 13.8;

    /// <summary>Twice the negative log likelihood of a squared Mahalanobis distance, up to a constant.</summary>
    public static double Cost(double distance) =>
        distance <= UsualGate ? distance : UsualGate * (1 + Math.Log(distance / UsualGate));

    /// <summary>The slope of <see cref="Cost"/>, which is the share of its weight that a sighting keeps.</summary>
    public static double Weight(double distance) => distance <= UsualGate ? 1 : UsualGate / distance;
}

/// <summary>What a filter made of one sighting of a landmark that it knew.</summary>
/// <param name="Landmark">The landmark's index in the filter.</param>
/// <param name="Error">The measured range and bearing less the expected ones.</param>
/// <param name="Covariance">The covariance that the filter expected of that error.</param>
internal readonly record struct Residual(int Landmark, Point2 Error, Symmetric2 Covariance)
{
    /// <summary>The squared Mahalanobis distance.</summary>
    public double Distance => Covariance.Inverse().Form(Error);

    /// <summary>Twice the negative log likelihood, up to a constant.</summary>
    public double Cost => Misfit.Cost(Distance) + Math.Log(Covariance.Determinant);
}
