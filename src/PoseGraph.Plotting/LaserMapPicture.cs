using PoseGraph.Geometry;
using PoseGraph.Plotting.Layers;

namespace PoseGraph.Plotting;

/// <summary>
/// The picture of <c>map</c>: what the laser saw, the robot's path, and the stretches that are in doubt.
/// </summary>
/// <param name="Name">The recording, as a file or a folder.</param>
/// <param name="Path">A pose for each scan.</param>
/// <param name="Grid">The map.</param>
/// <param name="Loops">How many loops were closed.</param>
/// <param name="Doubts">Ranges of the path.</param>
internal sealed record LaserMapPicture(string Name, PoseList Path, GridLayer Grid, int Loops, Range[] Doubts)
{
    /// <summary>A grid with more cells than this along its longer side may lose walls between the pixels.</summary>
    public const int MostCellsAcross = 1100;

    public Figure Draw()
    {
        var figure = new Figure(ComparisonPicture.NameOf(Name))
        {
            Subtitle = $"{Numerals.Count(Path.Count, "scan")}, {Numerals.Count(Loops, "loop closure")}",
            LeastPanelWidth = 1000,
        };
        MapPanel map = figure.AddMap();
        Point2[] positions = MapPanel.Positions(Path);
        map.Add(Grid);
        map.Path(positions, Palette.Estimate with { Width = 1 }, "path");
        if (Doubts.Length > 0)
        {
            map.Markers(Doubts.SelectMany(doubt => positions[doubt]), Palette.Vermilion, "in doubt", size: 6);
        }

        map.Start(positions[0]);
        return figure;
    }
}
