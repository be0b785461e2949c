using PoseGraph.Geometry;
using PoseGraph.IO.Trajectories;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Plotting;

/// <summary>The picture of <c>evaluate</c> against relations: where they are, and the error of each.</summary>
internal sealed record RelationsPicture((TrajectoryFile File, RelationErrors Errors)[] Runs, string RelationsName)
{
    public Figure Draw()
    {
        string[] labels = ComparisonPicture.Labels(Array.ConvertAll(Runs, run => run.File));
        string subject = Runs.Length == 1 ? labels[0] : $"{Runs.Length} estimates";
        var figure = new Figure($"{subject} against {Path.GetFileName(RelationsName)}") { Columns = 3 };
        Projection view = Projection.PlaneOf(Runs[0].File.Path.Poses) ?? Projection.Plan;
        MapPanel map = figure.AddMap("Paths", view.X, view.Y);
        ChartPanel translation = AddChart("Translation error", "m"), rotation = AddChart("Rotation error", "rad");
        double start = Runs.Min(run => run.File.Path.Times!.Min());
        foreach ((int index, (TrajectoryFile file, RelationErrors relations)) in Runs.Index())
        {
            Pen pen = Palette.Series(index);
            string label = $"{labels[index]} (mean {Numerals.Short(relations.Errors.Translation.Mean, 3)} m)";
            map.Path(view.Apply(file.Path.Poses), pen, label);
            translation.Markers(Points(relations.Errors.Translation), pen.Color, size: 4);
            rotation.Markers(Points(relations.Errors.Rotation), pen.Color, size: 4);

            IEnumerable<Point2> Points(ErrorSeries errors) => relations.Measured.Zip(
                errors.Values, (relation, error) => new Point2(Math.Max(relation.From, relation.To) - start, error));
        }

        return figure;

        ChartPanel AddChart(string title, string unit) =>
            figure.AddChart(title, "time of the later pose (s)", new ChartAxis($"error ({unit})") { Min = 0 });
    }
}
