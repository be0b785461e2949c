namespace PoseGraph.IO.Trajectories;

/// <summary>What a column of a trajectory or a GPS log can hold.</summary>
internal enum Role
{
    Id,
    Time,

    /// <summary>The part of a second that a stamp in two columns adds to <see cref="Time"/>.</summary>
    Fraction,
    X,
    Y,
    Z,
    Roll,
    Pitch,
    Yaw,
    Qx,
    Qy,
    Qz,
    Qw,
    Latitude,
    Longitude,
    Altitude,
    SigmaEast,
    SigmaNorth,
    SigmaHorizontal,
    SigmaUp,
    VarianceEast,
    VarianceNorth,
    VarianceUp,

    /// <summary>The horizontal dilution of precision, to which a receiver's error is proportional.</summary>
    Dilution,

    /// <summary>As in ROS's NavSatFix, it is negative where there is no fix.</summary>
    Status,
}
