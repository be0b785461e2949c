using System.CommandLine;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Sweeps;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Sweeping;

/// <summary>The options that say what a sweep writes, and the writing.</summary>
internal sealed class SweepOutputs
{
    private readonly Option<string?> table =
        Flags.Text("--output", "PATH", "The table, as CSV [default: sweep.csv]", "-o");
    private readonly Option<string?> markdown =
        Flags.Text("--markdown", "PATH", "The table, as Markdown [default: sweep.md]");
    private readonly Option<bool> keepPoses = Flags.Switch("--keep-poses", "Save each run, as NAME.runN.poses.csv");
    private readonly Option<PoseFormat?> format =
        Flags.Choice<PoseFormat>("--format", "Format of the kept poses [default: csv]");
    private readonly PlotOutput plot = new("sweep.png, and others named after it");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [table, markdown, keepPoses, format, .. plot.Symbols];

    /// <summary>A name for each graph's files: its stem, with its place in the list if another has the same.</summary>
    public static string[] StemsOf(IEnumerable<string> files)
    {
        string[] stems = [.. files.Select(OutputFiles.StemOf)];
        return
        [
            .. stems.Select((stem, index) =>
                stems.Count(other => other.Equals(stem, StringComparison.OrdinalIgnoreCase)) > 1
                    ? $"{stem}-{index + 1}"
                    : stem),
        ];
    }

    /// <summary>Call it before the work. Null when no pictures are wanted; a shard leaves them to the merge.</summary>
    public PictureFile? PlanPictures(Job job, Shard? shard) => shard is null ? plot.Plan(job, "sweep") : null;

    /// <summary>Null unless the poses are to be kept.</summary>
    public PoseFiles? PlanPoses(Job job, bool hasGraph)
    {
        PoseFiles? files = job.Get(keepPoses) ? new PoseFiles(job, [], job.Get(format), hasGraph) : null;
        files?.Check([]);
        return files;
    }

    /// <summary>Writes the tables and pictures and ends the job.</summary>
    public ExitCode Finish(Job job, Sweep sweep, PictureFile? picture, bool isShard)
    {
        Ranking[] rankings = Ranking.Of(sweep);
        SweepTable[] tables = Array.ConvertAll(rankings, ranking => new SweepTable(ranking));
        string stem = isShard ? $"sweep.{sweep.Shard.Index}-of-{sweep.Shard.Count}" : "sweep";
        job.Outputs.WriteText(
            job.Get(table) ?? job.Outputs.Default($"{stem}.csv"), text => SweepRecords.WriteCsv(text, rankings));
        job.Outputs.WriteText(
            job.Get(markdown) ?? job.Outputs.Default($"{stem}.md"),
            text => text.WriteLine(string.Join('\n', tables.SelectMany(each => each.ToMarkdown()))));
        if (isShard)
        {
            job.Outputs.Write(job.Outputs.Default($"{stem}.json"), stream => ShardFile.Write(stream, sweep));
        }

        string[] toOpen = picture is null ? [] : Draw(sweep, rankings, picture);
        Array.ForEach(rankings, ranking => AddHints(job, ranking));
        int missed = sweep.Runs.Count(run => run.Solved is not { Converged: true });
        job.Finish(
            () => tables is []
                ? ["this shard has no runs"]
                : tables.SelectMany(each => each.Lines().Prepend("")).Skip(1).Concat(Invitation(toOpen)),
            () => new JsonObject
            {
                ["best_by"] = sweep.BestBy is { } measure ? Json.Word(measure) : null,
                ["open"] = Json.Array(toOpen),
                ["failed"] = missed,
                ["runs"] = SweepRecords.ToJson(rankings),
            });
        foreach (string failure in tables.SelectMany(each => each.Failures()))
        {
            job.Terminal.PrintError($"error: {failure}");
        }

        return missed == 0 ? ExitCode.Done : ExitCode.Missed;
    }

    private static string[] Invitation(string[] toOpen) => toOpen is [] or ["-"]
        ? []
        : ["", $"open {string.Join(" and ", toOpen)} first, for a map of each setting; the other files add detail"];

    private static void AddHints(Job job, Ranking ranking)
    {
        string name = ranking.Graph.Name;
        if (SweepLabels.Mistake(ranking.Graph) is { } mistake)
        {
            job.Diagnostics.Hint(
                $"{name}: {mistake}; `posegraph check {ShellWords.Quote(name)} --fix PATH` saves a corrected file");
        }

        if (ranking is { BestBy: Measure.Deviance, BestGammaAtAnEnd: { } gamma })
        {
            job.Diagnostics.Hint(
                $"{name}: a best run has γ = {SweepLabels.Shorten(gamma)}, an end of the range, "
                + "where false or repeated loop closures can pull the deviance; check it with --cross-validate");
        }
    }

    /// <summary>Returns the main picture of each graph.</summary>
    private static string[] Draw(Sweep sweep, Ranking[] rankings, PictureFile picture)
    {
        Ranking[] solved = Array.FindAll(rankings, ranking => ranking.First is not null);
        if (picture.Format == PictureFormat.Html && solved.Length > 0)
        {
            picture.Write(SweepPage.Of(solved));
            return [picture.Path];
        }

        string[] stems = StemsOf(sweep.Graphs.Select(graph => graph.Name));
        List<string> mains = [];
        foreach (Ranking ranking in solved)
        {
            PictureFile main = stems.Length == 1 ? picture : picture.Beside(stems[ranking.First!.Graph]);
            Draw(ranking, main);
            mains.Add(main.Path);
        }

        return [.. mains];
    }

    private static void Draw(Ranking ranking, PictureFile picture)
    {
        var maps = new SweepMaps(ranking);
        picture.Write(maps.Grid());
        if (ranking.Runs.Count(run => run.Solved is not null) < 2 || picture.Path == "-")
        {
            return;
        }

        picture.Beside("overlay").Write(maps.Overlay());
        picture.Beside("difference").Write(maps.Differences());
        if (SweepCurves.AgainstGamma(ranking) is { } againstGamma)
        {
            picture.Beside("gamma").Write(againstGamma);
        }

        if (SweepCurves.AgainstOmega(ranking) is { } againstOmega)
        {
            picture.Beside("omega").Write(againstOmega);
        }
    }
}
