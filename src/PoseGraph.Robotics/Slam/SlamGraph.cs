using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robotics.Slam;

/// <summary>The measurements that a filter used, as a graph.</summary>
/// <param name="Steps">The moves between the poses.</param>
/// <param name="Links">The sightings, with the ids of their landmarks.</param>
/// <param name="Noise">Gives the sightings their weights.</param>
internal sealed record SlamGraph(Step[] Steps, Link[] Links, SlamNoise Noise)
{
    /// <summary>Each sighting as a point in the robot's frame.</summary>
    public Gaussian2[] Points { get; private init; } =
        Array.ConvertAll(Links, link => Innovation.Place(Pose2.Identity, link.Sighting, Noise));

    /// <summary>How many sightings lie beyond the gate, and so have lost some of their weight.</summary>
    public int Distrusted { get; private init; }

    /// <summary>
    /// The same measurements with points whose cost and gradient at an estimate are those of the ranges and bearings.
    /// A point at the measured range and bearing would pull each landmark toward the robot.
    /// </summary>
    /// <param name="poses">The estimate of each step.</param>
    /// <param name="landmarks">The estimate of the map.</param>
    /// <param name="leniency">Widens the gate beyond which a sighting loses weight.</param>
    public SlamGraph LinearizedAt(Pose2[] poses, MappedLandmark[] landmarks, double leniency)
    {
        Dictionary<ulong, Point2> positions = landmarks.ToDictionary(each => each.Id, each => each.Position);
        var points = new Gaussian2[Links.Length];
        int distrusted = 0;
        foreach ((int index, (int pose, Sighting sighting)) in Links.Index())
        {
            Point2 expected = poses[pose].ToBody(positions[sighting.Landmark]);
            var innovation = new Innovation(Pose2.Identity, expected, sighting);
            double weight = Misfit.Weight(innovation.Distance(Innovation.NoiseOf(Noise)) / leniency);
            Point2 offset =
                innovation.Error.X * innovation.RangeByLandmark + innovation.Error.Y * expected.Perpendicular;
            Sighting ideal =
                sighting with { Range = Math.Max(expected.Length, Noise.Range), Bearing = expected.Direction };
            Symmetric2 covariance = Innovation.Place(Pose2.Identity, ideal, Noise).Covariance;
            points[index] = new Gaussian2(expected + offset, 1 / weight * covariance);
            distrusted += weight < 1 ? 1 : 0;
        }

        return this with { Points = points, Distrusted = distrusted };
    }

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
            (Point2 seen, Symmetric2 covariance) = Points[index];
            (double xx, double xy, double yy) = covariance.Inverse();
            builder.AddEdge(
                builder.Space.Sighting,
                [first + (ulong)link.Pose, link.Sighting.Landmark],
                [seen.X, seen.Y],
                [xx, xy, yy]);
        }

        return builder.Build();
    }
}
