using PoseGraph.Geometry;
using PoseGraph.Mapping.Matching;

namespace PoseGraph.Mapping.Calibration;

/// <summary>
/// Chooses the cell, the unit in which every length of the mapper is given. That lets one set of numbers serve a
/// maze on a table and a warehouse. In an office it is about 0.1 m.
/// </summary>
internal static class MapScale
{
    /// <summary>The median range in an office, and the cell that suits it, in metres.</summary>
    private const double OfficeRange = 1.8, OfficeCell = 0.1;

    private const double Smallest = 0.01, Largest = 0.5;
    private const int BeamsSampled = 50;

    /// <summary>The median size of a second difference of Gaussian noise, in deviations.</summary>
    private const double MedianBend = 1.652;

    /// <summary>Follows the median range, but stays coarse enough for the noise. Null if nothing was seen.</summary>
    public static double? CellOf(IEnumerable<LidarScan> scans)
    {
        List<double> ranges = [];
        List<double> bends = [];
        foreach ((int index, LidarScan scan) in scans.Index())
        {
            int stride = 1 + scan.Count / BeamsSampled;
            for (int beam = 1 + index % stride; beam < scan.Count - 1; beam += stride)
            {
                ranges.Add(scan.Ranges[beam]);
                bends.Add(Math.Abs(scan.Ranges[beam - 1] - 2 * scan.Ranges[beam] + scan.Ranges[beam + 1]));
            }
        }

        if (MedianOf(ranges) is not { } range)
        {
            return null;
        }

        // A small world is an office scaled down, but a hall has details no larger than an office's.
        double scale = range / OfficeRange;
        double cell = OfficeCell * Math.Min(scale, Math.Sqrt(scale));

        // Clutter bends a scan as noise does, so noise may raise the cell only so far.
        double noise = (MedianOf(bends) ?? 0) / MedianBend;
        return Math.Clamp(Math.Clamp(noise / (1.5 * ScanMatcher.Noise), cell, 4 * cell), Smallest, Largest);
    }

    private static double? MedianOf(List<double> values)
    {
        values.RemoveAll(value => !double.IsFinite(value));
        values.Sort();
        return values.Count == 0 ? null : values[values.Count / 2];
    }
}
