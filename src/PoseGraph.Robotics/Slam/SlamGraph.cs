using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robotics.Slam;

/// <summary>The measurements that a filter used, as a graph.</summary>
/// <param name="Steps">A pose each.</param>
/// <param name="Links">The sightings, with the ids of their landmarks.</param>
/// <param name="Noise">Gives the sightings their weights.</param>
internal sealed record SlamGraph(Step[] Steps, Link[] Links, SlamNoise Noise)
{
    /// <summary>What the robust kernel left of each sighting's weight, if one was used.</summary>
    public double[]? Weights { get; init; }

    /// <summary>
    /// Landmarks keep their ids, and the poses count from the next multiple of 1,000, as a .g2o file has one id space.
    /// Sightings are points in the robot's frame, which g2o reads, weighted along and across the line of sight.
    /// </summary>
    public Graph Build(string name, Pose2[] poses, MappedLandmark[] landmarks)
    {
        var builder = new GraphBuilder(name, dimension: 2);
        ulong first = landmarks is [.., { Id: < uint.MaxValue } last] ? (last.Id / 1000 + 1) * 1000 : 0;
        builder.FixPose(first);
        for (int step = 0; step < Steps.Length; step++)
        {
            ulong id = first + (ulong)step;
            builder.AddPose(id, poses[step]);
            if (step > 0)
            {
                builder.AddRelative(
                    id - 1, id, Steps[step].Motion.Move, Steps[step].Motion.Information.UpperTriangle());
            }
        }

        foreach (MappedLandmark landmark in landmarks)
        {
            builder.AddLandmark(landmark.Id, landmark.Position);
        }

        foreach ((int index, Link link) in Links.Index())
        {
            (Point2 seen, Symmetric2 covariance) = Innovation.Place(Pose2.Identity, link.Sighting, Noise);
            (double xx, double xy, double yy) = (Weights?[index] ?? 1) * covariance.Inverse();
            builder.AddEdge(
                builder.Space.Sighting,
                [first + (ulong)link.Pose, link.Sighting.Landmark],
                [seen.X, seen.Y],
                [xx, xy, yy]);
        }

        return builder.Build();
    }
}
