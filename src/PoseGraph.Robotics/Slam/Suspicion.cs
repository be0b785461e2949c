namespace PoseGraph.Robotics.Slam;

/// <summary>
/// Softens sightings that lie beyond the usual gate, without ever dropping one. A lone misfit is most likely a misread
/// identity and counts for very little. Misfits in a row mean that the filter has lost its way, and pull it back as in
/// Huber's estimator, where a gate would shut them out for good.
/// </summary>
internal struct Suspicion
{
    private const int MostLoneMisfits = 2;

    private int misfits;

    /// <summary>What to multiply the covariance of an innovation by, given its squared Mahalanobis distance.</summary>
    public readonly double Inflation(double distance)
    {
        double excess = Math.Max(distance / Associator.UsualGate, 1);
        return misfits > MostLoneMisfits ? Math.Sqrt(excess) : excess * excess;
    }

    /// <summary>Call it once for each sighting, before <see cref="Inflation"/>.</summary>
    public void Note(double distance) => misfits = distance > Associator.UsualGate ? misfits + 1 : 0;
}
