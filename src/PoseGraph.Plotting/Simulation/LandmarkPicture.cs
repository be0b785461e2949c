using PoseGraph.Geometry;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Slam;

namespace PoseGraph.Plotting.Simulation;

/// <summary>One method's result for one drive, under a title.</summary>
internal sealed record LandmarkPanel(string Title, LandmarkDrive Drive, SlamResult Result, LandmarkScore Score);

/// <summary>
/// The pictures of <c>simulate landmarks</c>. Maps are drawn from the known start, with no alignment, which is the
/// frame that their ellipses are meant in.
/// </summary>
internal static class LandmarkPicture
{
    /// <summary>The methods side by side.</summary>
    public static Figure Draw(string title, string subtitle, IEnumerable<LandmarkPanel> panels)
    {
        var figure = new Figure(title) { Subtitle = subtitle, Sharing = MapSharing.View };
        foreach (LandmarkPanel panel in panels)
        {
            DrawMap(figure, panel, showsOdometry: true);
        }

        return figure;
    }

    /// <summary>A map for each case, and then the figures of every method against the case.</summary>
    /// <param name="title">Over all.</param>
    /// <param name="subtitle">Under the title.</param>
    /// <param name="panels">One a case.</param>
    /// <param name="means">For each case, a score for each method.</param>
    public static Figure DrawComparison(string title, string subtitle, LandmarkPanel[] panels, LandmarkScore[][] means)
    {
        var figure = new Figure(title) { Subtitle = subtitle, Sharing = MapSharing.View, Columns = 4 };
        string[] letters = [.. panels.Select((_, index) => $"{(char)('A' + index)}")];
        foreach ((string letter, LandmarkPanel panel) in letters.Zip(panels))
        {
            DrawMap(figure, panel with { Title = $"{letter}: {panel.Title}" }, showsOdometry: false);
        }

        Chart("Error of the path", "RMSE (m)", score => score.PathError);
        Chart("Error of the map", "RMSE (m)", score => score.MapError);
        Chart("Size of the 95% ellipses", "long half axis (m)", score => score.Ellipse);
        return figure;

        void Chart(string heading, string unit, Func<LandmarkScore, double> value)
        {
            ChartPanel chart = figure.AddChart(
                heading,
                new ChartAxis("case") { Categories = letters, Min = -0.5, Max = letters.Length - 0.5 },
                ChartAxis.Log(unit));
            for (int method = 0; method < means[0].Length; method++)
            {
                (int column, double shift) = (method, 0.2 * (method - (means[0].Length - 1) / 2.0));
                chart.Markers(
                    means.Select((scores, index) => new Point2(index + shift, value(scores[column]))),
                    Palette.Series(3 + method).Color,
                    means[0][method].Method.ToString().ToLowerInvariant(),
                    Palette.SeriesMarker(1 + method),
                    10);
            }
        }
    }

    private static void DrawMap(Figure figure, LandmarkPanel panel, bool showsOdometry)
    {
        (string title, LandmarkDrive drive, SlamResult result, LandmarkScore score) = panel;
        MapPanel map = figure.AddMap(title);
        map.Subtitle = $"RMSE: path {score.PathError:0.000} m"
            + (double.IsNaN(score.MapError) ? "" : $", map {score.MapError:0.000} m");
        if (showsOdometry)
        {
            map.Path(result.Odometry, Palette.Odometry.Faded(0.6), "odometry");
        }

        map.Path(result.Poses, Palette.Estimate with { Width = 1.4f }, "estimate");
        map.Path(drive.Truth.Path!.Poses, Palette.Truth with { Width = 1 }, "truth");
        map.Markers(drive.Truth.Landmarks!.Values, Palette.Black, "true landmark", Marker.Plus, 8);
        map.Ellipses(
            result.Landmarks.Select(landmark => Ellipse.OfCovariance(landmark.Position, landmark.Covariance)),
            new Pen(Palette.Green, 1.6f),
            "landmark, 95%");
        map.Start(result.Poses[0].Position);
    }
}
