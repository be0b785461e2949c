using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;

namespace PoseGraph.Robotics.Worlds;

/// <summary>
/// Exact ranges along 360 beams, one a degree anticlockwise from the heading. Each nearby face is painted onto the
/// beams that it spans, as into a depth buffer: along a straight face 1 / range is linear in the beam's direction.
/// </summary>
internal sealed class RayCaster(Arena arena, double reach)
{
    public const int Beams = 360;
    public const double BeamStep = Math.Tau / Beams;

    /// <summary>What <see cref="FaceOf"/> gives for a beam that ends on no wall.</summary>
    public const int Nothing = -1, OnBeacon = -2;

    private static readonly Point2[] Fan =
        [.. Enumerable.Range(0, Beams).Select(beam => Point2.FromPolar(1, beam * BeamStep))];

    private readonly NearbyFaces nearby = new(arena, reach);
    private readonly double[] nearness = new double[Beams];
    private readonly int[] faces = new int[Beams];

    /// <summary>A unit vector for each beam, in the robot's frame.</summary>
    public static ReadOnlySpan<Point2> Directions => Fan;

    /// <summary>In the last cast; infinite where nothing is within reach.</summary>
    public double RangeOf(int beam) => faces[beam] == Nothing ? double.PositiveInfinity : 1 / nearness[beam];

    /// <summary>An index into <see cref="Arena.Faces"/>, or <see cref="Nothing"/> or <see cref="OnBeacon"/>.</summary>
    public int FaceOf(int beam) => faces[beam];

    public void Cast(Pose2 pose)
    {
        nearness.AsSpan().Fill(1 / reach);
        faces.AsSpan().Fill(Nothing);
        Point2 heading = Point2.FromPolar(1, pose.Theta);
        foreach (int index in nearby.Around(pose.Position))
        {
            (Point2 from, Point2 to) = arena.Faces[index].Edge;
            (from, to) = (from - pose.Position, to - pose.Position);
            if (from.Cross(to) > 1e-12)
            {
                Paint(from.UnrotatedBy(heading), to.UnrotatedBy(heading), index);
            }
        }

        foreach (Beacon beacon in arena.Beacons)
        {
            Paint((beacon.Centre - pose.Position).UnrotatedBy(heading), beacon.Radius);
        }
    }

    /// <summary>The beams between two directions, counted past 360 if need be. The margin closes corners.</summary>
    private static (int First, int Last) Between(double start, double end)
    {
        const double Margin = 1e-9;
        end += end < start ? Math.Tau : 0;
        return ((int)Math.Ceiling(start / BeamStep - Margin) + Beams, (int)Math.Floor(end / BeamStep + Margin) + Beams);
    }

    private void Paint(Point2 from, Point2 to, int face)
    {
        Point2 slope = 1 / from.Cross(to) * (to - from);
        (int first, int last) = Between(from.Direction, to.Direction);
        for (int beam = first % Beams; first <= last; first++, beam = beam == Beams - 1 ? 0 : beam + 1)
        {
            Keep(beam, Fan[beam].Cross(slope), face);
        }
    }

    private void Paint(Point2 centre, double radius)
    {
        double half = Math.Asin(Math.Min(radius / centre.Length, 1));
        (int first, int last) = Between(centre.Direction - half, centre.Direction + half);
        for (; first <= last; first++)
        {
            Point2 local = centre.UnrotatedBy(Fan[first % Beams]);
            Keep(first % Beams, 1 / (local.X - Math.Sqrt(Math.Max(radius * radius - local.Y * local.Y, 0))), OnBeacon);
        }
    }

    private void Keep(int beam, double inverseRange, int face)
    {
        if (inverseRange > nearness[beam])
        {
            (nearness[beam], faces[beam]) = (inverseRange, face);
        }
    }
}
