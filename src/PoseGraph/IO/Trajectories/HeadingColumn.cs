using System.Numerics;

namespace PoseGraph.IO.Trajectories;

/// <summary>Judges a column of headings that names no unit, by whether it turns as the path does.</summary>
internal static class HeadingColumn
{
    private const double FullTurn = 2 * Math.PI + 0.01;

    /// <summary>By chance alone, n steps agree to about 1/√n, so shorter paths cannot show a disagreement.</summary>
    private const int LeastPoses = 30;

    private const double ClearMargin = 0.25;

    /// <summary>How many of the column's units make a radian. Any doubt gets a warning.</summary>
    public static double UnitsInRadian(TrajectoryColumns columns, double[] x, double[] y, double[] headings)
    {
        if (!columns.Has(Role.Yaw) || columns.HasUnit(Role.Yaw))
        {
            return 1;
        }

        string column = columns.Table.Describe(columns[Role.Yaw]);
        string start = (columns.Has(Role.Time) ? "time," : "") + "x,y," + (columns.Has(Role.Z) ? "z,roll,pitch," : "");
        double asRadians = Agreement(x, y, headings, 1);
        double asDegrees = Agreement(x, y, headings, ColumnUnits.DegreesInRadian);
        bool passesFullTurn = Array.Exists(headings, heading => Math.Abs(heading) > FullTurn);
        bool jumps = headings.Zip(headings.Skip(1)).Any(step => Math.Abs(step.First - step.Second) > FullTurn);
        if (passesFullTurn && (asDegrees > asRadians + ClearMargin || (jumps && asDegrees > asRadians - ClearMargin)))
        {
            columns.Doubt(
                "degrees", $"{column} names no unit, and was read as degrees, which fit best", start + "yaw_deg");
            return ColumnUnits.DegreesInRadian;
        }

        bool mayBeHeight = columns.IsUnnamed && !columns.Has(Role.Z) && Array.Exists(headings, heading => heading != 0);
        if (mayBeHeight && headings.Length >= LeastPoses && asRadians < 2 * ClearMargin)
        {
            bool mayBeTimed = !columns.Has(Role.Time) && x.SequenceEqual(x.Order());
            string other = mayBeTimed ? "time,x,y" : start + "z";
            columns.Doubt(
                "ambiguous columns",
                $"the columns were read as {start}theta, but theta does not follow the path, so they may be {other}",
                other);
        }
        else if (passesFullTurn && asRadians < asDegrees + ClearMargin)
        {
            columns.Doubt(
                "degrees", $"{column} was read as radians, but passes 2π and may be degrees", start + "yaw_deg");
        }

        return 1;
    }

    /// <summary>
    /// It is 1 when the heading keeps one angle to the direction of travel, forward or backward, and near 0 when the
    /// two are unrelated.
    /// </summary>
    private static double Agreement(double[] x, double[] y, double[] headings, double inRadian)
    {
        Complex sum = 0;
        double length = 0;
        for (int pose = 1; pose < x.Length; pose++)
        {
            var step = new Complex(x[pose] - x[pose - 1], y[pose] - y[pose - 1]);
            double slip = step.Phase - headings[pose - 1] / inRadian;
            if (double.IsFinite(slip))
            {
                sum += Complex.FromPolarCoordinates(step.Magnitude, 2 * slip);
                length += step.Magnitude;
            }
        }

        return length > 0 ? sum.Magnitude / length : 1;
    }
}
