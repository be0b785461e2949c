using PoseGraph.Geometry;
using PoseGraph.Workflows.Fusing;

namespace PoseGraph.Plotting;

/// <summary>The picture of <c>fuse</c>: the path before and after, with what corrected it.</summary>
/// <param name="Fusion">The result.</param>
/// <param name="Subtitle">Says what was used and rejected.</param>
/// <param name="IsOnEarth">Whether x is east and y is north.</param>
internal sealed record FusionPicture(Fusion Fusion, string Subtitle, bool IsOnEarth)
{
    public Figure Draw()
    {
        var figure = new Figure($"{Path.GetFileName(Fusion.Graph.Name)}, fused") { Subtitle = Subtitle };
        PoseList poses = Fusion.After.Poses;
        Projection view = IsOnEarth
            ? Projection.Plan with { X = "east (m)", Y = "north (m)" }
            : Projection.PlaneOf(poses) ?? Projection.Plan;
        Point2[] positions = view.Apply(poses);
        MapPanel map = figure.AddMap("", view.X, view.Y);
        map.Markers(Fixes(kept: true), Palette.Green.WithAlpha(0.6), "fix", size: Fusion.Fixes.Length > 1000 ? 4 : 6);
        map.Path(view.Apply(Fusion.Before.Poses), Palette.Odometry, "as given");
        map.Segments(Loops(kept: false), new Pen(Palette.Purple, 1.3f), "rejected loop closure");
        map.Segments(Loops(kept: true), new Pen(Palette.Orange, 1.6f), "loop closure");
        map.Path(positions, Palette.Estimate, "fused");

        // A fix on another continent would shrink the path to a dot.
        var box = Box.Around(positions);
        Box near = box.Grown(box.Span);
        map.Markers(
            Fixes(kept: false).Where(fix => near.Union(Box.Around([fix])) == near),
            Palette.Purple,
            "rejected fix",
            Marker.Cross);
        map.Start(positions[0]);
        return figure;

        IEnumerable<Point2> Fixes(bool kept) =>
            Fusion.Fixes.Where(fix => fix.IsKept == kept).Select(fix => view.Apply(fix.Fix.Position));

        IEnumerable<(Point2, Point2)> Loops(bool kept) => Fusion.Loops.Where(loop => loop.IsKept == kept)
            .Select(loop => (positions[loop.Loop.From], positions[loop.Loop.To]));
    }
}
