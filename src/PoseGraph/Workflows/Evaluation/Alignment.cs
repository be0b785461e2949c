namespace PoseGraph.Workflows.Evaluation;

/// <summary>How a path may be moved to fit another before the two are compared.</summary>
internal enum Alignment
{
    /// <summary>Not at all: both are in one frame.</summary>
    None,

    /// <summary>Turned and shifted.</summary>
    Rigid,

    /// <summary>Turned, shifted and scaled, as a path from one camera needs.</summary>
    Scale,
}
