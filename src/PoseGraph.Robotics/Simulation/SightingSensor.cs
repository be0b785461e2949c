using PoseGraph.Geometry;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>Measures the range and bearing of numbered landmarks, from 1, that no wall hides.</summary>
/// <param name="arena">Its walls block the view.</param>
/// <param name="landmarks">One may be the end of a wall, or the centre of a beacon.</param>
/// <param name="reach">The reach, in metres.</param>
/// <param name="noise">Its range and bearing are used.</param>
/// <param name="seed">Decides the noise.</param>
internal sealed class SightingSensor(Arena arena, Point2[] landmarks, double reach, SlamNoise noise, int seed)
{
    private readonly RandomSource random = new(seed, RandomStream.Sightings);
    private readonly NearbyFaces nearby = new(arena, reach);

    public IReadOnlyDictionary<ulong, Point2> Map =>
        landmarks.Index().ToDictionary(landmark => (ulong)landmark.Index + 1, landmark => landmark.Item);

    public IEnumerable<Sighting> Look(double time, Pose2 pose)
    {
        for (int index = 0; index < landmarks.Length; index++)
        {
            if ((landmarks[index] - pose.Position).Length <= reach
                && IsInView(new Segment(pose.Position, landmarks[index])))
            {
                Point2 seen = pose.ToBody(landmarks[index]);
                double range = seen.Length + random.Gaussian(noise.Range);
                double bearing = Angle.Wrap(seen.Direction + random.Gaussian(noise.Bearing));
                if (range > 0)
                {
                    yield return new Sighting(time, (ulong)index + 1, range, bearing);
                }
            }
        }
    }

    private bool IsInView(Segment sight)
    {
        foreach (int index in nearby.Around(sight.From))
        {
            Face face = arena.Faces[index];
            Segment gap = sight.GapTo(face.Edge);
            if (gap.Length == 0 && (gap.From - sight.To).Length > arena.Walls[face.Wall].Thickness + 1e-6)
            {
                return false;
            }
        }

        return true;
    }
}
