namespace PoseGraph;

/// <summary>What poses can be saved as. Each is named as its file extension.</summary>
public enum PoseFormat
{
    /// <summary>A header, then the time or id with <c>x,y,theta</c> or <c>x,y,z,qx,qy,qz,qw</c>.</summary>
    Csv,

    /// <summary>A graph with the poses as its vertices.</summary>
    G2o,

    /// <summary><c>time x y z qx qy qz qw</c>. Ids stand in where there are no times.</summary>
    Tum,

    /// <summary>The top three rows of each 4×4 pose, with no times or ids.</summary>
    Kitti,
}
