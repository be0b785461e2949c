namespace PoseGraph.Robotics.Slam;

/// <summary>Numbers the identities of landmarks from 0, in the order in which they are first seen.</summary>
internal sealed class LandmarkIndex
{
    private readonly Dictionary<ulong, int> indices = [];

    public int Of(in Sighting sighting)
    {
        indices.TryAdd(sighting.Landmark, indices.Count);
        return indices[sighting.Landmark];
    }
}
