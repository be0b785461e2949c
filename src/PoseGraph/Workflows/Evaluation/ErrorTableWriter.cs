using PoseGraph.IO.Text;

namespace PoseGraph.Workflows.Evaluation;

/// <summary>Writes a comparison as CSV, a pair of poses a row.</summary>
internal static class ErrorTableWriter
{
    /// <summary>A relative error stands on the row where its motion ends; other rows leave it blank.</summary>
    public static void Write(Stream stream, Comparison comparison)
    {
        var rows = new RecordWriter(stream, ',');
        rows.AddText(comparison.Times is not null ? "time" : "id").AddText("ate,ate_rotation,rpe,rpe_rotation")
            .EndLine();
        for (int pair = 0; pair < comparison.Pairs.Count; pair++)
        {
            _ = comparison.Times is { } times
                ? rows.Add(times[pair])
                : rows.AddId(comparison.Ids?[pair] ?? (ulong)comparison.Pairs.Estimate[pair]);
            Add(comparison.Absolute, pair);
            (int steps, int beyond) = Math.DivRem(pair, comparison.Delta);
            (steps > 0 && beyond == 0 ? Add(comparison.Relative, steps - 1) : rows.AddText(",")).EndLine();
        }

        rows.Flush();

        RecordWriter Add(PoseErrors errors, int index) =>
            rows.Add(errors.Translation.Values[index]).Add(errors.Rotation.Values[index]);
    }
}
