using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Logs;

/// <summary>Reads the tables of a <see cref="LandmarkFolder"/>. Rows may come in any order.</summary>
/// <param name="open">Reads the table at a path.</param>
/// <param name="diagnostics">Is told of sightings that are left out.</param>
internal sealed class LandmarkLogReader(Func<string, Table> open, Diagnostics diagnostics)
{
    private const string Time = "time|t|timestamp|stamp";
    private const string Subject = "subject|subject_nb|id|landmark|landmark_id";

    /// <summary>
    /// Odometry that ends or starts more than this many seconds from every sighting is on another clock.
    /// </summary>
    private const double ClockSlack = 1;

    /// <param name="folder">The files.</param>
    /// <param name="ignored">
    /// Subjects to leave out. By default those that MRCLAM keeps for robots, if there are barcodes.
    /// </param>
    /// <param name="needsIdentities">Whether the sightings must have a subject column.</param>
    public LandmarkLog Read(LandmarkFolder folder, ulong[]? ignored, bool needsIdentities)
    {
        TwistReading[] odometry = ReadOdometry(open(folder.Odometry).RequireEvenRows());
        Table table = open(folder.Measurements).RequireEvenRows();
        IEnumerable<(Sighting Sighting, int Line)> seen = ReadSightings(table, needsIdentities || table.Width > 3);
        if (folder.Barcodes is { } barcodes && table.Width > 3)
        {
            seen = Decoded(seen, table.Name, open(barcodes).RequireEvenRows());
            ignored ??= [1, 2, 3, 4, 5];
        }

        Sighting[] sightings =
        [
            .. seen.Select(row => row.Sighting)
            .Where(row => ignored?.Contains(row.Landmark) != true)
            .OrderBy(row => row.Time),
        ];
        if (sightings.Length == 0)
        {
            throw new InputException(
                table.Name, 0, "no sighting of a landmark is left", "check the barcodes and --ignore");
        }

        if (sightings[0].Time > odometry[^1].Time + ClockSlack || sightings[^1].Time < odometry[0].Time - ClockSlack)
        {
            throw Units.OtherClock(
                table.Name,
                [sightings[0].Time, sightings[^1].Time],
                "the odometry's",
                [odometry[0].Time, odometry[^1].Time]);
        }

        return new LandmarkLog(odometry, sightings);
    }

    /// <summary>A truth only scores the result, so a path on another clock is left out with a warning.</summary>
    public SlamTruth ReadTruth(LandmarkFolder folder, LandmarkLog log)
    {
        Trajectory? path = folder.TruePath is null ? null : ReadPath(open(folder.TruePath).RequireEvenRows());
        if (path?.Times is { } times && (times[0] > log.Odometry[^1].Time || times[^1] < log.Odometry[0].Time))
        {
            diagnostics.Warn(
                "clock",
                folder.TruePath!,
                0,
                "its times do not overlap the odometry's, so it is not used",
                "put both on one clock");
            path = null;
        }

        return new SlamTruth(
            path, folder.TrueLandmarks is null ? null : ReadLandmarks(open(folder.TrueLandmarks).RequireEvenRows()));
    }

    private static TwistReading[] ReadOdometry(Table table)
    {
        int[] columns =
            table.Locate(Time, "forward_velocity|v|linear_velocity|speed", "angular_velocity|omega|w|turn_rate");
        double[] times = Units.Seconds(table, columns[0], null);
        RefuseStrayTime(table, times);
        return
        [
            .. times
                .Zip(Units.Speed.Read(table, columns[1]), Units.TurnRate.Read(table, columns[2]))
                .Select(row => new TwistReading(row.First, new Twist(row.Second, row.Third)))
                .OrderBy(reading => reading.Time),
        ];
    }

