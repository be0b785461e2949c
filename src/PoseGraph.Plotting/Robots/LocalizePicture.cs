using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Plotting.Robots;

/// <summary>
/// The picture of <c>localize</c>: the path, one scan as it was understood, and the fixes against time.
/// </summary>
internal sealed record LocalizePicture(string Name, Localization Run, Trajectory? Truth, Comparison? Score)
{
    private const int MostEllipses = 40;

    private ChartAxis Clock => new(Run.Log.IsTimed ? "time (s)" : "scan")
    {
        Min = 0,
        Max = Math.Max(TimeOf(Run.Results.Length - 1), 1),
    };

    public Figure Draw()
    {
        string errors = Score is null ? "" : $"  ·  RMSE {Numerals.Short(Score.Absolute.Translation.Rmse, 3)} m";
        var figure = new Figure(Path.GetFileName(Name))
        {
            Subtitle = $"{Run.FixCount:N0} of {Numerals.Count(Run.Results.Length, "scan")} have a fix{errors}",
            Columns = 2,
        };
        DrawPath(figure.AddMap("Path"));
        DrawScan(figure);
        DrawCounts(
            figure.AddChart("Beacons in each scan", Clock, new ChartAxis("count") { IsWhole = true, Min = -0.3 }));
        string title = Score is null ? "Expected position error" : "Position error";
        DrawErrors(figure.AddChart(title, Clock, new ChartAxis("distance (m)") { Min = 0 }));
        return figure;
    }

    private double TimeOf(int scan) => Run.Log.Scans[scan].Time - Run.Log.Scans[0].Time;

    private void DrawPath(MapPanel map)
    {
        if (Run.Options.Area is var (low, high))
        {
            map.Path([low, new(high.X, low.Y), high, new(low.X, high.Y), low], new Pen(Palette.LightGrey, 2), "area");
        }

        Belief[] beliefs = Array.ConvertAll(Run.Placed, Run.BeliefAt);
        Pose2[] poses = Array.ConvertAll(beliefs, belief => belief.Pose);
        map.Area(
            Run.Beacons.SelectMany(beacon => Ellipse.Circle(beacon.Centre, beacon.Radius).Outline().Append(Panel.Gap)),
            Palette.Green,
            "beacon");
        if (Truth is not null)
        {
            map.Path(Truth.Poses, Palette.Truth, "truth");
        }

        if (poses.Length > 0)
        {
            map.Ellipses(
                RobotSketch.Ellipses(poses, [.. beliefs.Select(belief => belief.Covariance)], MostEllipses),
                RobotSketch.EllipsePen,
                "pose, 95%");
            map.Path(Joined(poses), Palette.Estimate, "estimate");
            map.Markers(Where(result => result.Status == FixStatus.Tracked), Palette.Blue, size: 3);
            map.Markers(
                Where(result => result.Status == FixStatus.Found), Palette.Purple, "found anew", Marker.Diamond, 7);
            map.Markers(Where(result => !result.HasFix), Palette.Vermilion, "wheels only", size: 4);
            map.Start(poses[0].Position);
        }

        Point2[] Where(Func<ScanResult, bool> chosen) =>
        [
            .. Run.Placed.Zip(poses)
            .Where(entry => chosen(Run.Results[entry.First]))
            .Select(entry => entry.Second.Position),
        ];
    }

    /// <summary>Only a pose that follows from the one before is joined to it.</summary>
    private IEnumerable<Point2> Joined(Pose2[] poses)
    {
        foreach ((int scan, Pose2 pose) in Run.Placed.Zip(poses))
        {
            if (scan == 0 || Run.Results[scan].Status == FixStatus.Found || Run.Results[scan - 1].Belief is null)
            {
                yield return Panel.Gap;
            }

            yield return pose.Position;
        }
    }

    /// <summary>The scan with the most beacons, in the lidar's frame, which shows at a glance why fixes fail.</summary>
    private void DrawScan(Figure figure)
    {
        int index = Enumerable.Range(0, Run.Results.Length).MaxBy(scan => Run.Results[scan].Matches.Length);
        (LidarScan scan, ScanResult result) = (Run.Log.Scans[index], Run.Results[index]);
        MapPanel map = figure.AddMap($"Scan {index}, as the lidar saw it", "ahead (m)", "left (m)");
        double reach = result.HasFix ? 1.6 * result.Matches.Max(match => match.Seen.Length) : double.PositiveInfinity;
        map.Markers(
            Enumerable.Range(0, scan.Count).Where(beam => scan.Ranges[beam] < reach).Select(scan.PointOf),
            Palette.Grey,
            "return",
            size: 2.5f);
        map.Segments(
            result.Matches.Select(match => (default(Point2), match.Seen)),
            new Pen(Palette.Green, 1.2f),
            "taken for a beacon");
        map.Markers(
            result.Objects.Select(seen => seen.Centre).Where(centre => centre.Length < reach),
            Palette.Orange,
            "beacon-like",
            Marker.Ring,
            9);
        map.Markers([default], Palette.Black, "lidar", Marker.Plus, 12);
    }

    private void DrawCounts(ChartPanel chart)
    {
        chart.Markers(Counts(result => result.Objects.Length), Palette.Orange, "beacon-like", Marker.Ring, 9);
        chart.Markers(Counts(result => result.Matches.Length), Palette.Green, "used", size: 4);

        IEnumerable<Point2> Counts(Func<ScanResult, int> count) =>
            Run.Results.Select((result, scan) => new Point2(TimeOf(scan), count(result)));
    }

    private void DrawErrors(ChartPanel chart)
    {
        if (Score is not null)
        {
            chart.Line(
                Score.Pairs.Estimate.Select(pose => TimeOf(Run.Placed[pose])),
                Score.Absolute.Translation.Values,
                new Pen(Palette.Sky, 1.5f),
                "from the truth");
        }

        chart.Markers(
            Run.Placed.Select(
                scan => new Point2(
                    TimeOf(scan), Math.Sqrt(Symmetric2.PositionBlock(Run.BeliefAt(scan).Covariance).Trace))),
            Palette.Black,
            "expected, √(σx² + σy²)",
            size: 3);
    }
}
