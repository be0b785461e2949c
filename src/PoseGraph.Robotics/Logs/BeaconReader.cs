using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Lidar;

namespace PoseGraph.Robotics.Logs;

/// <summary>
/// Reads beacons: <c>x y</c>, <c>x y radius</c>, named columns, or <c>L C x y radius</c> in millimetres.
/// </summary>
internal static class BeaconReader
{
    /// <summary>The radius in metres of the usual robot-contest beacon.</summary>
    public const double UsualRadius = 0.05;

    /// <param name="table">The file.</param>
    /// <param name="unit">The unit of its lengths, if the user gave one.</param>
    /// <param name="radius">The radius in metres, which takes the place of the file's.</param>
    /// <param name="diagnostics">Is told of a guessed unit.</param>
    public static Beacon[] Read(Table table, string? unit, double? radius, Diagnostics diagnostics)
    {
        table.RequireEvenRows();
        int skipped = table.Header is null ? Enumerable.Range(0, table.Width).TakeWhile(IsLabel).Count() : 0;
        int[] place = skipped > 0 ? [skipped, skipped + 1] : table.Locate("x", "y");
        int? sizes = table.Find("radius", "r", "diameter")
            ?? (table.Header is null && table.Width > skipped + 2 ? skipped + 2 : null);
        Point2[] centres = Array.ConvertAll(table.Rows, row => new Point2(row.Number(place[0]), row.Number(place[1])));
        if (centres.Length < 3)
        {
            throw new InputException(
                table.Name, 0, $"{centres.Length} beacons cannot tell where a robot is", "list at least 3");
        }

        unit ??= table.UnitOf(place[0])
            ?? (table.Rows[0].Text(0) == "L" ? "mm" : GuessUnit(table.Name, centres, diagnostics));
        double size = Units.Length.SizeIn(table, place[0], unit);
        Beacon[] beacons =
            [.. table.Rows.Select((row, index) => new Beacon(size * centres[index], radius ?? RadiusIn(row)))];
        RefuseOverlaps(table, beacons);
        return beacons;

        // A column of names, or a count from 0 or 1 that leaves room for a position.
        bool IsLabel(int column) => !table.Rows.Any(row => row.TryNumber(column, out _))
            || (column == 0 && table.Width > 2 && table.Rows[0].TryNumber(0, out double first) && first is 0 or 1
                && table.Rows.Index().All(row => row.Item.TryNumber(0, out double id) && id == first + row.Index)
                && (table.Width > 3 || table.Rows.DistinctBy(row => row.Text(2)).Count() > 1));

        double RadiusIn(TableRow row) => sizes is not { } column ? UsualRadius
            : row.Number(column) <= 0 ? throw row.BadCell(column, "a size above 0")
            : row.Number(column) * Units.Length.SizeIn(table, column, table.UnitOf(column) ?? unit)
                / (table.Find("diameter") == column ? 2 : 1);
    }

    private static string GuessUnit(string name, Point2[] centres, Diagnostics diagnostics)
    {
        if (centres.Skip(1).Min(centre => (centre - centres[0]).Length) < 100)
        {
            return "m";
        }

        diagnostics.Hint($"{name} is read as being in millimetres (see --beacon-unit)");
        return "mm";
    }

    private static void RefuseOverlaps(Table table, Beacon[] beacons)
    {
        for (int index = 1; index < beacons.Length; index++)
        {
            Beacon beacon = beacons[index];
            int other = Array.FindIndex(
                beacons, 0, index, earlier => (earlier.Centre - beacon.Centre).Length < earlier.Radius + beacon.Radius);
            if (other >= 0)
            {
                throw table.Rows[index].Fault(
                    $"this beacon overlaps the one on line {table.Rows[other].Line}",
                    "delete one, or check the columns: x, y and perhaps radius");
            }
        }
    }
}
