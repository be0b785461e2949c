using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Slam;

/// <summary>
/// The odometry's velocity with its white noise averaged out. A scale that is fitted to raw readings would shrink
/// them to get rid of their noise, which is the bias known as regression dilution.
/// </summary>
internal sealed class VelocityTrend
{
    /// <summary>The half widths of the moving averages that are tried, in steps.</summary>
    private static readonly int[] HalfWidths = [1, 2, 4, 8, 16, 32, 64, 128, 256];

    private readonly Twist[] travels;
    private readonly double[]? speeds;
    private readonly double[]? turnRates;

    public VelocityTrend(Timeline timeline)
    {
        travels = timeline.Travels(delay: 0);
        speeds = Smoothed(timeline.Times, Array.ConvertAll(travels, travel => travel.Speed));
        turnRates = Smoothed(timeline.Times, Array.ConvertAll(travels, travel => travel.TurnRate));
    }

    /// <summary>The trend during a step. It is the measured velocity where averaging does not help.</summary>
    public Twist At(int step, Twist measured) =>
        new(speeds?[step] ?? measured.Speed, turnRates?[step] ?? measured.TurnRate);

    /// <summary>
    /// Makes a delay act on the trend alone, where there is one. Delaying raw readings by part of their period would
    /// average their noise, and so seem to fit better.
    /// </summary>
    public void KeepNoiseInPlace(Twist[] delayed, double delay)
    {
        for (int step = 1; step < delayed.Length; step++)
        {
            delayed[step] = new Twist(
                speeds is null ? delayed[step].Speed : travels[step].Speed - delay * ChangeOf(speeds, step),
                turnRates is null
                    ? delayed[step].TurnRate
                    : travels[step].TurnRate - delay * ChangeOf(turnRates, step));
        }

        static double ChangeOf(double[] rates, int step) =>
            (rates[Math.Min(step + 1, rates.Length - 1)] - rates[Math.Max(step - 1, 1)]) / 2;
    }

    /// <summary>
    /// The rate round each step, over the window that best predicts a step from its neighbours. It is null if that is
    /// the narrowest window.
    /// </summary>
    private static double[]? Smoothed(double[] times, double[] changes)
    {
        var totals = new double[changes.Length];
        for (int step = 1; step < totals.Length; step++)
        {
            totals[step] = totals[step - 1] + changes[step];
        }

        int best = HalfWidths.MinBy(halfWidth => Enumerable.Range(1, times.Length - 1).Sum(step =>
            Math.Pow(changes[step] - RateRound(step, halfWidth) * SecondsOf(step), 2) / SecondsOf(step)));
        return best == HalfWidths[0] ? null : [.. times.Select((_, step) => step == 0 ? 0 : RateRound(step, best))];

        double SecondsOf(int step) => times[step] - times[step - 1];

        double RateRound(int step, int halfWidth)
        {
            int first = Math.Max(step - 1 - halfWidth, 0);
            int last = Math.Min(step + halfWidth, times.Length - 1);
            double seconds = times[last] - times[first] - SecondsOf(step);
            return seconds > 0 ? (totals[last] - totals[first] - changes[step]) / seconds : 0;
        }
    }
}
