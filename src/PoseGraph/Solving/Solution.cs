using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>The best estimate found, whether or not the search converged.</summary>
/// <param name="Estimate">Of every pose and landmark.</param>
/// <param name="Cost">Of that estimate.</param>
/// <param name="Iterations">Steps taken, over all starts.</param>
/// <param name="StopReason">Of the descent that found the estimate.</param>
internal sealed record Solution(Estimate Estimate, double Cost, int Iterations, StopReason StopReason)
{
    public bool Converged => StopReason is StopReason.SmallDecrease or StopReason.SmallStep;

    /// <summary>Null unless loop closures were distrusted.</summary>
    public RobustOutcome? Robust { get; init; }

    /// <summary>Indices into the graph's pose-to-pose edges, rising. They are no part of the cost.</summary>
    public int[] RejectedLoops => Robust?.RejectedLoops ?? [];

    /// <summary>It is null unless the options asked for a proof.</summary>
    public Optimality? Proof { get; init; }

    /// <summary>How many starts were tried.</summary>
    public int Starts { get; init; } = 1;

    /// <summary>The poses that were held in some direction, rising.</summary>
    public int[] HeldPoses { get; init; } = [];

    /// <summary>
    /// Σ (rotation residual)² here over the same at the chordal start; 1 with another start, or where the residuals are
    /// too small to matter. Far above 1, the rotations have been bent to please the translations.
    /// </summary>
    public double HeadingStrain { get; init; } = 1;
}
