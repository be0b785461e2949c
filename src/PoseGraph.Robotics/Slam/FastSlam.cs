using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// FastSLAM 2.0 (Montemerlo, Thrun, Koller and Wegbreit, 2003). The result is the likeliest particle's. Resampling soon
/// leaves all particles with one history, so their spread says little about the error. The ellipses are instead the
/// mean squared error of that result under the Kalman filter's posterior.
/// </summary>
internal sealed class FastSlam
{
    /// <summary>A snapshot holds at most this many particles.</summary>
    private const int MostShown = 60;

    private readonly Random random;
    private readonly double[] weights;
    private Particle[] particles;
    private Particle[] spares;

    private FastSlam(SlamNoise noise, SlamOptions options)
    {
        random = new Random(options.Seed);
        weights = new double[options.Particles];
        particles = [.. weights.Select(_ => new Particle(options.Start, noise))];
        spares = [.. weights.Select(_ => new Particle(options.Start, noise))];
    }

    private Particle Best => particles.MaxBy(particle => particle.LogWeight)!;

    /// <param name="steps">
    /// The moves. Their sightings are replaced by those that passed the Kalman filter's gate.
    /// </param>
    /// <param name="kalman">The Kalman filter's run over the same steps.</param>
    /// <param name="noise">The noise of a sighting.</param>
    /// <param name="options">Gives the start, the seed and the number of particles.</param>
    /// <param name="progress">Is told the share done, from 0 to 1.</param>
    public static FilterRun Run(
        Step[] steps, FilterRun kalman, SlamNoise noise, SlamOptions options, Action<double>? progress)
    {
        var filter = new FastSlam(Tempered(noise, steps), options);
        var index = new LandmarkIndex();
        var snapshots = new List<Snapshot>();
        ILookup<int, Sighting> used = kalman.Links.ToLookup(link => link.Pose, link => link.Sighting);
        for (int number = 0; number < steps.Length; number++)
        {
            Step step = steps[number] with { Sightings = [.. used[number]] };
            filter.Advance(step, Array.ConvertAll(step.Sightings, sighting => index.Of(sighting)));
            if (FilterRun.TakesSnapshot(number, steps.Length))
            {
                snapshots.Add(filter.TakeSnapshot(kalman.Snapshots[snapshots.Count]));
                progress?.Invoke((double)number / steps.Length);
            }
        }

        return filter.Result(kalman) with { Snapshots = [.. snapshots] };
    }

    /// <summary>
    /// Sightings that are much sharper than the odometry between them would leave one particle alive after each, and
    /// fix its errors in the map for good. So their noise is raised until a bearing is as vague as that drift.
    /// </summary>
    private static SlamNoise Tempered(SlamNoise noise, Step[] steps)
    {
        int intervals = Math.Max(steps.Count(step => step.Sightings.Length > 0), 1);
        double drift = Math.Sqrt(steps.Sum(step => step.Motion.Covariance.Z.Z) / intervals);
        return noise.Times(Math.Max(drift / noise.Bearing, 1));
    }

    private void Advance(Step step, int[] indices)
    {
        ResampleIfUneven();
        foreach (Particle particle in particles)
        {
            particle.Advance(step, indices, random);
        }

        if (indices.Length > 0)
        {
            Normalize();
        }
    }

    private Snapshot TakeSnapshot(Snapshot kalman)
    {
        Particle best = Best;
        IEnumerable<Gaussian2> landmarks = kalman.Landmarks.Zip(best.Landmarks, (known, own) => known.About(own.Mean));
        int shown = Math.Min(particles.Length, MostShown);
        return new Snapshot(kalman.Time, kalman.Robot.About(best.Trail!.Pose.Position), [.. landmarks])
        {
            Particles =
            [
                .. Enumerable.Range(0, shown)
                    .Select(index => particles[index * particles.Length / shown].Sample(random).Position),
            ],
        };
    }

    private FilterRun Result(FilterRun kalman)
    {
        Particle best = Best;
        var poses = new Pose2[kalman.Poses.Length];
        var covariances = new Matrix3[poses.Length];
        Trail trail = best.Trail!;
        for (int step = poses.Length - 1; step >= 0; step--)
        {
            Point3 gap = trail.Pose.Minus(kalman.Poses[step]);
            poses[step] = trail.Pose;
            covariances[step] = kalman.Covariances[step] + Matrix3.Outer(gap, gap);
            trail = trail.Previous!;
        }

        IEnumerable<MappedLandmark> map = kalman.Landmarks.Zip(best.Landmarks, (known, own) =>
            known with { Position = own.Mean, Covariance = known.Gaussian.About(own.Mean).Covariance });
        return kalman with { Poses = poses, Covariances = covariances, Landmarks = [.. map] };
    }

    private void Normalize()
    {
        double most = Best.LogWeight;
        for (int index = 0; index < particles.Length; index++)
        {
            particles[index].LogWeight -= most;
            weights[index] = Math.Exp(particles[index].LogWeight);
        }

        double sum = weights.Sum();
        for (int index = 0; index < particles.Length; index++)
        {
            weights[index] /= sum;
        }
    }

    /// <summary>Resamples systematically, once the effective number of particles is below half.</summary>
    private void ResampleIfUneven()
    {
        if (weights.Sum(weight => weight * weight) * weights.Length <= 2)
        {
            return;
        }

        double offset = random.NextDouble();
        double reached = weights[0];
        for (int index = 0, source = 0; index < spares.Length; index++)
        {
            while (reached < (index + offset) / spares.Length && source < spares.Length - 1)
            {
                source++;
                reached += weights[source];
            }

            spares[index].CopyFrom(particles[source]);
        }

        (particles, spares) = (spares, particles);
        Array.Fill(weights, 1.0 / weights.Length);
    }
}
