using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph;

/// <summary>How far an estimate is from its truth, as Sturm et al. (2012) define it.</summary>
public sealed class TrajectoryErrors
{
    private readonly Comparison comparison;

    internal TrajectoryErrors(Comparison comparison) => this.comparison = comparison;

    /// <summary>The number of poses that found a partner.</summary>
    public int Pairs => comparison.Pairs.Count;

    /// <summary>The share of the truth's span that is paired, from 0 to 1. The errors ignore the rest.</summary>
    public double Coverage => comparison.Coverage;

    /// <summary>The factor by which the alignment scaled the estimate.</summary>
    public double Scale => comparison.Change.Scale;

    /// <summary>The motion that takes the scaled estimate into the truth's frame.</summary>
    public Pose3 Transform => comparison.Change.Motion;

    /// <summary>The absolute position error of each pair, in metres.</summary>
    public ErrorStatistics Ate => new(comparison.Absolute.Translation);

    /// <summary>The absolute rotation error of each pair, in radians.</summary>
    public ErrorStatistics AteRotation => new(comparison.Absolute.Rotation);

    /// <summary>The position error of each relative motion, in metres.</summary>
    public ErrorStatistics Rpe => new(comparison.Relative.Translation);

    /// <summary>The rotation error of each relative motion, in radians.</summary>
    public ErrorStatistics RpeRotation => new(comparison.Relative.Rotation);
}
