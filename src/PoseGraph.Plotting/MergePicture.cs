using PoseGraph.Geometry;
using PoseGraph.Workflows.Merging;

namespace PoseGraph.Plotting;

/// <summary>The picture of <c>merge</c>: each run in its own colour, and the links between them.</summary>
/// <param name="Merged">The runs and their links.</param>
/// <param name="Poses">The solution.</param>
/// <param name="IsKept">One for each link.</param>
internal sealed record MergePicture(MergedGraph Merged, PoseList Poses, bool[] IsKept)
{
    public Figure Draw()
    {
        var figure = new Figure($"{Merged.Runs.Length} runs, merged")
        {
            Subtitle = $"{Numerals.Count(Poses.Count, "pose")}  ·  {Numerals.Count(IsKept.Length, "link")}, "
                + $"{IsKept.Count(kept => !kept):N0} rejected",
        };
        Projection view = Projection.PlaneOf(Poses) ?? Projection.Oblique;
        Point2[] positions = view.Apply(Poses);
        MapPanel map = figure.AddMap("", view.X, view.Y);
        string[] labels = ComparisonPicture.Labels(Array.ConvertAll(Merged.Runs, run => run.Graph.Name));
        for (int run = 0; run < labels.Length; run++)
        {
            var sketch = new GraphSketch(Merged.Runs[run].Graph);
            Point2[] own = positions[Merged.PosesOf(run)];
            Pen pen = Palette.Series(run) with { Width = GraphSketch.WidthFor(Poses.Count) };
            map.Path(sketch.PathOf(own), pen, labels[run]);
            sketch.DrawDetours(map, own, pen);
        }

        map.Segments(Links(kept: false), new Pen(Palette.Grey, 1.3f, Dash.Dashed), "rejected link");
        map.Segments(Links(kept: true), new Pen(Palette.Black, 1.6f));
        map.Markers(Links(kept: true).Select(link => link.From), Palette.Black, "link", Marker.Ring, 9);
        map.Start(Enumerable.Range(0, labels.Length).Select(run => positions[Merged.PosesOf(run).Start]));
        return figure;

        IEnumerable<(Point2 From, Point2 To)> Links(bool kept) => Merged.Links.Where((_, link) => IsKept[link] == kept)
            .Select(link => (positions[Merged.PoseOf(link.From)], positions[Merged.PoseOf(link.To)]));
    }
}
