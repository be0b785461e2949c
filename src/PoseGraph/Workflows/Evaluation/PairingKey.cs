namespace PoseGraph.Workflows.Evaluation;

/// <summary>What tells that two poses of different files are the same one.</summary>
internal enum PairingKey
{
    /// <summary>Time if both have times, else id if both have ids, else line.</summary>
    Auto,

    Time,

    Id,

    /// <summary>The n-th pose of one is the n-th of the other.</summary>
    Line,
}
