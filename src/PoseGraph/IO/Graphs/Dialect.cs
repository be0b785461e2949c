namespace PoseGraph;

/// <summary>The program that wrote a graph file, where several use the same tags for different weights.</summary>
public enum Dialect
{
    /// <summary><c>ODOMETRY</c>, <c>LANDMARK</c>, <c>EDGE2</c> and <c>EDGE3</c> hold a square root of Ω.</summary>
    Isam,

    /// <summary><c>ODOMETRY</c> and <c>LANDMARK</c> hold a covariance.</summary>
    Gtsam,

    /// <summary><c>EDGE2</c> and <c>EDGE3</c> hold Ω itself.</summary>
    Toro,
}
