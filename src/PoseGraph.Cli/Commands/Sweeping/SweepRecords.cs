using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.IO.Text;
using PoseGraph.Workflows.Sweeps;

namespace PoseGraph.Cli.Commands.Sweeping;

/// <summary>The rows of a sweep for programs: <c>sweep.csv</c>, and the same keys in JSON.</summary>
internal static class SweepRecords
{
    public static JsonArray ToJson(Ranking[] rankings) =>
        Json.Array(rankings.SelectMany(ranking => ranking.Runs, Record));

    /// <summary>Every column is always there; one that does not apply is blank.</summary>
    public static void WriteCsv(TextWriter text, Ranking[] rankings)
    {
        var blank = new SweepRun(0, 0, new Setting(), null);
        text.WriteLine(string.Join(',', Record(null, blank).Select(column => column.Key)));
        foreach (Ranking ranking in rankings)
        {
            foreach (SweepRun run in ranking.Runs)
            {
                JsonObject record = Record(ranking, run);
                record["omega"] = OmegaText(run);
                record["omega_loop"] = run.Setting.LoopOmega;
                record["sigma"] = run.Setting.Sigma;
                record["gap_causes"] = string.Join(' ', (run.Solved?.GapCauses ?? []).Select(Json.Word));
                text.WriteLine(string.Join(',', record.Select(column => Cell(column.Value))));
            }
        }
    }

    /// <summary>
    /// As <c>--omega</c> takes it: the diagonal if that says all, or <c>file</c> for each edge's own.
    /// </summary>
    public static string OmegaText(SweepRun run)
    {
        if (run.Solved?.Omega is not { } triangle)
        {
            return run.Setting.Omega ?? (run.Setting.Sigma is null ? "file" : "");
        }

        return string.Join(',', (UpperTriangle.AsDiagonal(triangle) ?? triangle).Select(NumberFormatter.Format));
    }

    private static JsonObject Record(Ranking? ranking, SweepRun run)
    {
        SolvedRun? solved = run.Solved;
        var record = new JsonObject
        {
            ["file"] = ranking?.Graph.Name,
            ["gamma"] = run.Setting.Gamma,
            ["omega"] = solved?.Omega is { } omega ? Json.Array(omega) : null,
            ["cost"] = Json.Number(solved?.Cost),
            ["converged"] = solved?.Converged ?? false,
            ["best"] = ranking?.IsBest(run) ?? false,
            ["best_by"] = ranking is { Best: [_, ..], BestBy: { } bestBy } ? Json.Word(bestBy) : null,
        };
        foreach (Measure measure in Enum.GetValues<Measure>())
        {
            record[Json.Word(measure)] = Json.Number(run[measure]);
        }

        record["odometry_cost"] = Json.Number(solved?.OdometryCost);
        record["iterations"] = solved?.Iterations;
        record["stop_reason"] = solved is null ? null : Json.Word(solved.StopReason);
        record["rejected_loops"] = solved?.RejectedLoops.Length;
        record["sigma"] = Numbers(run.Setting.Sigma);
        record["omega_loop"] = Numbers(run.Setting.LoopOmega);
        record["run"] = run.Number;
        record["name"] = run.Setting.Name is "" ? null : run.Setting.Name;
        record["error"] = run.Error;
        return ProofOptions.AddKeys(record, solved?.LowerBound, solved?.Gap, solved?.GapCauses);

        static JsonArray? Numbers(string? matrix) =>
            Flags.ParseNumbers(matrix ?? "") is { } numbers ? Json.Array(numbers) : null;
    }

    /// <summary>An apostrophe keeps a spreadsheet from running a user's text as a formula.</summary>
    private static string Cell(JsonNode? value)
    {
        if (value is null || !value.AsValue().TryGetValue(out string? text))
        {
            return value is null ? ""
                : value.AsValue().TryGetValue(out double number) ? NumberFormatter.Format(number)
                : Json.Format(value);
        }

        text = text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
        return text.Any(letter => letter is ',' or ';' or '"' || char.IsControl(letter))
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
