using MathNet.Numerics.Statistics;

namespace PoseGraph.Robotics;

/// <summary>Looks things up in times that never fall.</summary>
internal static class Clock
{
    /// <summary>The usual time from one row to the next that is later; 0 if time stands still.</summary>
    public static double Period(double[] times) =>
        times.Skip(1).Zip(times, (now, before) => now - before).Where(gap => gap > 0).DefaultIfEmpty(0).Median();

    /// <summary>
    /// Where a time lies among the rows, as 2.5 for halfway from row 2 to row 3. It is the last of several rows with
    /// that very time, and the first or last row for a time beyond them.
    /// </summary>
    public static double Place(double[] times, double time)
    {
        int low = 0;
        int high = times.Length;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            if (times[middle] <= time)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return high == times.Length || time < times[low] ? low : low + (time - times[low]) / (times[high] - times[low]);
    }
}
