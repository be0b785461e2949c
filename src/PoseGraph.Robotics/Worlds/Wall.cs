using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Worlds;

/// <summary>A straight wall. A thick one reaches half its thickness past each end, so that corners close.</summary>
/// <param name="Axis">Its centre line. Without length it is a square post.</param>
/// <param name="Thickness">The thickness in metres, which may be 0.</param>
/// <param name="IsReflective">Whether it is a panel that a lidar sees as bright.</param>
/// <param name="Line">Its line in the file that it came from, or 0.</param>
internal readonly record struct Wall(Segment Axis, double Thickness = 0, bool IsReflective = false, int Line = 0)
{
    /// <summary>The walls along a chain of corners.</summary>
    public static IEnumerable<Wall> Chain(params Point2[] corners) =>
        Segment.Chain(corners).Select(axis => new Wall(axis));

    /// <summary>Its outline, clockwise: each face is seen from its left.</summary>
    public Segment[] Faces()
    {
        (Point2 from, Point2 to) = Axis;
        if (Thickness == 0)
        {
            return [new(from, to), new(to, from)];
        }

        Point2 along = Thickness / 2 * Axis.Along;
        Point2 left = along.Perpendicular;
        Point2[] corners = [from - along + left, to + along + left, to + along - left, from - along - left];
        return [.. corners.Select((corner, index) => new Segment(corner, corners[(index + 1) % 4]))];
    }

    /// <summary>0 inside it.</summary>
    public double DistanceTo(Point2 point)
    {
        Point2 local = (point - Axis.Middle).UnrotatedBy(Axis.Along);
        double past = Math.Abs(local.X) - (Axis.Length + Thickness) / 2;
        double beside = Math.Abs(local.Y) - Thickness / 2;
        return new Point2(Math.Max(past, 0), Math.Max(beside, 0)).Length;
    }
}
