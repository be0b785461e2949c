using PoseGraph.Geometry;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Logs;

namespace PoseGraph.Robotics.Worlds;

/// <summary>Walls as a table: <c>x1 y1 x2 y2</c>, and perhaps <c>thickness</c> and <c>reflective</c>.</summary>
internal static class WallList
{
    /// <param name="table">The file.</param>
    /// <param name="thickness">The thickness in metres of each wall whose row gives none.</param>
    public static Wall[] Read(Table table, double thickness = 0)
    {
        int[] ends = table.Locate(
            "x1|start_x|x_start|from_x", "y1|start_y|y_start|from_y", "x2|end_x|x_end|to_x", "y2|end_y|y_end|to_y");
        bool unnamed = table.Find("x1", "x2", "thickness", "width", "reflective", "panel") is null && ends[3] == 3;
        int? thicknesses = unnamed ? 4 : table.Find("thickness", "width");
        int? panels = unnamed ? 5 : table.Find("reflective", "panel");
        int most = Math.Max(table.Header?.Length ?? 0, unnamed ? 6 : 0);
        double[][] numbers = Array.ConvertAll(ends, column => PointList.Lengths(table, column));
        return [.. table.Rows.Select(WallIn)];

        Wall WallIn(TableRow row, int index)
        {
            Point2 from = new(numbers[0][index], numbers[1][index]);
            Point2 to = new(numbers[2][index], numbers[3][index]);
            var wall = new Wall(new Segment(from, to), ThicknessIn(row), IsPanel(row), row.Line);
            if (row.Count > most)
            {
                throw row.Fault($"this row has {row.Count} cells", "give x1, y1, x2, y2, thickness, reflective");
            }

            return from != to || wall.Thickness > 0
                ? wall
                : throw row.Fault("this wall starts and ends at the same point", "move an end, or give it a thickness");
        }

        double ThicknessIn(TableRow row) => thicknesses is not { } column || row.IsBlank(column) ? thickness
            : row.Number(column) is < 0 or > PointList.Furthest ? throw row.BadCell(column, "a thickness of 0 or more")
            : row.Number(column) * Units.Length.SizeIn(table, column, table.UnitOf(column) ?? table.UnitOf(ends[0]));

        bool IsPanel(TableRow row) => panels is { } column && row.Text(column).ToLowerInvariant() switch
        {
            "" or "no" or "false" => false,
            "yes" or "true" => true,
            _ => row.TryNumber(column, out double flag) && flag is 0 or 1
                ? flag == 1
                : throw row.BadCell(column, "0 or 1"),
        };
    }

    public static void Write(Stream stream, IEnumerable<Wall> walls)
    {
        var writer = new RecordWriter(stream, ',');
        writer.AddText("x1,y1,x2,y2,thickness,reflective").EndLine();
        foreach (((Point2 from, Point2 to), double thickness, bool isReflective, _) in walls)
        {
            writer.Add([from.X, from.Y, to.X, to.Y, thickness, isReflective ? 1 : 0]).EndLine();
        }

        writer.Flush();
    }
}
