namespace PoseGraph.Robotics.Slam;

/// <summary>Estimates a path and a map of landmarks from odometry and sightings.</summary>
internal static class LandmarkSlam
{
    /// <summary>Without identities, a landmark seen fewer times than this is taken for a stray sighting.</summary>
    private const int LeastSightings = 3;

    /// <param name="log">With at least one odometry reading.</param>
    /// <param name="options">The method and what it assumes.</param>
    /// <param name="progress">Is told the share done, from 0 to 1.</param>
    public static SlamResult Run(LandmarkLog log, SlamOptions options, Action<double>? progress = null)
    {
        Step[] steps = Timeline.Of(log, options);
        int inRange = steps.Sum(step => step.Sightings.Length);
        steps = options.Association == Association.Known ? FirstSightings.Vetted(steps, options.Noise) : steps;
        FilterRun run = options.Method == SlamMethod.Fastslam
            ? FastSlam.Run(steps, options, progress)
            : EkfSlam.Run(steps, options, progress);
        Link[] links = Name(steps, run, options.Association);
        var filtered = new SlamResult
        {
            Times = Array.ConvertAll(steps, step => step.Time),
            Poses = run.Poses,
            Covariances = run.Covariances,
            Odometry = Timeline.DeadReckon(steps, options.Start),
            Landmarks =
            [
                .. links.DistinctBy(link => link.Landmark)
                    .Select(link => run.Landmarks[link.Landmark] with { Id = link.Sighting.Landmark })
                    .OrderBy(landmark => landmark.Id),
            ],
            Measurements = new SlamGraph(steps, links, options.Noise),
            Used = links.Length,
            Rejected = inRange - links.Length,
        };
        return options.Method == SlamMethod.Graph ? Smoother.Smooth(filtered, options.Threads) : filtered;
    }

    /// <summary>The sightings that were used, each with the id of the landmark that it was matched to.</summary>
    private static Link[] Name(Step[] steps, FilterRun run, Association association)
    {
        IEnumerable<Link> links = steps
            .SelectMany(
                (step, pose) =>
                    step.Sightings.Zip(run.Matches[pose], (sighting, match) => new Link(pose, match, sighting)))
            .Where(link => link.Landmark != Associator.Rejected);
        return association == Association.Known
            ? [.. links]
            :
            [
                .. links.GroupBy(link => link.Landmark)
                    .Where(group => group.Count() >= LeastSightings)
                    .SelectMany((group, rank) =>
                        group.Select(
                            link => link with { Sighting = link.Sighting with { Landmark = (ulong)rank + 1 } }))
                    .OrderBy(link => link.Pose),
            ];
    }
}

/// <summary>A sighting, with the indices of its step and of the filter's landmark.</summary>
internal readonly record struct Link(int Pose, int Landmark, Sighting Sighting);
