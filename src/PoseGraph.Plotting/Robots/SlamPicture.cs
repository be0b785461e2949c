using PoseGraph.Geometry;
using PoseGraph.Robotics.Slam;

namespace PoseGraph.Plotting.Robots;

/// <summary>The picture of <c>slam</c>: odometry, the estimate with its map, and the landmarks' uncertainty.</summary>
/// <param name="Name">The title.</param>
/// <param name="Method">What made the result.</param>
/// <param name="Result">It is drawn in the truth's frame, if there is one.</param>
/// <param name="Truth">As much as is known.</param>
/// <param name="Score">From <see cref="SlamScore.Of"/>.</param>
internal sealed record SlamPicture(string Name, SlamMethod Method, SlamResult Result, SlamTruth Truth, SlamScore Score)
{
    /// <summary>More landmarks than this get no numbers beside them.</summary>
    private const int MostNamed = 40;

    private const int MostEllipses = 12;

    private Pose2 Frame => Score.ToTruth ?? Pose2.Identity;

    public Figure Draw()
    {
        string method =
            Method switch { SlamMethod.Ekf => "EKF-SLAM", SlamMethod.Fastslam => "FastSLAM", _ => "Graph SLAM" };
        var figure = new Figure(Name)
        {
            Subtitle = $"{method}  ·  {Numerals.Count(Result.Poses.Length, "pose")}, "
                + $"{Numerals.Count(Result.Landmarks.Length, "landmark")}, {Numerals.Count(Result.Used, "sighting")}",
            Columns = 3,
        };
        MapPanel drifted = figure.AddMap("Odometry only"), map = figure.AddMap("Estimate");
        drifted.Subtitle = Score.Odometry is { } odometry
            ? $"RMSE {Metres(odometry.Absolute.Translation.Rmse)}, once aligned"
            : "";
        DrawPath(drifted, Result.Odometry, Palette.Odometry, "odometry");
        (string Part, double? Rmse)[] errors =
            [("path", Score.Path?.Absolute.Translation.Rmse), ("map", Score.Map?.Rmse)];
        map.Subtitle = Score.ToTruth is null
            ? ""
            : "RMSE: " + string.Join(
                ", ",
                errors.Where(error => error.Rmse is not null).Select(
                    error => $"{error.Part} {Metres(error.Rmse ?? 0)}"));
        map.Ellipses(
            RobotSketch.Ellipses(Result.Poses, Result.Covariances, MostEllipses).Select(Turned),
            RobotSketch.EllipsePen,
            "pose, 95%");

        DrawPath(map, Result.Poses, Palette.Estimate, "estimate");
        DrawLandmarks(map);
        DrawUncertainty(figure.AddChart("Uncertainty of each landmark", "time (s)", ChartAxis.Log("√(σx² + σy²) (m)")));
        return figure;
    }

    private static string Metres(double length) => $"{Numerals.Short(length, 3)} m";

    private Ellipse Turned(Ellipse ellipse) =>
        ellipse with { Centre = Frame.ToWorld(ellipse.Centre), Direction = ellipse.Direction + Frame.Theta };

    private void DrawPath(MapPanel map, Pose2[] poses, Pen pen, string label)
    {
        // A long run crosses itself so often that lines of the usual width would hide each other.
        float thinning = poses.Length > 3000 ? 0.6f : 1;
        map.Path(poses.Select(pose => Frame * pose), pen with { Width = thinning * pen.Width }, label);
        if (Truth.Path is { } truth)
        {
            map.Path(truth.Poses, Palette.Truth with { Width = thinning * Palette.Truth.Width }, "truth");
        }

        map.Start(Frame.ToWorld(poses[0].Position));
    }

    private void DrawLandmarks(MapPanel map)
    {
        Point2[] places = Array.ConvertAll(Result.Landmarks, landmark => Frame.ToWorld(landmark.Position));
        map.Ellipses(
            Result.Landmarks.Select(landmark => Turned(Ellipse.OfCovariance(landmark.Position, landmark.Covariance))),
            new Pen(Palette.Green, 1.2f),
            "landmark, 95%");
        if (Truth.Landmarks is { } known && Score.ToTruth is not null)
        {
            map.Markers(known.Values, Palette.Black, "true landmark", Marker.Plus, 11);
        }

        map.Markers(places, Palette.Green, "landmark", size: 7);
        for (int index = 0; index < places.Length && places.Length <= MostNamed; index++)
        {
            map.Note(places[index], $"{Result.Landmarks[index].Id}");
        }
    }

    private void DrawUncertainty(ChartPanel chart)
    {
        chart.Subtitle = "in the filter; a loop closure shows as a drop";
        MappedLandmark[] landmarks =
        [
            .. Result.Landmarks.Where(landmark => landmark.History.Length > 0)
            .OrderBy(landmark => landmark.History[0].Time),
        ];
        foreach ((int rank, MappedLandmark landmark) in landmarks.Index())
        {
            string? order = rank == 0 ? "first" : rank == landmarks.Length - 1 ? "last" : null;
            chart.Path(
                Stairs(landmark.History),
                new Pen(Palette.Ramp(rank / Math.Max(landmarks.Length - 1.0, 1)), 1.4f),
                order is null ? null : $"{order} found ({landmark.Id})");
        }
    }

    /// <summary>Each value holds until the next, and the last until the end of the run.</summary>
    private IEnumerable<Point2> Stairs((double Time, double Sigma)[] history)
    {
        IEnumerable<double> ends = history.Skip(1).Select(entry => entry.Time).Append(Result.Times[^1]);
        foreach (((double start, double sigma), double end) in history.Zip(ends))
        {
            yield return new Point2(start - Result.Times[0], sigma);
            yield return new Point2(end - Result.Times[0], sigma);
        }
    }
}
