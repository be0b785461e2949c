using System.Text;
using System.Text.Json;
using PoseGraph.Geometry;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Logs;

/// <summary>Writes logs as CSV that describes itself, so that the commands read it with no options.</summary>
internal static class LogWriter
{
    /// <summary>For <c>odometry</c>, and for <c>localize --wheels</c>.</summary>
    public static void WriteWheels(Stream stream, WheelLog log)
    {
        (double left, double right, double track) = log.Drive;
        stream.Write(Encoding.UTF8.GetBytes(
            $"# left-radius: {NumberFormatter.Format(left)}\n# right-radius: {NumberFormatter.Format(right)}\n"
            + $"# track: {NumberFormatter.Format(track)}\n"));
        WriteRows(
            stream,
            log.Truth is null ? "time,left [rad],right [rad]" : "time,left [rad],right [rad],x,y,theta",
            Enumerable.Range(0, log.Count),
            (line, row) => line.Add([log.Times[row], log.Turns[row].Left, log.Turns[row].Right])
                .Add(log.Truth?[row] is { } pose ? [pose.X, pose.Y, pose.Theta] : []));
    }

    /// <summary>For <c>localize</c>. The names are those of a ROS <c>LaserScan</c>.</summary>
    public static void WriteScans(Stream stream, ScanLog log)
    {
        IEnumerable<int> beams = Enumerable.Range(0, log.Scans[0].Count);
        string header = "time,angle_min,angle_increment" + string.Concat(beams.Select(beam => $",ranges{beam}"))
            + (log.Scans[0].Intensities is null ? "" : string.Concat(beams.Select(beam => $",intensities{beam}")));
        WriteRows(stream, header, log.Scans, (line, scan) =>
        {
            line.Add([scan.Time, scan.FirstAngle, scan.AngleStep]);
            foreach (double range in scan.Ranges)
            {
                _ = double.IsFinite(range) ? line.Add(range) : line.AddText("inf"u8);
            }

            line.Add(scan.Intensities);
        });
    }

    /// <summary>For <c>localize --beacons</c>.</summary>
    public static void WriteBeacons(Stream stream, IEnumerable<Beacon> beacons) => WriteRows(
        stream, "x,y,radius", beacons, (line, beacon) => line.Add([beacon.Centre.X, beacon.Centre.Y, beacon.Radius]));

    /// <summary>The files of a folder for <c>slam</c>, each with its name.</summary>
    public static IEnumerable<(string Name, Action<Stream> Write)> LandmarkFiles(LandmarkLog log, SlamTruth? truth)
    {
        yield return ("Odometry.csv", stream => WriteRows(
            stream,
            "time,forward_velocity,angular_velocity",
            log.Odometry,
            (line, reading) => line.Add([reading.Time, reading.Twist.Speed, reading.Twist.TurnRate])));
        yield return ("Measurement.csv", stream => WriteRows(
            stream,
            "time,subject,range,bearing",
            log.Sightings,
            (line, seen) => line.Add(seen.Time).AddId(seen.Landmark).Add([seen.Range, seen.Bearing])));
        if (truth?.Path is { Times: { } times } path)
        {
            yield return ("Groundtruth.csv", stream => WriteRows(
                stream,
                "time,x,y,theta",
                Enumerable.Range(0, times.Length),
                (line, row) => line.Add(times[row]).Add(path.Poses.Numbers(row))));
        }

        if (truth?.Landmarks is { } landmarks)
        {
            yield return ("Landmark_Groundtruth.csv", stream => WriteRows(
                stream,
                "id,x,y",
                landmarks.OrderBy(landmark => landmark.Key),
                (line, landmark) => line.AddId(landmark.Key).Add([landmark.Value.X, landmark.Value.Y])));
        }
    }

    /// <summary>The upper triangle by rows of each pose's covariance over world x, y and θ.</summary>
    public static void WriteCovariances(Stream stream, string label, double[] labels, Matrix3[] covariances) =>
        WriteRows(
            stream,
            $"{label},xx,xy,xtheta,yy,ytheta,thetatheta",
            Enumerable.Range(0, labels.Length),
            (line, row) => line.Add(labels[row]).Add(covariances[row].UpperTriangle()));

    /// <summary>The upper triangle of each landmark's covariance.</summary>
    public static void WriteCovariances(Stream stream, MappedLandmark[] landmarks) => WriteRows(
        stream,
        "id,xx,xy,yy",
        landmarks,
        (line, landmark) =>
            line.AddId(landmark.Id).Add([landmark.Covariance.XX, landmark.Covariance.XY, landmark.Covariance.YY]));

    /// <summary>A row for each scan. The residual is the RMS distance of the beacons from their places.</summary>
    public static void WriteFixes(Stream stream, Localization run) => WriteRows(
        stream, "scan,time,status,objects,beacons,x,y,theta,residual", run.Results.Index(), (line, row) =>
        {
            (int scan, ScanResult result) = row;
            line.AddId((ulong)scan);
            _ = run.Log.IsTimed ? line.Add(run.Log.Scans[scan].Time) : line.AddText(""u8);
            line.AddText(JsonNamingPolicy.SnakeCaseLower.ConvertName(result.Status.ToString()))
                .Add([result.Objects.Length, result.Matches.Length]);
            _ = result.HasFix && run.BeliefAt(scan).Pose is var (x, y, theta)
                ? line.Add([x, y, theta, Math.Sqrt(result.Cost / result.Matches.Length)])
                : line.AddText(",,,"u8);
        });

    private static void WriteRows<TRow>(
        Stream stream, string header, IEnumerable<TRow> rows, Action<RecordWriter, TRow> write)
    {
        var writer = new RecordWriter(stream, ',');
        writer.AddText(header).EndLine();
        foreach (TRow row in rows)
        {
            write(writer, row);
            writer.EndLine();
        }

        writer.Flush();
    }
}
