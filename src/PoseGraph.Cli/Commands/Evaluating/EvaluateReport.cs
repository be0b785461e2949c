using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;

namespace PoseGraph.Cli.Commands.Evaluating;

/// <summary>The summary and the JSON of <c>evaluate</c>.</summary>
/// <param name="scores">One for each estimate.</param>
/// <param name="verdicts">Those of each estimate.</param>
internal sealed class EvaluateReport(Score[] scores, Verdict[][] verdicts)
{
    public bool Passed => Estimates.All(Passes);

    private IEnumerable<int> Estimates => Enumerable.Range(0, scores.Length);

    public IEnumerable<string> Summary() =>
        (scores.Length == 1 ? scores[0].Summary() : Table()).Concat(Estimates.SelectMany(Lines));

    public JsonObject ToJson() => scores.Length == 1
        ? JsonOf(0)
        : new JsonObject
        {
            ["estimates"] = Json.Array(Estimates.Select(JsonOf)),
            ["passed"] = Passed,
        };

    private bool Passes(int estimate) => Array.TrueForAll(verdicts[estimate], verdict => verdict.Passed);

    private IEnumerable<string> Table() => TextTable.Lines(
        [
            ["estimate", .. scores[0].Cells().Select(cell => cell.Heading)],
            .. scores.Select(score => (string[])[score.Name, .. score.Cells().Select(cell => cell.Text)]),
        ],
        isText: column => column == 0);

    private IEnumerable<string> Lines(int estimate) => verdicts[estimate].Select(verdict =>
        (verdict.Passed ? "passed: " : "FAILED: ") + (scores.Length > 1 ? $"{scores[estimate].Name}: " : "")
        + verdict.Text);

    private JsonObject JsonOf(int estimate)
    {
        JsonObject keys = scores[estimate].ToJson();
        keys["estimate"] = scores[estimate].Name;
        keys["passed"] = Passes(estimate);
        return keys;
    }
}
