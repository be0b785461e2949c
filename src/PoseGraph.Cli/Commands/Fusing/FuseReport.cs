using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Fusing;

namespace PoseGraph.Cli.Commands.Fusing;

/// <summary>What <c>fuse</c> says, in words and as JSON.</summary>
internal sealed class FuseReport(Fusion fusion, GpsLog? log)
{
    private readonly int[] rejectedFixes = [.. fusion.Fixes.Where(fix => !fix.IsKept).Select(fix => fix.Fix.Line)];
    private readonly int[] rejectedLoops = [.. fusion.Loops.Where(loop => !loop.IsKept).Select(loop => loop.Loop.Line)];
    private readonly ErrorSeries moved = PoseErrors.Distances(fusion.After.Poses, fusion.Before.Poses, Alignment.None);

    /// <summary>One line for the picture.</summary>
    public string Caption => string.Join(
        "  ·  ",
        new[]
        {
            Numerals.Count(fusion.Before.Count, "pose"),
            log is null ? null : $"{fusion.Fixes.Length:N0} fixes, {rejectedFixes.Length:N0} rejected",
            fusion.Loops is []
                ? null
                : $"{Numerals.Count(fusion.Loops.Length, "loop")}, {rejectedLoops.Length:N0} rejected",
            $"moved by up to {Numerals.Short(moved.Max, 3)} m",
        }.OfType<string>());

    private int Outside => (log?.Fixes.Length ?? 0) - fusion.Fixes.Length;

    public IEnumerable<string> Summary()
    {
        Graph graph = fusion.Graph;
        yield return $"{graph.Name}: {Numerals.Count(graph.PoseCount, "pose")} in {graph.Dimension}D";
        if (log?.Origin is { } origin)
        {
            yield return $"x is east, y north and z up of {origin}";
        }

        if (log is not null)
        {
            yield return Rejections.Describe(rejectedFixes, fusion.Fixes.Length, "fix", "fixes")
                + (Outside > 0 ? $"; {Outside:N0} more lie outside the trajectory's times" : "");
        }

        if (fusion.Loops.Length > 0)
        {
            yield return Rejections.Describe(rejectedLoops, fusion.Loops.Length, "loop closure", "loop closures");
        }

        string height = double.IsNaN(fusion.FixSigma.Z) ? "" : $" ({fusion.FixSigma.Z:G3} m in height)";
        yield return $"standard deviations: {fusion.OdometrySigma.Translation:G3} m and "
            + $"{fusion.OdometrySigma.Rotation:G3} rad a step"
            + (log is null ? "" : $", {fusion.FixSigma.X:G3} m a fix{height}");
        yield return $"poses moved by {moved.Rmse:G3} m (RMS) and at most {moved.Max:G3} m; "
            + $"cost {fusion.Solution.Cost:G7}{(fusion.Solution.Converged ? "" : "; did not converge")}";
    }

    public JsonObject ToJson() => new()
    {
        ["file"] = fusion.Graph.Name,
        ["poses"] = fusion.Before.Count,
        ["fixes"] = fusion.Fixes.Length,
        ["fixes_outside"] = Outside,
        ["rejected_priors"] = rejectedFixes.Length,
        ["rejected_fix_lines"] = Json.Array(rejectedFixes.Select(line => (double)line)),
        ["loops"] = fusion.Loops.Length,
        ["rejected_loops"] = rejectedLoops.Length,
        ["rejected_loop_lines"] = Json.Array(rejectedLoops.Select(line => (double)line)),
        ["origin"] = log?.Origin is var (latitude, longitude, altitude)
            ? new JsonObject { ["latitude"] = latitude, ["longitude"] = longitude, ["altitude"] = altitude }
            : null,
        ["scale"] = fusion.Scale,
        ["sigma"] = new JsonObject
        {
            ["step_translation"] = Json.Number(fusion.OdometrySigma.Translation),
            ["step_rotation"] = Json.Number(fusion.OdometrySigma.Rotation),
            ["fix_horizontal"] = log is null ? null : Json.Number(fusion.FixSigma.X),
            ["fix_vertical"] = Json.Number(fusion.FixSigma.Z),
        },
        ["moved"] = EvaluationReport.Statistics(moved),
        ["cost"] = fusion.Solution.Cost,
        ["converged"] = fusion.Solution.Converged,
    };
}
