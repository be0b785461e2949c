
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Solving;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>A graph that has been read and analysed, ready for any number of settings on any threads.</summary>
/// <param name="Graph">With the file's weights.</param>
/// <param name="Structure">Of that graph; null for robust solves.</param>
/// <param name="Options">For each solve.</param>
/// <param name="Truth">Null for none.</param>
/// <param name="Validation">Null for none.</param>
internal sealed record SweptGraph(
    Graph Graph, ProblemStructure? Structure, SolverOptions Options, PairedTruth? Truth, CrossValidation? Validation)
{
    private readonly int[] odometryEdges = Graph.EdgesOf(loops: false), loopEdges = Graph.EdgesOf(loops: true);

    /// <summary>Its robust solves share these.</summary>
    public Judgements Judgements { get; } = new(Graph);

    /// <summary>A solve of this graph as a row, with every measure that needs no other run.</summary>
    public SolvedRun Describe(WeightedSolve solve, Alignment alignment, SolverOptions options)
    {
        (Solution solution, PoseList poses) = (solve.Solution, solve.Solution.Estimate.Poses);
        PoseErrors odometry = ResidualSizes.Of(Graph.Relative, poses, odometryEdges);
        PoseErrors loops = ResidualSizes.Of(Graph.Relative, poses, [.. loopEdges.Except(solution.RejectedLoops)]);
        ErrorSeries heldOut = Validation?.Errors(solve, options with { Proves = false }) ?? new ErrorSeries([]);

        // With γ = 0 the loops count as no measurements, so that likelihood is of other data.
        bool usesAll = solve.Weighting.Gamma > 0 || loops.Count == 0;
        Dictionary<Measure, double> measures = new()
        {
            [Measure.OdometryTranslationRms] = odometry.Translation.Rmse,
            [Measure.OdometryHeadingRms] = odometry.Rotation.Rmse,
            [Measure.LoopTranslationRms] = loops.Translation.Rmse,
            [Measure.LoopHeadingRms] = loops.Rotation.Rmse,
            [Measure.Deviance] = usesAll ? Deviance.Of(solve.Problem, solution, options) : double.NaN,
            [Measure.HeldOutRms] = heldOut.Rmse,
            [Measure.HeldOutMedian] = heldOut.Median,
            [Measure.Ate] = Truth is null
                ? double.NaN
                : PoseErrors.Distances(poses.Subset(Truth.Poses), Truth.ToPoseList(), alignment).Rmse,
        };
        return new SolvedRun(
            solve.Weighting.CommonOmega(Graph),
            solution.Cost,
            solve.OdometryCost,
            solution.Iterations,
            solution.Converged,
            solution.StopReason,
            solution.RejectedLoops,
            poses.Values,
            solution.Estimate.Landmarks.Values,
            measures,
            solution.Proof?.LowerBound,
            solution.Proof?.Gap,
            solution.Proof?.Causes);
    }
}
