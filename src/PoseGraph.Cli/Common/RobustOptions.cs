using System.CommandLine;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Robust;
using PoseGraph.Solving;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Checking;

namespace PoseGraph.Cli.Common;

/// <summary>The options that distrust edges, and what commands say of the result.</summary>
internal sealed class RobustOptions
{
    private readonly Option<bool> robust =
        Flags.Switch("--robust", "Find false loop closures, odometry and priors, and leave them out");

    private readonly Option<RobustMethod?> method =
        Flags.Choice<RobustMethod>("--robust-method", "How; implies --robust [default: auto]");

    private readonly Option<double?> width = Flags.Positive(
        "--robust-width", "W", "δ of huber and cauchy, or the cost where dcs and gnc give way [default: by the noise]");

    private readonly Option<bool> drop = Flags.Switch("--drop-rejected", "Leave rejected edges out of a saved graph");

    /// <summary>These go to <c>Takes</c>.</summary>
    public Symbol[] Symbols => [robust, method, width, drop];

    /// <summary>A command that saves no graph takes only these.</summary>
    public Symbol[] Solving => [robust, method, width];

    /// <summary>Gives a line for each kind of edge that was judged, and none for a plain solve.</summary>
    /// <param name="outcome">It is null for a plain solve.</param>
    /// <param name="graph">It holds every edge.</param>
    public static IEnumerable<string> Summary(RobustOutcome? outcome, Graph graph)
    {
        if (outcome is null)
        {
            yield break;
        }
        EdgeSet[] sets = graph.EdgeSets;
        int priors = sets.Where(Measurements.ArePriors).Sum(edges => edges.Count);
        if (graph.LoopCount > 0 || priors == 0)
        {
            yield return $"rejected {outcome.RejectedLoops.Length:N0} of "
                + Numerals.Count(graph.LoopCount, "loop closure")
                + (outcome.Width is { } used ? $" ({Json.Word(outcome.Method)} at width {used:G4})" : "");
        }
        if (priors > 0)
        {
            ulong[] ids =
                Array.ConvertAll(outcome.RejectedPriors, prior => graph.KeyOf(sets[prior.Set].From[prior.Edge]).Id);
            yield return $"rejected {ids.Length:N0} of {Numerals.Count(priors, "prior")}"
                + (ids is [] ? "" : $", at {Finding.List(ids)}");
        }
        foreach (OdometryFault fault in outcome.OdometryFaults.Where(fault => fault.IsCertain))
        {
            yield return $"rejected the odometry from pose {Finding.EndsOf(graph, fault.Edge)}, which is off by "
                + $"{fault.Error.Position.Length:G3} m and {fault.Error.Rotation.Angle:F2} rad"
                + (fault.Alternatives is []
                    ? ""
                    : $"; the data cannot tell it from {Numerals.Count(fault.Alternatives.Length, "other step")}");
        }
        string[] doubts = [.. outcome.OdometryFaults.Where(fault => !fault.IsCertain)
            .Select(fault => Finding.EndsOf(graph, fault.Edge))];
        if (doubts.Length > 0)
        {
            yield return $"kept the odometry from pose {Finding.List(doubts)}, though the data cannot tell whether it "
                + "or the rejected loops across it are wrong";
        }
    }

    public static JsonObject? ToJson(RobustOutcome? outcome, Graph graph)
    {
        if (outcome is null)
        {
            return null;
        }
        EdgeSet[] sets = graph.EdgeSets;
        return new JsonObject
        {
            ["method"] = Json.Word(outcome.Method),
            ["width"] = Json.Number(outcome.Width),
            ["noise_scale"] = Json.Number(outcome.NoiseScale),
            ["odometry"] = Json.Array(outcome.OdometryFaults.Select(fault => new JsonObject
            {
                ["from"] = $"{graph.PoseIds[graph.Relative.From[fault.Edge]]}",
                ["to"] = $"{graph.PoseIds[graph.Relative.To[fault.Edge]]}",
                ["line"] = graph.Relative.Lines[fault.Edge],
                ["rejected"] = fault.IsCertain,
                ["alternative_lines"] =
                    Json.Array(fault.Alternatives.Select(edge => (JsonNode?)graph.Relative.Lines[edge])),
            })),
            ["prior_lines"] =
                Json.Array(outcome.RejectedPriors.Select(prior => (JsonNode?)sets[prior.Set].Lines[prior.Edge])),
        };
    }

    /// <summary>Gives null for a plain solve. Call it before the work.</summary>
    public RobustSettings? Read(Job job)
    {
        RobustMethod? chosen = job.Get(method) ?? (job.Get(robust) ? RobustMethod.Auto : null);
        if (job.Get(width) is not null && chosen is null or RobustMethod.Auto)
        {
            throw new InputException(
                "--robust-width needs a method that has a width", "add --robust-method huber, cauchy, dcs or gnc");
        }

        if (job.Get(drop) && chosen is null)
        {
            throw new InputException("without --robust no edge is rejected", "add it, or drop --drop-rejected");
        }

        return chosen is null ? null : new RobustSettings(chosen.Value, job.Get(width));
    }

    /// <summary>Call it when a graph is saved, which would else pass for a clean one.</summary>
    public void HintAtRejected(Job job, Solution solution)
    {
        if (solution.Robust is { } outcome && outcome.Mask.Excluded.Any() && !job.Get(drop))
        {
            job.Diagnostics.Hint(
                "the saved graph still holds the rejected edges; add --drop-rejected to leave them out");
        }
    }

    /// <summary>Gives the graph that the user wants saved.</summary>
    public Graph ToSave(Job job, WeightedSolve solve) =>
        job.Get(drop) && solve.Solution.Robust is { } outcome ? outcome.Mask.ApplyTo(solve.Graph) : solve.Graph;
}
