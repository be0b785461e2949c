using PoseGraph.Geometry;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Fusing;

/// <summary>A trajectory corrected by fixes and loops.</summary>
/// <param name="Graph">It holds the kept measurements under their weights, and nothing else.</param>
/// <param name="Solution">Of that graph.</param>
/// <param name="Before">The trajectory as it was given, moved rigidly into the same frame.</param>
internal sealed record Fusion(Graph Graph, Solution Solution, Trajectory Before)
{
    /// <summary>The fixes that were taken during the trajectory, by rising time.</summary>
    public required (GpsFix Fix, bool IsKept)[] Fixes { get; init; }

    public required (LoopClosure Loop, bool IsKept)[] Loops { get; init; }

    /// <summary>Of an average step.</summary>
    public required MotionSigma OdometrySigma { get; init; }

    /// <summary>Of a usual fix, east, north and up, in metres. It is NaN along an axis that is not measured.</summary>
    public required Point3 FixSigma { get; init; }

    /// <summary>What the trajectory's lengths were multiplied by.</summary>
    public required double Scale { get; init; }

    public Trajectory After => Before.WithPoses(Solution.Estimate.Poses);
}
