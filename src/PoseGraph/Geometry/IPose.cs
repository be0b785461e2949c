namespace PoseGraph.Geometry;

/// <summary>A rigid motion of the plane or of space. One algorithm serves both through this interface.</summary>
internal interface IPose<TSelf> : ILieGroup<TSelf>, IMapElement<TSelf>
    where TSelf : unmanaged, IPose<TSelf>
{
    /// <summary>Gives the nearest pose of this type. A planar pose keeps x, y and the yaw.</summary>
    static abstract TSelf Project(in Pose3 pose);

    /// <summary>Gives the same pose in space.</summary>
    Pose3 Lift();

    /// <summary>Gives the other pose as seen from this one.</summary>
    TSelf Between(TSelf other);

    /// <summary>Sets the residual of an edge whose error is this pose, as docs/formats.md defines it.</summary>
    void ToResidual(Span<double> residual);

    /// <summary>Sets the derivative of that residual by a step of this pose, by rows.</summary>
    void ResidualJacobian(Span<double> matrix);
}
