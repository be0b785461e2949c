using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>A pose to be estimated.</summary>
/// <param name="Time">In seconds.</param>
/// <param name="Motion">All the odometry since the step before.</param>
/// <param name="Sightings">What was seen at this time.</param>
internal sealed record Step(double Time, Motion Motion, Sighting[] Sightings);

/// <summary>Cuts a log into the steps that every method works on.</summary>
internal static class Timeline
{
    /// <summary>Between sightings the path gets a pose at a reading about this often, in seconds.</summary>
    private const double Spacing = 0.2;

    /// <summary>Sightings this close in time, in seconds, share a pose.</summary>
    private const double Instant = 1e-3;

    /// <summary>The robot is taken to stand still before the first reading and after the last.</summary>
    public static Step[] Of(LandmarkLog log, SlamOptions options)
    {
        TwistReading[] readings = log.Odometry;
        var waiting = new Queue<Sighting>(log.Sightings.Where(sighting => sighting.Range <= options.MaxRange));
        var steps = new List<Step>();
        double now = Math.Min(readings[0].Time, NextSighting());
        var drift = new Drift(options.Noise.Speed, options.Noise.TurnRate);
        Motion motion = default;
        Twist twist = default;
        EndStep();
        for (int index = 0; index < readings.Length; index++)
        {
            while (NextSighting() <= readings[index].Time)
            {
                DriveUntil(NextSighting());
                EndStep();
            }

            DriveUntil(readings[index].Time);
            bool isLast = index == readings.Length - 1;
            twist = isLast ? default : readings[index].Twist;
            if (now - steps[^1].Time > (isLast ? 0 : Spacing - Instant) && NextSighting() > now + Instant)
            {
                EndStep();
            }
        }

        while (waiting.Count > 0)
        {
            DriveUntil(NextSighting());
            EndStep();
        }

        return [.. steps];

        double NextSighting() => waiting.TryPeek(out Sighting next) ? next.Time : double.PositiveInfinity;

        void DriveUntil(double time)
        {
            motion = motion.Then(drift.Of(twist.Arc(time - now), time - now));
            now = time;
        }

        void EndStep()
        {
            var seen = new List<Sighting>();
            while (NextSighting() <= now + Instant)
            {
                seen.Add(waiting.Dequeue());
            }

            steps.Add(new Step(now, motion, [.. seen]));
            motion = default;
        }
    }

    public static Pose2[] DeadReckon(Step[] steps, Pose2 start) => [.. steps.Select(step => start *= step.Motion.Move)];
}
