using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// Keeps a misread identity from founding a landmark. A filter has nothing to check a first sighting against, and
/// would then distrust all the good ones, so it is checked against the next few by odometry.
/// </summary>
internal static class FirstSightings
{
    /// <summary>How many of a landmark's first sightings have a vote.</summary>
    private const int Voters = 15;

    /// <summary>
    /// The timeline without the sightings of each landmark that come before its first well-supported one.
    /// </summary>
    public static Timeline Vetted(Timeline timeline, SensorModel model)
    {
        Step[] steps = timeline.Steps(model);
        Sighting[][] vetted = [.. timeline.Sightings];
        IEnumerable<Link> all =
            timeline.Sightings.SelectMany((seen, pose) => seen.Select(sighting => new Link(pose, sighting)));
        foreach (IGrouping<ulong, Link> landmark in all.GroupBy(link => link.Sighting.Landmark))
        {
            Link[] links = [.. landmark.Take(Voters)];
            int[] support = Support(steps, links, model);
            foreach (Link doubted in links.TakeWhile((_, index) => 2 * support[index] < support.Max()))
            {
                vetted[doubted.Pose] = Array.FindAll(vetted[doubted.Pose], seen => seen != doubted.Sighting);
            }
        }

        return timeline with { Sightings = vetted };
    }

    /// <summary>For each sighting, how many of the others agree with it.</summary>
    private static int[] Support(Step[] steps, Link[] links, SensorModel model)
    {
        Sighting[] seen = Array.ConvertAll(links, link => model.Ranges.Corrected(link.Sighting));
        var support = new int[links.Length];
        var since = new Motion[links.Length];
        for (int later = 1; later < links.Length; later++)
        {
            Motion gap = steps[(links[later - 1].Pose + 1)..(links[later].Pose + 1)]
                .Aggregate(default(Motion), (motion, step) => motion.Then(step.Motion));
            for (int first = 0; first < later; first++)
            {
                since[first] = since[first].Then(gap);
                int vote = Agree(seen[first], since[first], seen[later], model.Noise) ? 1 : 0;
                support[first] += vote;
                support[later] += vote;
            }
        }

        return support;
    }

    private static bool Agree(Sighting first, Motion motion, Sighting later, SlamNoise noise)
    {
        (Point2 position, Symmetric2 covariance) = Innovation.Place(Pose2.Identity, first, noise);
        var innovation = new Innovation(motion.Move, position, later);
        Symmetric2 spread = innovation.SpreadFrom(motion.CovarianceAfter(Pose2.Identity, default))
            + innovation.SpreadFrom(covariance) + Innovation.NoiseOf(noise);
        return innovation.Distance(spread) <= Misfit.UsualGate;
    }
}
