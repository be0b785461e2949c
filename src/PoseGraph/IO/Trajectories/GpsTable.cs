using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Reads a table with a fix a row, in degrees or in metres.</summary>
internal static class GpsTable
{
    /// <summary>Satellites are all overhead, so a receiver's height is about this much worse than its place.</summary>
    private const double VerticalOverHorizontal = 2;

    public static GpsLog Read(Table table, TableReading reading, Diagnostics diagnostics)
    {
        var columns = new TrajectoryColumns(table.RequireEvenRows(), UsualLayout.OfFixes(table), reading, diagnostics);
        return columns.IsGeodetic || columns.Has(Role.X, Role.Y)
            ? Read(columns, diagnostics)
            : throw columns.NotUnderstood("time,lat,lon,alt");
    }

    /// <summary>Rows without a fix are skipped with a warning.</summary>
    public static GpsLog Read(TrajectoryColumns columns, Diagnostics diagnostics)
    {
        Table table = columns.Table;
        bool isGeodetic = columns.IsGeodetic;
        double[] first = columns.Read(isGeodetic ? Role.Latitude : Role.X);
        double[] second = columns.Read(isGeodetic ? Role.Longitude : Role.Y);
        double[] heights = columns.Read(columns.Height), status = columns.Read(Role.Status);
        double[]? times = columns.ReadTimes();
        Point3?[] sigmas = Sigmas(columns);
        bool hasHeights = Array.Exists(heights, height => double.IsFinite(height) && height != 0);
        List<GpsFix> fixes = [];
        foreach ((int row, TableRow cells) in table.Rows.Index())
        {
            var place = new Point3(first[row], second[row], hasHeights ? heights[row] : 0);
            if (double.IsNaN(place.LengthSquared + (times?[row] ?? 0)) || status[row] < 0
                || (isGeodetic && place is { X: 0, Y: 0 }))
            {
                diagnostics.Warn(
                    "no fix", table.Name, cells.Line, "the receiver has no fix here", "the line was skipped");
                continue;
            }

            fixes.Add(new GpsFix(times?[row] ?? double.NaN, place, sigmas[row], cells.Line));
        }

        GpsLog log = fixes.Count == 0
            ? throw new InputException(table.Name, 0, "no row has a fix", "check that this is the right file")
            : isGeodetic ? GpsLog.FromGeodetic(table.Name, fixes)
            : new GpsLog(table.Name, [.. fixes.OrderBy(fix => fix.Time)], Origin: null);
        return log with { HasHeights = hasHeights, SigmasAreRelative = HorizontalRoles(columns).East == Role.Dilution };
    }

    private static (Role East, Role North) HorizontalRoles(TrajectoryColumns columns) =>
        columns.Has(Role.SigmaEast, Role.SigmaNorth) ? (Role.SigmaEast, Role.SigmaNorth)
        : columns.Has(Role.VarianceEast, Role.VarianceNorth) ? (Role.VarianceEast, Role.VarianceNorth)
        : columns.Has(Role.SigmaHorizontal) ? (Role.SigmaHorizontal, Role.SigmaHorizontal)
        : (Role.Dilution, Role.Dilution);

    /// <summary>A value that is blank, zero or negative means that the receiver does not know.</summary>
    private static Point3?[] Sigmas(TrajectoryColumns columns)
    {
        (Role eastRole, Role northRole) = HorizontalRoles(columns);
        double[] east = Read(eastRole), north = Read(northRole);
        double[] up = Read(columns.Has(Role.VarianceUp) ? Role.VarianceUp : Role.SigmaUp);
        return
        [
            .. east.Select((sigma, row) => sigma > 0 && north[row] > 0
                ? new Point3(sigma, north[row], up[row] > 0 ? up[row] : VerticalOverHorizontal * sigma)
                : (Point3?)null),
        ];

        double[] Read(Role role) => role is >= Role.VarianceEast and <= Role.VarianceUp
            ? Array.ConvertAll(columns.Read(role), Math.Sqrt)
            : columns.Read(role);
    }
}
