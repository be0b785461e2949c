using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// FastSLAM 2.0 (Montemerlo, Thrun, Koller and Wegbreit, 2003). The result is the likeliest particle's.
/// </summary>
internal sealed class FastSlam
{
    private readonly SlamOptions options;
    private readonly Random random;
    private readonly double[] weights;
    private Particle[] particles, spares;

    private FastSlam(SlamOptions options)
    {
        this.options = options;
        random = new Random(options.Seed);
        weights = new double[options.Particles];
        particles = [.. weights.Select(_ => new Particle(options))];
        spares = [.. weights.Select(_ => new Particle(options))];
    }

    private Particle Best => particles.MaxBy(particle => particle.LogWeight)!;

    public static FilterRun Run(Step[] steps, SlamOptions options, Action<double>? progress)
    {
        var filter = new FastSlam(options);
        var associator = new Associator(options);
        var history = new UncertaintyHistory();
        for (int index = 0; index < steps.Length; index++)
        {
            filter.ResampleIfUneven();
            foreach (Particle particle in filter.particles)
            {
                particle.Advance(steps[index], associator, filter.random);
            }

            if (steps[index].Sightings.Length > 0)
            {
                filter.Normalize();
                filter.Record(history, steps[index].Time);
            }

            progress?.Invoke((double)index / steps.Length);
        }

        return filter.Result(steps.Length, history);
    }

    private FilterRun Result(int stepCount, UncertaintyHistory history)
    {
        Particle best = Best;
        var poses = new Pose2[stepCount];
        var matches = new int[stepCount][];
        for (Trail? trail = best.Trail; trail is not null; trail = trail.Previous)
        {
            stepCount--;
            (poses[stepCount], matches[stepCount]) = (trail.Pose, trail.Matches);
        }

        IEnumerable<MappedLandmark> map = Enumerable.Range(0, best.Count)
            .Select(index => new MappedLandmark(0, best[index].Position, CovarianceOf(index, best), history.Of(index)));
        return new FilterRun(poses, matches, [.. map]);
    }

    private void Record(UncertaintyHistory history, double time)
    {
        Particle best = Best;
        for (int landmark = 0; landmark < best.Count; landmark++)
        {
            history.Record(landmark, time, CovarianceOf(landmark, best));
        }
    }

    /// <summary>That of the mixture of all particles, where they agree on which landmark is which.</summary>
    private Symmetric2 CovarianceOf(int landmark, Particle best)
    {
        if (options.Association != Association.Known)
        {
            return best[landmark].Covariance;
        }

        Point2 origin = best[landmark].Position, mean = default;
        Symmetric2 moment = default;
        for (int index = 0; index < particles.Length; index++)
        {
            (Point2 position, Symmetric2 covariance) = particles[index][landmark];
            mean += weights[index] * (position - origin);
            moment += weights[index] * (covariance + Symmetric2.Outer(position - origin));
        }

        return moment + -1 * Symmetric2.Outer(mean);
    }

    private void Normalize()
    {
        double most = Best.LogWeight, sum = 0;
        for (int index = 0; index < particles.Length; index++)
        {
            sum += weights[index] = Math.Exp(particles[index].LogWeight -= most);
        }

        for (int index = 0; index < particles.Length; index++)
        {
            weights[index] /= sum;
        }
    }

    /// <summary>Systematic resampling, once the effective number of particles is below half.</summary>
    private void ResampleIfUneven()
    {
        if (weights.Sum(weight => weight * weight) * weights.Length <= 2)
        {
            return;
        }

        double offset = random.NextDouble(), reached = weights[0];
        for (int index = 0, source = 0; index < spares.Length; index++)
        {
            while (reached < (index + offset) / spares.Length && source < spares.Length - 1)
            {
                reached += weights[++source];
            }

            spares[index].CopyFrom(particles[source]);
        }

        (particles, spares) = (spares, particles);
        Array.Fill(weights, 1.0 / weights.Length);
    }
}
