using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings.Carmen;

/// <summary>A line of a CARMEN log that has a pose, a scan or both.</summary>
/// <param name="Tag">Its first word.</param>
/// <param name="Time">Its stamp, in seconds.</param>
/// <param name="Robot">The robot's pose.</param>
/// <param name="Laser">The laser's pose in the same frame.</param>
/// <param name="Scan">Null for a bare pose.</param>
internal readonly record struct CarmenRecord(string Tag, double Time, Pose2 Robot, Pose2 Laser, LidarScan? Scan);

/// <summary>Parses the records of a CARMEN log, in the file's order. Unknown records are passed over.</summary>
internal sealed class CarmenParser
{
    /// <summary>
    /// No return is written as the longest range, or a little under. Shares below this one are returns.
    /// </summary>
    public const double ReturnShare = 0.97;

    private readonly string name;
    private readonly CarmenLines lines;
    private Pose2 lastOdometry;

    /// <summary>The front laser's field of view in radians, if a <c>PARAM</c> gave it.</summary>
    private double? frontFieldOfView;

    private CarmenParser(string name, CarmenLines lines)
    {
        this.name = name;
        this.lines = lines;
    }

    public static IEnumerable<CarmenRecord> Read(RecordingFile file, Diagnostics diagnostics)
    {
        using FileContent content = file.Open();
        var parser = new CarmenParser(file.Name, new CarmenLines(content.Bytes, file.Name));
        while (parser.Next(diagnostics) is { } record)
        {
            yield return record;
        }
    }

    private CarmenRecord? Next(Diagnostics diagnostics)
    {
        bool isCut = false;
        try
        {
            while (lines.TryRead(out ReadOnlySpan<byte> line))
            {
                var fields = new Fields(line, name, lines.Number);
                if (Parse(ref fields) is { } record)
                {
                    return record;
                }
            }
        }
        catch (InputException) when (lines.IsUnfinished && lines.Number > 1)
        {
            isCut = true;
        }

        if (isCut || lines.IsCut)
        {
            diagnostics.Warn(
                "cut_short", name, lines.Number, "the recording is cut short", "all before the cut was read");
        }

        return null;
    }

    private CarmenRecord? Parse(ref Fields fields)
    {
        ReadOnlySpan<byte> word = fields.Word();
        string tag = word.Length <= 16 ? Encoding.ASCII.GetString(word).ToUpperInvariant() : "";
        switch (tag)
        {
            case "FLASER" or "RLASER":
                return ParseLaser(tag, ref fields);
            case "ROBOTLASER1" or "ROBOTLASER2" or "RAWLASER1":
                return ParseDescribedLaser(tag, ref fields);
            case "ODOM" or "TRUEPOS":
                Pose2 pose = fields.Pose();
                fields.Skip(3);
                lastOdometry = tag == "ODOM" ? pose : lastOdometry;
                return new CarmenRecord(tag, fields.Stamp(), pose, pose, null);
            case "PARAM" when fields.Word().SequenceEqual("laser_front_laser_fov"u8):
                double view = fields.Number();
                frontFieldOfView = view > Math.Tau + 0.01 ? double.DegreesToRadians(view) : view;
                return null;
            default:
                return null;
        }
    }

    /// <summary>
    /// The beams span the view from the right. With an even count, the one at the far left is missing.
    /// </summary>
    private CarmenRecord ParseLaser(string tag, ref Fields fields)
    {
        double[] ranges = fields.Ranges(RecordingLimits.Range);
        Pose2 laser = fields.Pose();
        Pose2 robot = fields.Pose();
        double time = fields.Stamp();
        double view = tag == "FLASER" && frontFieldOfView is > 0 and < 7 ? frontFieldOfView.Value : Math.PI;
        var scan = new LidarScan(time, -view / 2, view / Math.Max(1, ranges.Length / 2 * 2), ranges);
        return new CarmenRecord(tag, time, robot, laser, scan);
    }

    /// <summary>The newer records state their angles. A raw one has no pose, and takes the last odometry.</summary>
    private CarmenRecord ParseDescribedLaser(string tag, ref Fields fields)
    {
        fields.Skip(1);
        double firstAngle = fields.Number();
        fields.Skip(1);
        double step = fields.Number();
        double longest = fields.Number();
        fields.Skip(2);
        double[] ranges = fields.Ranges(Math.Min(ReturnShare * longest, RecordingLimits.Range));
        fields.Skip(fields.Count());
        bool isRaw = tag == "RAWLASER1";
        Pose2 laser = isRaw ? lastOdometry : fields.Pose();
        Pose2 robot = isRaw ? lastOdometry : fields.Pose();

        // Old logs have four numbers of speed and safety here, and new ones five, so the stamp is found from the end.
        fields.SkipToLast(3);
        double time = fields.Stamp();
        return new CarmenRecord(tag, time, robot, laser, new LidarScan(time, firstAngle, step, ranges));
    }
}
