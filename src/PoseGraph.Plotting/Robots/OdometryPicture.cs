using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Plotting.Robots;

/// <summary>The pictures of <c>odometry</c>.</summary>
internal static class OdometryPicture
{
    private const int MostEllipses = 12;

    /// <summary>The path, and x, y and θ against time, each beside the truth.</summary>
    public static Figure Draw(OdometryResult result, bool isFiltered)
    {
        (WheelRun run, OdometryPath path, _) = result;
        string errors = result.Score?.Absolute.Translation is { } all
            ? $"  ·  RMSE {Numerals.Short(all.Rmse, 3)} m, {Numerals.Short(all.Values[^1], 3)} m off at the end"
            : "";
        var figure = new Figure(Path.GetFileName(run.Name))
        {
            Subtitle =
                $"{Numerals.Count(path.Poses.Length, "pose")}  ·  {Numerals.Short(path.Length, 4)} m driven{errors}",
            Columns = 2,
        };
        string label = isFiltered ? "Kalman filter" : result.Nominal is null ? "odometry" : "calibrated";
        MapPanel map = figure.AddMap("Path");
        if (isFiltered)
        {
            map.Ellipses(
                RobotSketch.Ellipses(path.Poses, path.Covariances, MostEllipses), RobotSketch.EllipsePen, "pose, 95%");
        }

        DrawPaths(map, result, label);
        string clock = run.IsTimed ? "time (s)" : "row";
        for (int axis = 0; axis < 3; axis++)
        {
            string name = axis == 0 ? "x" : axis == 1 ? "y" : "θ";
            ChartPanel chart = figure.AddChart($"{name} against time", clock, axis == 2 ? "θ (rad)" : $"{name} (m)");
            Curve(chart, axis, result.Nominal?.Trajectory, path.Times[0], Palette.Odometry, "as given");
            Curve(chart, axis, path.Trajectory, path.Times[0], Palette.Estimate, label);
            Curve(
                chart,
                axis,
                axis < 2 || run.Truth?.Poses.HasHeadings() == true ? run.Truth : null,
                path.Times[0],
                Palette.Truth,
                "truth");
        }

        return figure;
    }

    /// <summary>Each run before and after.</summary>
    public static Figure DrawCalibration(OdometryResult[] results)
    {
        DifferentialDrive drive = results[0].Run.Log.Drive;
        var figure = new Figure("Calibration")
        {
            Subtitle =
                $"left radius {Millimetres(drive.LeftRadius, 3)}  ·  right radius {Millimetres(drive.RightRadius, 3)}"
                + $"  ·  track {Millimetres(drive.Track, 3)}",
        };
        foreach (OdometryResult result in results)
        {
            MapPanel map = figure.AddMap(Path.GetFileName(result.Run.Name));
            map.Subtitle = $"RMSE from {Millimetres(result.NominalScore!.Absolute.Translation.Rmse, 1)} "
                + $"to {Millimetres(result.Score!.Absolute.Translation.Rmse, 1)}";
            DrawPaths(map, result, "calibrated");
        }

        return figure;

        static string Millimetres(double metres, int decimals) => $"{Numerals.Fixed(1000 * metres, decimals)} mm";
    }

    private static void DrawPaths(MapPanel map, OdometryResult result, string label)
    {
        if (result.Nominal is { } nominal)
        {
            map.Path(nominal.Poses, Palette.Odometry, "as given");
        }

        map.Path(result.Path.Poses, Palette.Estimate, label);
        if (result.Run.Truth is { } truth)
        {
            map.Path(truth.Poses, Palette.Truth, "truth");
        }

        map.Start(result.Path.Poses[0].Position);
    }

    private static void Curve(ChartPanel chart, int axis, Trajectory? path, double origin, Pen pen, string label)
    {
        if (path is null)
        {
            return;
        }

        IEnumerable<double> times = path.Times!.Select(time => time - origin);
        IEnumerable<double> values =
            Enumerable.Range(0, path.Poses.Count).Select(pose => path.Poses.Numbers(pose)[axis]);
        if (axis == 2)
        {
            chart.AngleLine(times, values, pen, label);
        }
        else
        {
            chart.Line(times, values, pen, label);
        }
    }
}
