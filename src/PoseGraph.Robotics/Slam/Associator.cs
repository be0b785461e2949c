namespace PoseGraph.Robotics.Slam;

/// <summary>Decides which landmark a sighting shows, by the same rules for every filter.</summary>
internal sealed class Associator(SlamOptions options)
{
    /// <summary>In place of a landmark's index, for a sighting that is not used.</summary>
    public const int Rejected = -1;

    /// <summary>The χ² with two degrees of freedom that 99.9% of true sightings stay below.</summary>
    public const double UsualGate = 13.8;

    /// <summary>A sighting just outside a gate is more often a poor one than a new landmark.</summary>
    private const double NewLandmarkFactor = 3;

    /// <summary>
    /// The nearest landmark must be about 100 times as likely as the next: one wrong match can ruin a map.
    /// </summary>
    private const double LeastLead = 9.2;

    private readonly Dictionary<ulong, int> indices = [];

    /// <summary>The squared Mahalanobis distance beyond which a sighting starts a landmark.</summary>
    public double NewLandmarkDistance => NewLandmarkFactor * (options.Gate ?? UsualGate);

    /// <summary>
    /// The index of a landmark in the map, or the map's count for a new one, or <see cref="Rejected"/>.
    /// </summary>
    /// <param name="map">The estimate so far.</param>
    /// <param name="sighting">What was seen.</param>
    /// <param name="taken">The landmarks of this step's earlier sightings, which this one cannot also show.</param>
    public int Identify(ILandmarkMap map, in Sighting sighting, ReadOnlySpan<int> taken)
    {
        if (options.Association == Association.Known)
        {
            indices.TryAdd(sighting.Landmark, indices.Count);
            int known = indices[sighting.Landmark];
            return known < map.Count && options.Gate is { } gate && map.Distance(known, sighting) > gate
                ? Rejected
                : known;
        }

        (int nearest, double least, double second) = (Rejected, double.PositiveInfinity, double.PositiveInfinity);
        for (int landmark = 0; landmark < map.Count; landmark++)
        {
            if (!taken.Contains(landmark) && map.Distance(landmark, sighting) is var distance && distance < second)
            {
                (nearest, least, second) = distance < least ? (landmark, distance, least) : (nearest, least, distance);
            }
        }

        bool isClear = least <= (options.Gate ?? UsualGate) && second - least >= LeastLead;
        return isClear ? nearest : least > NewLandmarkDistance ? map.Count : Rejected;
    }
}

/// <summary>Landmarks in order of discovery, and a pose among them.</summary>
internal interface ILandmarkMap
{
    int Count { get; }

    /// <summary>The squared Mahalanobis distance of a sighting from what a landmark should look like now.</summary>
    double Distance(int landmark, in Sighting sighting);
}
