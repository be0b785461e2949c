using PoseGraph.Geometry;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Plotting.Simulation;

/// <summary>A recorded run, with the words to put over its panel.</summary>
internal sealed record RunPanel(Run Run, string Title, string Subtitle)
{
    public Recording Recording => Run.Recording ?? throw new InvalidOperationException("The run was not recorded.");
}

/// <summary>
/// The picture of <c>simulate</c>: the walls, with the true path and the one that the robot believed in.
/// </summary>
/// <param name="Title">Over all.</param>
/// <param name="Subtitle">Under the title.</param>
/// <param name="TargetLabel">What the legend calls <see cref="Run.Targets"/>.</param>
/// <param name="Panels">Runs in the same arena, side by side.</param>
internal sealed record RunPicture(string Title, string Subtitle, string TargetLabel, RunPanel[] Panels)
{
    private const int MostNumbers = 30;

    public static Pen TruePen => new(Palette.Sky, 4);

    public static Pen EstimatePen => new(Palette.Vermilion, 1.3f);

    /// <summary>Whether the targets have an order, to be written beside them.</summary>
    public bool NumbersTargets { get; init; }

    /// <param name="asBackdrop">Fades the paths and leaves the robot out, for a replay to draw over.</param>
    public Figure Draw(bool asBackdrop = false)
    {
        var figure = new Figure(Title) { Subtitle = Subtitle, Sharing = MapSharing.View };
        foreach (RunPanel panel in Panels)
        {
            MapPanel map = figure.AddMap(panel.Title);
            map.Subtitle = panel.Subtitle;
            DrawArena(map, panel.Recording.Arena);
            DrawRun(map, panel.Run, panel.Recording, asBackdrop);
        }

        return figure;
    }

    private static void DrawArena(MapPanel map, Arena arena)
    {
        ILookup<bool, (Point2, Point2)> edges =
            arena.Faces.ToLookup(face => arena.Walls[face.Wall].IsReflective, face => (face.Edge.From, face.Edge.To));
        map.Area(
            arena.Walls.Where(wall => wall is { Thickness: > 0, IsReflective: false })
                .SelectMany(wall => wall.Faces().Select(face => face.From).Append(Panel.Gap)),
            Palette.Wall.Color);
        map.Segments(edges[false], Palette.Wall with { Width = 2 });
        map.Segments(edges[true], new Pen(Palette.Orange, 6), "reflective panel");
        map.Ellipses(
            arena.Beacons.Select(beacon => Ellipse.Circle(beacon.Centre, beacon.Radius)),
            new Pen(Palette.Orange, 3),
            "beacon");
    }

    private void DrawRun(MapPanel map, Run run, Recording recording, bool asBackdrop)
    {
        DrawPath(recording.Truth, TruePen, "true path");
        DrawPath(recording.Estimate, EstimatePen, "estimated path");
        map.Markers(run.Targets, Palette.Green, TargetLabel, Marker.Diamond, 12);
        if (NumbersTargets && run.Targets.Length <= MostNumbers)
        {
            foreach (IGrouping<Point2, int> place in
                run.Targets.Index().GroupBy(target => target.Item, target => target.Index + 1))
            {
                map.Note(place.Key, string.Join(", ", place));
            }
        }

        map.Start(recording.Truth[0].Position);
        if (!asBackdrop)
        {
            double radius = recording.Robot.Radius;
            bool hit = run.Outcome == Outcome.Collided;
            map.Path(
            [
                .. Ellipse.Circle(run.End.Position, radius).Outline(),
                Panel.Gap,
                run.End.Position,
                run.End.ToWorld(new(radius, 0)),
            ],
                new Pen(hit ? Palette.Purple : Palette.Blue, hit ? 4 : 2),
                hit ? "robot where it collided" : "robot at the end");
        }

        // The legend of a backdrop shows the full colour, as the replay will draw it.
        void DrawPath(List<Pose2> poses, Pen pen, string label)
        {
            map.Path(asBackdrop ? poses : [], pen.Faded(0.25));
            map.Path(asBackdrop ? [poses[0], poses[0]] : poses, pen, label);
        }
    }
}
