using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Solving;

/// <summary>What a robust solve made of the edges. Indices are those of the graph with every edge.</summary>
/// <param name="Method">This method was used.</param>
/// <param name="Mask">It tells which edges were kept.</param>
/// <param name="Weights">Each Ω of each set was multiplied by this, which is 0 for a rejected edge.</param>
/// <param name="NoiseScale">
/// This is the variance of the true loops over the one that their Ω stands for, before γ.
/// </param>
/// <param name="Width">This width was used, as in <see cref="RobustSettings"/>.</param>
internal sealed record RobustOutcome(
    RobustMethod Method, EdgeMask Mask, double[][] Weights, double NoiseScale, double? Width)
{
    /// <summary>These are rising indices into the pose-to-pose edges.</summary>
    public int[] RejectedLoops { get; init; } = [];

    /// <summary>They come along the path. Only the certain ones were rejected.</summary>
    public OdometryFault[] OdometryFaults { get; init; } = [];

    /// <summary>These are indices into the pose-to-pose edges.</summary>
    public int[] RejectedOdometry => [.. OdometryFaults.Where(fault => fault.IsCertain).Select(fault => fault.Edge)];

    public EdgeIndex[] RejectedPriors => [.. Mask.Excluded.Where(index => index.Set > 0)];
}

/// <summary>A place where loops or priors contradict the odometry.</summary>
/// <param name="Edge">This pose-to-pose edge is the likeliest to be wrong.</param>
/// <param name="Alternatives">The data cannot tell it from these, which come likeliest first.</param>
/// <param name="Error">This motion leads from the edge's measurement to what the other edges imply.</param>
/// <param name="Witnesses">So many loops across it fit only without it.</param>
/// <param name="IsCertain">If not, those loops may just as well be false, and the odometry is kept.</param>
internal sealed record OdometryFault(int Edge, int[] Alternatives, Pose3 Error, int Witnesses, bool IsCertain);
