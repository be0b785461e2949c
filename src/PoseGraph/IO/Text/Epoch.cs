namespace PoseGraph.IO.Text;

/// <summary>Counts since 1970, whose unit is told by their size. ROS and EuRoC write nanoseconds.</summary>
internal static class Epoch
{
    /// <summary>The first time decides the unit of all. Times too small for ms, µs or ns stay as they are.</summary>
    public static double[] ToSeconds(double[] times)
    {
        double perSecond =
            Math.Abs(times.FirstOrDefault()) switch { > 1e17 => 1e9, > 1e14 => 1e6, > 1e11 => 1e3, _ => 1 };
        return Array.ConvertAll(times, time => time / perSecond);
    }
}
