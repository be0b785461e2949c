namespace PoseGraph;

/// <summary>Why a search ended. Only the first two reasons mean that it converged.</summary>
public enum StopReason
{
    /// <summary>The decrease predicted for the next step was below the tolerance.</summary>
    SmallDecrease,

    /// <summary>The next step, or its gain, was lost in rounding.</summary>
    SmallStep,

    /// <summary>The limit on iterations was reached.</summary>
    MaxIterations,

    /// <summary>No step lowered the cost, although the model predicted that one would.</summary>
    Stalled,

    /// <summary>The linear system could not be factorized, or the cost overflowed.</summary>
    NumericalFailure,
}
