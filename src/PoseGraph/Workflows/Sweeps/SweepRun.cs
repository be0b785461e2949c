using PoseGraph.Solving;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>One setting solved on one graph: a row of the table. Plain data, as a shard's file holds it.</summary>
/// <param name="Number">Counted from 1 over the whole sweep, whatever the shard.</param>
/// <param name="Graph">An index into <see cref="Sweep.Graphs"/>.</param>
/// <param name="Setting">As it was asked for.</param>
/// <param name="Solved">Null if it failed.</param>
/// <param name="Error">Why it failed.</param>
internal sealed record SweepRun(int Number, int Graph, Setting Setting, SolvedRun? Solved, string? Error = null)
{
    /// <summary>NaN where it was not measured.</summary>
    public double this[Measure measure] => Solved?.Measures.GetValueOrDefault(measure, double.NaN) ?? double.NaN;
}

/// <summary>What <c>optimize</c> reports of a run, and its measures.</summary>
/// <param name="Omega">The upper triangle that was used, or null when each edge has its own.</param>
/// <param name="Cost">At the solution.</param>
/// <param name="OdometryCost">At the chained odometry.</param>
/// <param name="Iterations">Of the solver.</param>
/// <param name="Converged">Whether it reached its tolerance.</param>
/// <param name="StopReason">Why it ended.</param>
/// <param name="RejectedLoops">Indices into the pose-to-pose edges.</param>
/// <param name="Poses">Packed as in a <see cref="Geometry.PoseList"/>.</param>
/// <param name="Landmarks">x and y of each.</param>
/// <param name="Measures">NaN or absent where one does not apply.</param>
/// <param name="LowerBound">It is null without a proof, as in the shards of 0.1.0.</param>
/// <param name="Gap">It is null likewise.</param>
/// <param name="GapCauses">They say why the run is not proved.</param>
internal sealed record SolvedRun(
    double[]? Omega,
    double Cost,
    double OdometryCost,
    int Iterations,
    bool Converged,
    StopReason StopReason,
    int[] RejectedLoops,
    double[] Poses,
    double[] Landmarks,
    Dictionary<Measure, double> Measures,
    double? LowerBound = null,
    double? Gap = null,
    Slack[]? GapCauses = null);
