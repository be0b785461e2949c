using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// Keeps a misread identity from founding a landmark. A filter has nothing to check a first sighting against, and
/// would then distrust all the good ones, so it is checked against the next few by odometry.
/// </summary>
internal static class FirstSightings
{
    /// <summary>How many later sightings are asked, and how many first ones may be dropped.</summary>
    private const int Witnesses = 3;

    /// <summary>The steps without those first sightings of a landmark that none of the next few bears out.</summary>
    public static Step[] Vetted(Step[] steps, SlamNoise noise)
    {
        Step[] vetted = [.. steps];
        IEnumerable<Link> all = steps.SelectMany((step, pose) => step.Sightings.Select(sighting => new Link(pose, 0, sighting)));
        foreach (IGrouping<ulong, Link> landmark in all.GroupBy(link => link.Sighting.Landmark))
        {
            Link[] links = [.. landmark.Take(2 * Witnesses)];
            int founder = Enumerable.Range(0, Witnesses).FirstOrDefault(
                first => links.Skip(first + 1).Take(Witnesses).Any(later => Agree(steps, links[first], later, noise)));
            foreach (Link doubted in links.Take(founder))
            {
                Step step = vetted[doubted.Pose];
                vetted[doubted.Pose] = step with { Sightings = Array.FindAll(step.Sightings, seen => seen != doubted.Sighting) };
            }
        }

        return vetted;
    }

    private static bool Agree(Step[] steps, Link first, Link later, SlamNoise noise)
    {
        Motion motion = default;
        for (int step = first.Pose + 1; step <= later.Pose; step++)
        {
            motion = motion.Then(steps[step].Motion);
        }

        (Point2 position, Symmetric2 covariance) = Innovation.Place(Pose2.Identity, first.Sighting, noise);
        var innovation = new Innovation(motion.Move, position, later.Sighting);
        Symmetric2 spread = innovation.SpreadFrom(motion.CovarianceAfter(Pose2.Identity, default))
            + innovation.SpreadFrom(covariance) + Innovation.NoiseOf(noise);
        return innovation.Distance(spread) <= Associator.UsualGate;
    }
}
