namespace PoseGraph.Workflows.Sweeps;

/// <summary>
/// What can be compared between settings, as costs cannot. Each is named as its column; lower is better.
/// </summary>
internal enum Measure
{
    /// <summary>Of the unweighted residuals, in metres.</summary>
    OdometryTranslationRms,

    /// <summary>In radians; in 3D, of the angle of the residual rotation.</summary>
    OdometryHeadingRms,

    LoopTranslationRms,

    LoopHeadingRms,

    /// <summary>The RMS distance from the path of the first setting that was solved, after alignment.</summary>
    DistanceFromFirst,

    /// <summary>See <see cref="Sweeps.Deviance"/>.</summary>
    Deviance,

    /// <summary>The translation error of loop closures that were left out of the solve, in metres.</summary>
    HeldOutRms,

    /// <summary>The median of the same errors, which false loop closures do not sway.</summary>
    HeldOutMedian,

    /// <summary>The RMS distance from the truth, after alignment.</summary>
    Ate,
}
