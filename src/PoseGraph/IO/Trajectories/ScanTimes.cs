using PoseGraph.IO.Text;
using PoseGraph.Model;

namespace PoseGraph.IO.Trajectories;

/// <summary>Finds when the poses of a graph were taken, from the stamps of their laser scans.</summary>
internal static class ScanTimes
{
    /// <summary>One time a pose, in seconds. It is null unless every pose has a stamped scan.</summary>
    public static double[]? Of(Graph graph)
    {
        if (graph.Scans.Length < Math.Max(graph.PoseCount, 2))
        {
            return null;
        }

        var times = new double[graph.PoseCount];
        Array.Fill(times, double.NaN);
        foreach (LaserScan scan in graph.Scans.Where(scan => scan.Pose >= 0 && double.IsNaN(times[scan.Pose])))
        {
            times[scan.Pose] = StampOf(scan.Text.Span);
        }

        return Array.TrueForAll(times, double.IsFinite) && times.Min() < times.Max() ? times : null;
    }

    /// <summary>A whole record ends with its stamp, the name of a host and the logger's time.</summary>
    private static double StampOf(ReadOnlySpan<byte> record)
    {
        DropField(ref record);
        ReadOnlySpan<byte> host = DropField(ref record);
        return !NumberParser.TryParse(host, out _) && NumberParser.TryParse(DropField(ref record), out double stamp)
            ? stamp
            : double.NaN;
    }

    private static ReadOnlySpan<byte> DropField(scoped ref ReadOnlySpan<byte> record)
    {
        ReadOnlySpan<byte> whole = record.TrimEnd(" \t\r\n"u8);
        int start = whole.LastIndexOf((byte)' ') + 1;
        record = whole[..start];
        return whole[start..];
    }
}
