using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>The distance driven and the angle turned, as functions of time.</summary>
internal sealed class OdometryIntegral
{
    private readonly double[] times;
    private readonly Twist[] totals;

    /// <summary>The robot is taken to stand still before the first reading and after the last.</summary>
    public OdometryIntegral(TwistReading[] readings)
    {
        times = Array.ConvertAll(readings, reading => reading.Time);
        totals = new Twist[readings.Length];
        for (int row = 1; row < readings.Length; row++)
        {
            totals[row] = totals[row - 1] + (times[row] - times[row - 1]) * readings[row - 1].Twist;
        }
    }

    /// <summary>The metres and radians from the start of the log until a time.</summary>
    public Twist Until(double time)
    {
        double place = Clock.Place(times, time);
        Twist before = totals[(int)place];
        return before + place % 1 * (totals[(int)Math.Ceiling(place)] - before);
    }

    /// <summary>How many of the seconds between two times the readings cover.</summary>
    public double SecondsWithin(double from, double to) =>
        Math.Clamp(to, times[0], times[^1]) - Math.Clamp(from, times[0], times[^1]);
}