    /// <summary>Sorting would hide a mistyped time, and the robot would drift for all the years up to it.</summary>
    private static void RefuseStrayTime(Table table, double[] times)
    {
        const int LeastRows = 20, Remoteness = 100;
        double[] sorted = [.. times.Order()];
        if (sorted.Length < LeastRows)
        {
            return;
        }

        double reach = Math.Max(Remoteness * (sorted[^2] - sorted[1]), 3600);
        if (Array.FindIndex(times, time => time < sorted[1] - reach || time > sorted[^2] + reach) is >= 0 and int row)
        {
            throw table.Rows[row].Fault(
                $"the time {times[row]} s is far from the others, which run from {sorted[1]} to {sorted[^2]} s",
                "correct or delete this line");
        }
    }

    private static Trajectory ReadPath(Table table)
    {
        int[] columns = table.Locate(Time, "x", "y", "theta|orientation|heading|yaw");
        double[] times = Units.Seconds(table, columns[0], null);
        Pose2[] poses =
        [
            .. Units.Length.Read(table, columns[1])
                .Zip(Units.Length.Read(table, columns[2]), Units.Angle.Read(table, columns[3]))
                .Select(row => new Pose2(row.First, row.Second, Angle.Wrap(row.Third))),
        ];
        Array.Sort(times, poses);
        return new Trajectory(PoseList.Of(poses), Times: times);
    }

    private static Dictionary<ulong, Point2> ReadLandmarks(Table table)
    {
        int[] columns = table.Locate(Subject, "x", "y");
        double size = Units.Length.SizeIn(table, columns[1]);
        return Unique(table, columns[0], row => size * new Point2(row.Number(columns[1]), row.Number(columns[2])));
    }

    private static Dictionary<ulong, TValue> Unique<TValue>(Table table, int key, Func<TableRow, TValue> read)
    {
        var values = new Dictionary<ulong, TValue>();
        foreach (TableRow row in table.Rows)
        {
            if (!values.TryAdd(row.Id(key), read(row)))
            {
                throw row.Fault(
                    $"{row.Id(key)} is already listed in {table.Describe(key)}", "delete one of the two lines");
            }
        }

        return values;
    }

    private IEnumerable<(Sighting Sighting, int Line)> ReadSightings(Table table, bool identified)
    {
        int[] columns = identified
            ? table.Locate(Time, Subject + "|barcode|barcode_nb", "range|distance", "bearing|angle")
            : table.Locate(Time, "range|distance", "bearing|angle");
        double[] times = Units.Seconds(table, columns[0], null);
        double[] ranges = Units.Length.Read(table, columns[^2]);
        double[] bearings = Units.Angle.Read(table, columns[^1]);
        foreach ((int index, TableRow row) in table.Rows.Index())
        {
            if (Math.Abs(bearings[index]) > Math.Tau + 0.1)
            {
                throw row.Fault(
                    $"a bearing of {bearings[index]} is not in radians",
                    "if it is in degrees, head the column 'bearing [deg]'");
            }

            if (ranges[index] > 0)
            {
                ulong subject = identified ? row.Id(columns[1]) : 0;
                yield return (
                    new Sighting(times[index], subject, ranges[index], Angle.Wrap(bearings[index])), row.Line);
            }
            else
            {
                diagnostics.Warn(
                    "range", table.Name, row.Line, "a range is not above 0, so it is left out", "correct or delete it");
            }
        }
    }

    /// <summary>Where there is a table of barcodes, a sighting's subject column holds a barcode.</summary>
    private IEnumerable<(Sighting Sighting, int Line)> Decoded(
        IEnumerable<(Sighting Sighting, int Line)> seen, string name, Table barcodes)
    {
        int[] columns = barcodes.Locate(Subject, "barcode|barcode_nb");
        Dictionary<ulong, ulong> subjects = Unique(barcodes, columns[1], row => row.Id(columns[0]));
        foreach ((Sighting sighting, int line) in seen)
        {
            if (subjects.TryGetValue(sighting.Landmark, out ulong subject))
            {
                yield return (sighting with { Landmark = subject }, line);
            }
            else
            {
                diagnostics.Warn(
                    "barcode",
                    name,
                    line,
                    $"barcode {sighting.Landmark} is not in {barcodes.Name}, so it is left out",
                    "add it there if it is real");
            }
        }
    }
}
