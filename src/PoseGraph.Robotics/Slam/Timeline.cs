using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>A pose to be estimated.</summary>
/// <param name="Time">The time in seconds.</param>
/// <param name="Motion">All the odometry since the step before.</param>
/// <param name="Sightings">What was seen at this time.</param>
internal sealed record Step(double Time, Motion Motion, Sighting[] Sightings);

/// <summary>A log, cut into the instants at which every method estimates a pose.</summary>
/// <param name="Odometry">The readings as they were logged.</param>
/// <param name="Times">The instants in seconds, which rise.</param>
/// <param name="Sightings">What was seen at each instant.</param>
internal sealed record Timeline(OdometryIntegral Odometry, double[] Times, Sighting[][] Sightings)
{
    /// <summary>Between sightings the path gets a pose at a reading about this often, in seconds.</summary>
    private const double Spacing = 0.2;

    /// <summary>Sightings this close in time, in seconds, share a pose.</summary>
    private const double Instant = 1e-3;

    public int SightingCount => Sightings.Sum(seen => seen.Length);

    public static Timeline Of(LandmarkLog log, double maxRange = double.PositiveInfinity)
    {
        TwistReading[] readings = log.Odometry;
        var waiting = new Queue<Sighting>(log.Sightings.Where(sighting => sighting.Range <= maxRange));
        var times = new List<double>();
        var sightings = new List<Sighting[]>();
        AddInstant(Math.Min(readings[0].Time, NextSighting()));
        for (int index = 0; index < readings.Length; index++)
        {
            double now = readings[index].Time;
            while (NextSighting() <= now)
            {
                AddInstant(NextSighting());
            }

            double spacing = index == readings.Length - 1 ? 0 : Spacing - Instant;
            if (now - times[^1] > spacing && NextSighting() > now + Instant)
            {
                AddInstant(now);
            }
        }

        while (waiting.Count > 0)
        {
            AddInstant(NextSighting());
        }

        return new Timeline(new OdometryIntegral(readings), [.. times], [.. sightings]);

        double NextSighting() => waiting.TryPeek(out Sighting next) ? next.Time : double.PositiveInfinity;

        void AddInstant(double time)
        {
            var seen = new List<Sighting>();
            while (NextSighting() <= time + Instant)
            {
                seen.Add(waiting.Dequeue());
            }

            times.Add(time);
            sightings.Add([.. seen]);
        }
    }

    /// <summary>The same timeline with each sighting given a new identity, or left out where that is null.</summary>
    public Timeline Relabelled(Func<ulong, ulong?> identityOf) => this with
    {
        Sightings = Array.ConvertAll(Sightings, seen => seen.Length == 0 ? seen : (Sighting[])
        [
            .. from sighting in seen
               let identity = identityOf(sighting.Landmark)
               where identity is not null
               select sighting with { Landmark = identity.Value },
        ]),
    };

    /// <summary>The start of the timeline, up to the instant at which it has so many sightings.</summary>
    public Timeline Head(int sightings)
    {
        int steps = 0;
        for (int count = 0; steps < Times.Length && count < sightings; steps++)
        {
            count += Sightings[steps].Length;
        }

        return this with { Times = Times[..steps], Sightings = Sightings[..steps] };
    }

    /// <summary>The metres and radians that odometry gives for each step. The first step has none.</summary>
    public Twist[] Travels(double delay)
    {
        var travels = new Twist[Times.Length];
        Twist before = Odometry.Until(Times[0] - delay);
        for (int index = 1; index < travels.Length; index++)
        {
            Twist total = Odometry.Until(Times[index] - delay);
            travels[index] = total - before;
            before = total;
        }

        return travels;
    }

    /// <summary>The steps with calibrated odometry and ranges. Each move is an exact arc.</summary>
    /// <param name="model">Gives the calibration and the odometry's noise.</param>
    /// <param name="trend">If given, the calibration acts on it and leaves the noise round it as it is.</param>
    public Step[] Steps(SensorModel model, VelocityTrend? trend = null)
    {
        (SlamNoise noise, OdometryCalibration calibration) = model;
        Twist[] travels = Travels(calibration.Delay);
        trend?.KeepNoiseInPlace(travels, calibration.Delay);
        Converter<Sighting, Sighting> correct = model.Ranges.Corrected;
        var steps = new Step[Times.Length];
        for (int index = 0; index < steps.Length; index++)
        {
            double start = Times[Math.Max(index - 1, 0)];
            double seconds = Times[index] - start;
            double covered = Odometry.SecondsWithin(start - calibration.Delay, Times[index] - calibration.Delay);
            Twist measured = covered > 0 ? 1 / covered * travels[index] : default;
            Twist steady = trend?.At(index, measured) ?? measured;
            Twist corrected = calibration.Corrected(steady);
            Twist travel = travels[index] + covered * (corrected - steady);
            double slip = noise.TurnSlip * noise.TurnSlip * Math.Abs(corrected.TurnRate);
            var drift = new Drift(noise.Speed, Math.Sqrt(noise.TurnRate * noise.TurnRate + slip));
            Sighting[] seen = model.Ranges == default ? Sightings[index] : Array.ConvertAll(Sightings[index], correct);
            steps[index] = new Step(Times[index], drift.Of(travel.Arc(1), seconds), seen);
        }

        return steps;
    }

    /// <summary>The pose at each instant by the odometry as it was logged.</summary>
    public Pose2[] DeadReckon(Pose2 start)
    {
        Twist[] travels = Travels(delay: 0);
        var poses = new Pose2[travels.Length];
        for (int index = 0; index < poses.Length; index++)
        {
            poses[index] = index == 0 ? start : poses[index - 1] * travels[index].Arc(1);
        }

        return poses;
    }
}
