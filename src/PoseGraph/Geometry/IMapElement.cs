namespace PoseGraph.Geometry;

/// <summary>A variable that has a place in the map, and so moves when the whole map is moved rigidly.</summary>
internal interface IMapElement<TSelf> : IVariable<TSelf>
    where TSelf : unmanaged, IMapElement<TSelf>
{
    /// <summary>The value of a vertex that nothing has placed yet.</summary>
    static abstract TSelf Origin { get; }

    /// <summary>Gives the value after the motion that takes one frame onto another.</summary>
    TSelf Moved(in Pose3 from, in Pose3 to);

    /// <summary>
    /// Turns a gradient by this variable's step into gradients by a shift along the world's axes and by a rotation
    /// about a pivot.
    /// </summary>
    (Point3 Shift, Point3 Rotation) RigidGradient(ReadOnlySpan<double> gradient, Point3 pivot);
}
