using PoseGraph.Geometry;

namespace PoseGraph.Recordings.Ros;

/// <summary>Decodes <c>LaserScan</c> and <c>MultiEchoLaserScan</c>, of which the first echo is taken.</summary>
internal static class ScanDecoder
{
    /// <summary>No lidar takes longer for a sweep, so a longer time is a driver's mistake.</summary>
    private const double LongestSweepSeconds = 1;

    /// <summary>Reads what follows the header. A range outside the message's limits is no return.</summary>
    public static LidarScan Read(ref MessageReader reader, MessageKind kind, double time)
    {
        double firstAngle = reader.ReadSingle();
        reader.Skip(1, sizeof(float));
        double angleStep = reader.ReadSingle();
        double beamInterval = reader.ReadSingle();
        reader.Skip(1, sizeof(float));
        double shortest = reader.ReadSingle();
        double longest = reader.ReadSingle();
        int count = reader.ReadCount(sizeof(float));
        if (count > RecordingLimits.Beams || !(Math.Abs(firstAngle) < 100 && Math.Abs(angleStep) <= Math.Tau))
        {
            throw new InvalidDataException($"it has impossible angles, or over {RecordingLimits.Beams:N0} beams");
        }

        longest = longest > 0 ? Math.Min(longest, RecordingLimits.Range) : RecordingLimits.Range;
        var ranges = new double[count];
        for (int beam = 0; beam < count; beam++)
        {
            double range = kind == MessageKind.LaserScan ? reader.ReadSingle() : FirstEcho(ref reader);
            ranges[beam] = range > 0 && !(range < shortest) && range < longest ? range : double.PositiveInfinity;
        }

        return new LidarScan(time, firstAngle, angleStep, ranges)
        {
            BeamInterval = Math.Abs(beamInterval) * count < LongestSweepSeconds ? beamInterval : 0,
        };
    }

    private static double FirstEcho(ref MessageReader reader)
    {
        int echoes = reader.ReadCount(sizeof(float));
        double first = echoes > 0 ? reader.ReadSingle() : double.NaN;
        reader.Skip(Math.Max(0, echoes - 1), sizeof(float));
        return first;
    }
}
