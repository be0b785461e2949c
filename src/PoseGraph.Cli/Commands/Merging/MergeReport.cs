using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Merging;

namespace PoseGraph.Cli.Commands.Merging;

/// <summary>What <c>merge</c> says, in words and as JSON.</summary>
internal sealed class MergeReport
{
    private readonly MergedGraph merged;
    private readonly WeightedSolve solve;

    public MergeReport(MergedGraph merged, WeightedSolve solve)
    {
        this.merged = merged;
        this.solve = solve;
        HashSet<int> rejected = [.. solve.Solution.RejectedLoops];
        IsKept = [.. merged.Links.Select((_, link) => !rejected.Contains(merged.FirstLink + link))];
    }

    /// <summary>One for each link.</summary>
    public bool[] IsKept { get; }

    private int[] RejectedLines => [.. merged.Links.Where((_, link) => !IsKept[link]).Select(link => link.Line)];

    /// <summary>The rejected loop closures and odometry within the runs.</summary>
    private int RejectedWithin =>
        solve.Graph.Relative.Count - solve.Problem.Graph.Relative.Count - RejectedLines.Length;

    /// <summary>Tells of each run that no kept link reaches, or that hangs on a single one.</summary>
    public void Warn(string linksName, Diagnostics diagnostics)
    {
        int[] kept = [.. Enumerable.Range(0, IsKept.Length).Where(link => IsKept[link])];
        int[] apart = ApartFromFirst(kept);
        if (apart.Length > 0)
        {
            diagnostics.Warn(
                "unlinked",
                linksName,
                0,
                $"no link joins {Names(apart)} to {Names([0])}, so they are not in one frame",
                "add links between them");
        }

        // Only a link without a second between the same two runs can be all that holds them.
        foreach (int link in kept.GroupBy(RunsOf).Where(pair => pair.Count() == 1).Select(pair => pair.First()))
        {
            if (ApartFromFirst(kept.Except([link])).Except(apart).ToArray() is [_, ..] hanging)
            {
                diagnostics.Warn(
                    "lone link",
                    linksName,
                    merged.Links[link].Line,
                    $"only this link places {Names(hanging)}, so the data cannot tell whether it is true",
                    "add a second link that agrees with it");
            }
        }

        NoiseReport.Warn(solve, diagnostics);
    }

    public IEnumerable<string> Summary()
    {
        string[][] rows =
        [
            ["run", "file", "poses", "its ids", "become"],
            .. merged.Runs.Select((run, index) => (string[])
            [
                $"{index + 1}", run.Graph.Name, $"{run.Graph.PoseCount:N0}",
                $"{run.Graph.PoseIds[0]}-{run.Graph.PoseIds[^1]}",
                $"{run.MergedId(run.Graph.PoseIds[0])}-{run.MergedId(run.Graph.PoseIds[^1])}",
            ]),
        ];
        return
        [
            .. TextTable.Lines(rows, isText: column => column == 1),
            Rejections.Describe(RejectedLines, IsKept.Length, "link", "links")
                + (RejectedWithin > 0 ? $", and {Numerals.Count(RejectedWithin, "edge")} within the runs" : ""),
            $"cost {solve.Solution.Cost:G7}{(solve.Solution.Converged ? "" : "; did not converge")}",
        ];
    }

    public JsonObject ToJson() => new()
    {
        ["runs"] = Json.Array(merged.Runs.Select(run => new JsonObject
        {
            ["file"] = run.Graph.Name,
            ["poses"] = run.Graph.PoseCount,
            ["id_offset"] = (decimal)run.IdOffset,
        })),
        ["poses"] = merged.Graph.PoseCount,
        ["edges"] = merged.Graph.EdgeCount,
        ["links"] = IsKept.Length,
        ["rejected_links"] = RejectedLines.Length,
        ["rejected_link_lines"] = Json.Array(RejectedLines.Select(line => (double)line)),
        ["rejected_within_runs"] = RejectedWithin,
        ["cost"] = solve.Solution.Cost,
        ["converged"] = solve.Solution.Converged,
    };

    private (int, int) RunsOf(int link)
    {
        (RunPose from, RunPose to, _, _, _) = merged.Links[link];
        return (Math.Min(from.Run, to.Run), Math.Max(from.Run, to.Run));
    }

    private int[] ApartFromFirst(IEnumerable<int> links)
    {
        var groups = new DisjointSets(merged.Runs.Length);
        foreach ((int first, int second) in links.Select(RunsOf))
        {
            groups.Join(first, second);
        }

        return [.. Enumerable.Range(0, merged.Runs.Length).Where(run => groups.Find(run) != groups.Find(0))];
    }

    private string Names(int[] runs) => string.Join(" and ", runs.Select(run => merged.Runs[run].Graph.Name));
}
