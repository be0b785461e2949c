using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Checking;

namespace PoseGraph.Cli.Commands.Checking;

/// <summary>What <c>check</c> says of a graph, in words and as JSON.</summary>
internal sealed record CheckReport(Graph Graph, Finding[] Findings, FindingKind[] Ignored, bool Fixes)
{
    public bool Passes => !Findings.Any(Counts);

    /// <summary>They come in the order in which their corrections apply.</summary>
    public IEnumerable<Finding> Fixed => Findings.Where(IsFixed);

    private IEnumerable<Finding> WorstFirst => Findings.OrderBy(finding => finding.Severity);

    public IEnumerable<string> Summary()
    {
        yield return GraphSummary.Line(Graph);
        foreach (Finding finding in WorstFirst)
        {
            string state = IsFixed(finding) ? ", fixed" : Ignored.Contains(finding.Kind) ? ", ignored" : "";
            yield return "";
            yield return $"{Json.Word(finding.Severity)}: {Json.Word(finding.Kind)}{state}";
            yield return $"  {finding.Problem}";
            if (finding.Lines.Length > 0)
            {
                yield return $"  at {Graph.Name}:{Finding.List(finding.Lines)}";
            }

            yield return $"  remedy: {RemedyOf(finding)}";
        }

        int faults = Findings.Count(Counts);
        yield return "";
        yield return faults == 0 ? "passed" : $"failed on {Numerals.Count(faults, "finding")}";
    }

    public JsonObject ToJson() => GraphSummary.ToJson(Graph, new()
    {
        ["passed"] = Passes,
        ["findings"] = Json.Array(WorstFirst.Select(finding => new JsonObject
        {
            ["kind"] = Json.Word(finding.Kind),
            ["severity"] = Json.Word(finding.Severity),
            ["message"] = finding.In(Graph.Name).Describe(RemedyOf(finding)),
            ["lines"] = Json.Array(finding.Lines.Select(line => (JsonNode?)line)),
            ["ignored"] = Ignored.Contains(finding.Kind),
            ["fixed"] = IsFixed(finding),
        })),
    });

    private bool Counts(Finding finding) => finding.Severity != Severity.Note && !Ignored.Contains(finding.Kind);

    private bool IsFixed(Finding finding) => Fixes && finding.Correction is not null && !Ignored.Contains(finding.Kind);

    /// <summary>Adds the command that carries a finding's remedy out.</summary>
    private static string RemedyOf(Finding finding) => finding.Remedy + finding.Kind switch
    {
        FindingKind.FalseLoops or FindingKind.FalsePriors => " (`optimize --robust`, or --fix)",
        FindingKind.FalseOdometry => " (`optimize --robust`)",
        FindingKind.WorstEdges => " (`optimize --edges`)",
        FindingKind.TightWeights or FindingKind.UnbalancedWeights => " (`optimize --omega auto`)",
        _ => finding.Correction is null ? "" : ", or use --fix",
    };
}
