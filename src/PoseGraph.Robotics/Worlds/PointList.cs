using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Logs;

namespace PoseGraph.Robotics.Worlds;

/// <summary>The points of a route, or landmarks.</summary>
/// <param name="Name">What messages call the file.</param>
/// <param name="Points">The points, in metres.</param>
/// <param name="Lines">Where each stands in the file; null if there is no file.</param>
internal sealed record PointList(string Name, Point2[] Points, int[]? Lines = null)
{
    /// <summary>A coordinate beyond this many metres is a slip of the hand, and would make a run endless.</summary>
    public const double Furthest = 1000;

    /// <summary>Reads <c>x y</c>, <c>id x y</c>, or any table with columns of those names.</summary>
    public static PointList Read(Table table)
    {
        table.RequireEvenRows();
        int[] place = table.Find("x") is null && table.Width == 3 && HasLabels(table) ? [1, 2] : table.Locate("x", "y");
        if (table.Header is null && place[0] == 0 && table.Width > 2)
        {
            throw table.Rows[0].Fault(
                $"rows have {table.Width} columns and no header", "keep only x and y, or name the columns");
        }

        // Below numbered points, a row with a word for its number is a sum or a remark.
        TableRow last = table.Rows[^1];
        if (table.Rows.Length > 2 && table.Rows[..^1].All(row => row.TryNumber(0, out _)) && !last.TryNumber(0, out _))
        {
            throw last.BadCell(0, "a number like those above it");
        }

        Point2[] points = [.. Lengths(table, place[0]).Zip(Lengths(table, place[1]), (x, y) => new Point2(x, y))];
        return new PointList(table.Name, points, Array.ConvertAll(table.Rows, row => row.Line));
    }

    /// <summary>A column of coordinates, in metres.</summary>
    public static double[] Lengths(Table table, int column)
    {
        double[] lengths = Units.Length.Read(table, column);
        return Array.FindIndex(lengths, length => Math.Abs(length) > Furthest) is >= 0 and int row
            ? throw table.Rows[row].Fault(
                $"{table.Describe(column)} is over {Furthest} m from the origin",
                "give metres, or name the unit in the header, as in x [mm]")
            : lengths;
    }

    /// <summary>Formats a point for a message.</summary>
    public static string Show(Point2 point) => $"({point.X + 0.0:0.###}, {point.Y + 0.0:0.###})";

    public InputException Fault(int index, string problem, string remedy) =>
        new(Name, Lines?[index] ?? 0, problem, remedy);

    /// <summary>Whether the first column holds names, or whole numbers that rise.</summary>
    private static bool HasLabels(Table table) => !table.Rows.Any(row => row.TryNumber(0, out _))
        || (table.NumbersIn(0) is var ids && ids.All(double.IsInteger) && ids.SequenceEqual(ids.Distinct().Order()));
}
