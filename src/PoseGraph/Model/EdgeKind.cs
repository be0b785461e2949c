namespace PoseGraph.Model;

/// <summary>What an edge measures.</summary>
internal enum EdgeKind
{
    /// <summary>Pose <c>To</c> as seen from pose <c>From</c>: odometry or a loop closure.</summary>
    Relative,

    /// <summary>Landmark <c>To</c> as x, y in the frame of pose <c>From</c>.</summary>
    LandmarkPosition,

    /// <summary>Landmark <c>To</c> as bearing, range from pose <c>From</c>.</summary>
    BearingRange,

    /// <summary>Pose <c>From</c> in the world.</summary>
    PosePrior,

    /// <summary>The position of pose <c>From</c> in the world.</summary>
    PositionPrior,
}
