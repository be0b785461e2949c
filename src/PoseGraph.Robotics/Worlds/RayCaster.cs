using PoseGraph.Geometry;
using PoseGraph.Robotics.Lidar;

namespace PoseGraph.Robotics.Worlds;

/// <summary>
/// Exact ranges along 360 beams, one a degree anticlockwise from the heading. The beams are cast in fans, and each fan
/// is tested only against the faces that reach into it.
/// </summary>
internal sealed class RayCaster(Arena arena, double reach)
{
    public const int Beams = 360;
    public const double BeamStep = Math.Tau / Beams;

    /// <summary>What <see cref="FaceOf"/> gives for a beam that ends on no wall.</summary>
    public const int Nothing = -1, OnBeacon = -2;

    private const int FanSize = 18;

    /// <summary>A face is this share longer at each end, which closes corners against rounding.</summary>
    private const double Overlap = 1e-9;

    private readonly NearbyFaces nearby = new(arena, reach);
    private readonly Point2[] origins = new Point2[Beams];
    private readonly Point2[] directions = new Point2[Beams];
    private readonly double[] ranges = new double[Beams];
    private readonly int[] faces = new int[Beams];

    /// <summary>The beam nearest to a direction in the robot's frame.</summary>
    public static int BeamToward(Point2 direction) => ((int)Math.Round(direction.Direction / BeamStep) + Beams) % Beams;

    /// <summary>The range in the last cast. It is infinite where nothing is within reach.</summary>
    public double RangeOf(int beam) => faces[beam] == Nothing ? double.PositiveInfinity : ranges[beam];

    /// <summary>An index into <see cref="Arena.Faces"/>, or <see cref="Nothing"/> or <see cref="OnBeacon"/>.</summary>
    public int FaceOf(int beam) => faces[beam];

    /// <summary>The unit vector of a beam in the last cast, along the world's axes.</summary>
    public Point2 DirectionOf(int beam) => directions[beam];

    /// <summary>
    /// Casts one sweep, during which the lidar moves along a path at an even pace. One pose stands still.
    /// </summary>
    public void Cast(params ReadOnlySpan<Pose2> path)
    {
        ranges.AsSpan().Fill(reach);
        faces.AsSpan().Fill(Nothing);
        for (int first = 0; first < Beams; first += FanSize)
        {
            Aim(first, PoseAt(path, first), PoseAt(path, first + FanSize));
            int last = first + FanSize - 1;
            double slack = (origins[last] - origins[first]).Length + Overlap;
            foreach (int face in nearby.Around(origins[first]))
            {
                (Point2 from, Point2 to) = arena.Faces[face].Edge;
                from -= origins[first];
                to -= origins[first];
                bool isOutside = Math.Max(directions[first].Cross(from), directions[first].Cross(to)) < -slack
                    || Math.Min(directions[last].Cross(from), directions[last].Cross(to)) > slack;
                for (int beam = first; !isOutside && beam <= last; beam++)
                {
                    Hit(beam, face);
                }
            }
        }

        foreach (Beacon beacon in arena.Beacons)
        {
            for (int beam = 0; beam < Beams; beam++)
            {
                Hit(beam, beacon);
            }
        }
    }

    private static Pose2 PoseAt(ReadOnlySpan<Pose2> path, int beam)
    {
        double place = (double)beam * (path.Length - 1) / Beams;
        Pose2 before = path[(int)place];
        return before.Shifted(place % 1 * path[(int)Math.Ceiling(place)].Minus(before));
    }

    private void Aim(int first, Pose2 start, Pose2 end)
    {
        Point3 perBeam = 1.0 / FanSize * end.Minus(start);
        Point2 direction = Point2.FromPolar(1, start.Theta + first * BeamStep);
        Point2 advance = Point2.FromPolar(1, BeamStep + perBeam.Z);
        for (int beam = first; beam < first + FanSize; beam++)
        {
            origins[beam] = start.Position + (beam - first) * new Point2(perBeam.X, perBeam.Y);
            directions[beam] = direction;
            direction = direction.RotatedBy(advance);
        }
    }

    private void Hit(int beam, int face)
    {
        Segment edge = arena.Faces[face].Edge;
        Point2 from = edge.From - origins[beam];
        double facing = directions[beam].Cross(edge.Span);
        double along = from.Cross(directions[beam]);
        if (facing > 0 && along >= -Overlap * facing && along <= (1 + Overlap) * facing)
        {
            Keep(beam, from.Cross(edge.Span) / facing, face);
        }
    }

    private void Hit(int beam, Beacon beacon)
    {
        Point2 local = (beacon.Centre - origins[beam]).UnrotatedBy(directions[beam]);
        if (Math.Abs(local.Y) <= beacon.Radius)
        {
            Keep(beam, local.X - Math.Sqrt(beacon.Radius * beacon.Radius - local.Y * local.Y), OnBeacon);
        }
    }

    private void Keep(int beam, double range, int face)
    {
        if (range > 0 && range < ranges[beam])
        {
            ranges[beam] = range;
            faces[beam] = face;
        }
    }
}
