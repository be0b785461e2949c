namespace PoseGraph.Geometry;

/// <summary>The points p with <paramref name="Normal"/> · p + <paramref name="Offset"/> = 0.</summary>
/// <param name="Normal">It has unit length.</param>
/// <param name="Offset">This is the signed distance of the origin from the plane, in metres.</param>
internal readonly record struct Plane(Point3 Normal, double Offset) : IMapElement<Plane>
{
    /// <summary>A step tilts the normal in azimuth and in elevation, and then changes the offset.</summary>
    public static int TangentSize => 3;

    public static Plane Origin => new(new Point3(0, 0, 1), 0);

    /// <summary>Its rows are the normal, and the directions in which its azimuth and its elevation grow.</summary>
    public Matrix3 Axes
    {
        get
        {
            Point3 across = Point2.FromPolar(1, Math.Atan2(Normal.Y, Normal.X)).Perpendicular.Lift();
            return new Matrix3(Normal, across, Normal.Cross(across));
        }
    }

    /// <summary>Gives this plane as a pose sees it.</summary>
    public Plane InFrameOf(in Pose3 pose) =>
        new(pose.Rotation.Inverse().Rotate(Normal), Offset + Normal.Dot(pose.Position));

    public Plane Retract(ReadOnlySpan<double> tangent)
    {
        Point3 tilted = Axes.TransposeTimes(new Point3(1, tangent[0], tangent[1]));
        return new Plane(1 / tilted.Length * tilted, Offset + tangent[2]);
    }

    public Plane Moved(in Pose3 from, in Pose3 to) => InFrameOf(from).InFrameOf(to.Inverse());

    public (Point3 Shift, Point3 Rotation) RigidGradient(ReadOnlySpan<double> gradient, Point3 pivot)
    {
        Point3 tilt = Axes.TransposeTimes(new Point3(0, gradient[0], gradient[1]));
        return (-gradient[2] * Normal, Normal.Cross(tilt) + gradient[2] * pivot.Cross(Normal));
    }
}
