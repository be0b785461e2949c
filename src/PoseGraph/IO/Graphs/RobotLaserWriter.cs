using System.Globalization;
using System.Text;
using PoseGraph.Geometry;

namespace PoseGraph.IO.Graphs;

/// <summary>Writes a scan as a <c>ROBOTLASER1</c> record, which g2o reads too.</summary>
internal static class RobotLaserWriter
{
    /// <summary>The record without its line end. Ranges are rounded to millimetres.</summary>
    public static byte[] Format(LidarScan scan, Pose2 robot)
    {
        CultureInfo plain = CultureInfo.InvariantCulture;
        double noReturn = Math.Ceiling(scan.Ranges.Where(double.IsFinite).DefaultIfEmpty().Max()) + 1;
        double view = scan.AngleStep * (scan.Count - 1);
        var text = new StringBuilder();
        text.Append(plain, $"ROBOTLASER1 0 {scan.FirstAngle} {view} {scan.AngleStep} {noReturn} 0.01 0 {scan.Count}");
        foreach (double range in scan.Ranges)
        {
            text.Append(plain, $" {Math.Round(Math.Min(range, noReturn), 3)}");
        }

        // No remissions follow. After the poses come two speeds, two safety distances and an axis, none of them known.
        Pose2 laser = robot * scan.Mount;
        text.Append(plain, $" 0 {laser.X} {laser.Y} {laser.Theta} {robot.X} {robot.Y} {robot.Theta}");
        text.Append(plain, $" 0 0 0 0 0 {scan.Time} posegraph {scan.Time}");
        return Encoding.ASCII.GetBytes(text.ToString());
    }
}
