using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Common;

/// <summary>Words the statistics of errors alike in every command.</summary>
internal static class EvaluationReport
{
    public static JsonObject Statistics(ErrorSeries errors) => new()
    {
        ["rmse"] = Json.Number(errors.Rmse),
        ["mean"] = Json.Number(errors.Mean),
        ["median"] = Json.Number(errors.Median),
        ["max"] = Json.Number(errors.Max),
        ["std"] = Json.Number(errors.Deviation),
    };
}
