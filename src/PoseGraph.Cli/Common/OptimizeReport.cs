using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Solving;
using PoseGraph.Workflows;

namespace PoseGraph.Cli.Common;

/// <summary>What <c>optimize</c> says of one graph, in words and as JSON.</summary>
internal sealed record OptimizeReport(WeightedSolve Solve, double? MaxCost)
{
    /// <summary>Public graphs with fair weights stay below 2, and ones with bent maps pass 7.</summary>
    private const double SuspectStrain = 5;

    /// <summary>With true weights, each number of a loop closure adds about 1 to the cost.</summary>
    private const double SuspectExcess = 50;

    public (TimeSpan Read, TimeSpan Solve, TimeSpan Write) Times { get; init; }

    public double? MaxGap { get; init; }

    public bool MeetsAll => Solution.Converged && !(Solution.Cost > MaxCost) && !MissesGap;

    private bool MissesGap => ProofOptions.Misses(Solution.Proof?.Gap, MaxGap);

    private Graph Graph => Solve.Graph;

    private Solution Solution => Solve.Solution;

    private TimeSpan Total => Times.Read + Times.Solve + Times.Write;

    /// <summary>Why a search ended, to follow "converged" or "did not converge".</summary>
    public static string Explain(StopReason reason) => reason switch
    {
        StopReason.SmallDecrease => "the cost stopped falling",
        StopReason.SmallStep => "the steps shrank to rounding error",
        StopReason.MaxIterations => "the limit on iterations was reached",
        StopReason.Stalled => "no step lowered the cost",
        _ => "the linear system could not be solved",
    };

    public void AddHints(Diagnostics diagnostics, string path)
    {
        if (Solve.Noise is null && Solution.Converged && Solution.HeadingStrain > SuspectStrain)
        {
            diagnostics.Hint(
                "the headings were bent to fit the positions "
                + $"(their squared residuals grew {Solution.HeadingStrain:F0}-fold), so Ω is probably far off; "
                + $"try `posegraph optimize {ShellWords.Quote(path)} --omega auto`");
        }
        else if (SignOfFalseLoops() is { } sign)
        {
            diagnostics.Hint(
                $"{sign}, as happens with false loop closures or heavy noise; "
                + $"`posegraph check {ShellWords.Quote(path)}` looks for them, and --robust leaves them out");
        }
    }

    public IEnumerable<string> Summary()
    {
        string starts = Solution.Starts > 1 ? $" from {Solution.Starts} starts" : "";
        yield return GraphSummary.Line(Graph);
        IEnumerable<string> rejections = RobustOptions.Summary(Solution.Robust, Graph);
        foreach (string line in NoiseReport.Summary(Solve.Noise).Concat(rejections))
        {
            yield return line;
        }

        yield return $"cost {Solve.OdometryCost:G7} from odometry, {Solution.Cost:G7} optimized"
            + (Solution.Cost > MaxCost ? $": above --max-cost {MaxCost}" : "");
        string ending = Solution.Converged ? "converged" : "did not converge";
        yield return $"{ending} in {Numerals.Count(Solution.Iterations, "iteration")}{starts}: "
            + $"{Explain(Solution.StopReason)} ({Total.TotalSeconds:F3} s)";
        if (Solution.Proof is { } proof)
        {
            yield return proof.Verdict;
        }
        if (MissesGap)
        {
            yield return ProofOptions.DescribeMiss(Graph.Name, Solution.Proof?.Gap, MaxGap);
        }
    }

    public JsonObject ToJson() =>
        ProofOptions.AddKeys(SolveKeys(), Solution.Proof?.LowerBound, Solution.Proof?.Gap, Solution.Proof?.Causes);

    private JsonObject SolveKeys() => GraphSummary.ToJson(Graph, new()
    {
        ["gamma"] = Solve.Weighting.Gamma,
        ["omega"] = Solve.Weighting.CommonOmega(Graph) is { } omega ? Json.Array(omega) : null,
        ["noise"] = NoiseReport.ToJson(Solve.Noise),
        ["odometry_cost"] = Json.Number(Solve.OdometryCost),
        ["cost"] = Solution.Cost,
        ["iterations"] = Solution.Iterations,
        ["converged"] = Solution.Converged,
        ["stop_reason"] = Json.Word(Solution.StopReason),
        ["fixed"] = Json.Array(
            Solution.HeldPoses.Select(pose => $"{Graph.PoseIds[pose]}")
                .Concat(Graph.FixedOthers.Select(vertex => $"{Graph.KeyOf(vertex).Id}"))),
        ["rejected_loops"] = Solution.RejectedLoops.Length,
        ["rejected_odometry"] = Solution.Robust?.RejectedOdometry.Length ?? 0,
        ["rejected_priors"] = Solution.Robust?.RejectedPriors.Length ?? 0,
        ["robust"] = RobustOptions.ToJson(Solution.Robust, Graph),
        ["seconds"] = new JsonObject
        {
            ["read"] = Times.Read.TotalSeconds,
            ["solve"] = Times.Solve.TotalSeconds,
            ["write"] = Times.Write.TotalSeconds,
            ["total"] = Total.TotalSeconds,
        },
    });

    /// <summary>No single residual tells, as least squares spreads a false loop's error over the other edges.</summary>
    private string? SignOfFalseLoops()
    {
        if (Solution.Robust is not null || Graph.Relative.Losses is not null || Graph.LoopCount == 0)
        {
            return null;
        }

        bool hasFileWeights = Graph is { HasOwnWeights: true, OtherEdges: [] }
            && Solve.Weighting is { Gamma: 1, Omega: null, LoopOmega: null };
        double excess = Solution.Cost / Graph.LoopCount / Graph.Relative.ResidualSize;
        bool isHard = Solution.Proof is { } proof ? proof.Causes.Contains(Slack.Relaxation) : Solution.Starts > 2;
        return hasFileWeights && excess > SuspectExcess && (Solution.Converged || Solution.Iterations > 20)
            ? $"the cost is {excess:N0} times what the file's weights lead one to expect"
            : isHard ? "the graph was hard to solve" : null;
    }
}
