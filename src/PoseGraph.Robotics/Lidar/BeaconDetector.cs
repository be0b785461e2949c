using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Lidar;

/// <summary>An object that may be a beacon of this radius, with its centre in the lidar's frame.</summary>
internal readonly record struct Candidate(Point2 Centre, double Radius);

/// <summary>Groups the points of a scan into objects, and keeps those that look like a beacon.</summary>
internal sealed class BeaconDetector(Beacon[] beacons, LocalizerOptions options)
{
    /// <summary>Neighbouring points of one beacon differ in range by at most its radius and this many metres.</summary>
    private const double RangeNoise = 0.03;

    /// <summary>The widths that pass for a beacon's, as shares of its diameter.</summary>
    private const double Narrowest = 0.4, Widest = 1.6;

    private readonly double[] radii = [.. beacons.Select(beacon => beacon.Radius).Distinct()];
    private readonly List<int> beams = [];

    /// <summary>The objects of a scan that could be a beacon.</summary>
    public Candidate[] Find(LidarScan scan)
    {
        var found = new List<Candidate>();
        foreach (double radius in radii)
        {
            // In a full circle, start between two objects, so that the seam cuts none in half.
            int first = 0;
            while (scan.IsFullCircle && first < scan.Count && BeamsBack(scan, first, radius) > 0)
            {
                first++;
            }

            for (int beam = first; beam < first + scan.Count; beam++)
            {
                if (IsUsable(scan, beam))
                {
                    if (beams.Count > 0 && BeamsBack(scan, beam, radius) == 0)
                    {
                        EndObject(scan, radius, found);
                    }

                    beams.Add(beam);
                }
            }

            EndObject(scan, radius, found);
        }

        return [.. found];
    }

    private bool IsUsable(LidarScan scan, int beam) => scan.Wrap(beam) is >= 0 and int index
        && scan.HasReturn(index) && !(scan.Intensities?[index] < options.MinIntensity);

    /// <summary>How far back the object that a beam hits was last hit, or 0. One beam may drop out.</summary>
    private int BeamsBack(LidarScan scan, int beam, double radius)
    {
        int last = IsUsable(scan, beam - 1) ? beam - 1 : beam - 2;
        int next = IsUsable(scan, beam) ? beam : beam + 1;
        return next - last <= 2 && IsUsable(scan, last) && IsUsable(scan, next)
            && Math.Abs(scan.Ranges[scan.Wrap(next)] - scan.Ranges[scan.Wrap(last)]) <= radius + RangeNoise
            ? beam - last
            : 0;
    }

    private void EndObject(LidarScan scan, double radius, List<Candidate> found)
    {
        if (beams.Count > 0 && CentreOf(scan, radius) is { } centre && centre.Length <= options.MaxRange)
        {
            found.Add(new Candidate(centre, radius));
        }

        beams.Clear();
    }

    /// <summary>
    /// The outline gives the bearing, and each point a distance. A free circle fit would trust the shape, which real
    /// lidars flatten or even hollow out.
    /// </summary>
    private Point2? CentreOf(LidarScan scan, double radius)
    {
        int first = beams[0];
        int last = beams[^1];
        double step = Math.Abs(scan.AngleStep);
        double nearest = double.PositiveInfinity;
        double furthest = 0;
        foreach (int beam in beams)
        {
            nearest = Math.Min(nearest, RangeOf(beam));
            furthest = Math.Max(furthest, RangeOf(beam));
        }

        double span = 2 * Math.Asin(radius / (Math.Max(nearest, 0) + radius)) / step;
        bool startHidden = IsHidden(first, first - 1);
        bool endHidden = IsHidden(last, last + 1);
        if (last - first > Widest * span || last - first + 2 < Narrowest * span
            || furthest - nearest > 2 * (radius + RangeNoise) || (startHidden && endHidden))
        {
            return null;
        }

        // Where one edge is hidden, the centre is half a beacon from the other.
        double missing = Math.Max(span - (last - first + 1), 0);
        double middle = (first + last + (endHidden ? missing : startHidden ? -missing : 0)) / 2;
        double[] distances = new double[beams.Count];
        for (int index = 0; index < distances.Length; index++)
        {
            Point2 point = Point2.FromPolar(RangeOf(beams[index]), (beams[index] - middle) * step);
            distances[index] = point.X + Math.Sqrt(Math.Max(radius * radius - point.Y * point.Y, 0));
        }

        return Point2.FromPolar(ArrayStatistics.MedianInplace(distances), scan.FirstAngle + middle * scan.AngleStep);

        double RangeOf(int beam) => scan.Ranges[scan.Wrap(beam)] + (options.RangeOffset ?? 0);

        bool IsHidden(int edge, int beside) =>
            scan.Wrap(beside) < 0 || RangeOf(beside) < RangeOf(edge) - radius - RangeNoise;
    }
}
