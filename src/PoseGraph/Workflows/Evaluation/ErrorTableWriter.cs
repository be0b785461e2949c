using PoseGraph.IO.Text;
using PoseGraph.IO.Trajectories;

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
            int motion = Array.BinarySearch(comparison.RelativeEnds, pair) - 1;
            (motion >= 0 ? Add(comparison.Relative, motion) : rows.AddText(",")).EndLine();
        }

        rows.Flush();

        RecordWriter Add(PoseErrors errors, int index) => comparison.HasOrientations
            ? rows.Add(errors.Translation.Values[index]).Add(errors.Rotation.Values[index])
            : rows.Add(errors.Translation.Values[index]).AddText("");
    }

    /// <summary>Writes a row for each relation that could be measured.</summary>
    public static void Write(Stream stream, RelationErrors relations)
    {
        var rows = new RecordWriter(stream, ',');
        rows.AddText("from,to,translation,rotation").EndLine();
        (ErrorSeries translation, ErrorSeries rotation) = relations.Errors;
        foreach ((int index, Relation relation) in relations.Measured.Index())
        {
            rows.Add([relation.From, relation.To, translation.Values[index], rotation.Values[index]]).EndLine();
        }

        rows.Flush();
    }
}
