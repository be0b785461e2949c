using System.Text.Json.Nodes;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Plotting;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Localizing;

/// <summary>What <c>localize</c> prints.</summary>
internal sealed class LocalizeReport(string name, Localization run, Comparison? score)
{
    private static readonly (FixStatus Status, string Words, string Advice)[] Failures =
    [
        (FixStatus.TooFew, "too few beacons", "check --range-unit, --beacon-radius, --max-range and --min-intensity"),
        (FixStatus.PoorFit, "a poor fit", "check the beacons' places, and --angle-step (negative if clockwise)"),
        (FixStatus.Ambiguous, "several poses that fit", "the beacons are symmetric, so give --start or --area"),
    ];

    public IEnumerable<string> Summary()
    {
        yield return $"{name}: {run.FixCount:N0} of {Numerals.Count(run.Results.Length, "scan")} have a fix "
            + $"({run.Count(FixStatus.Found):N0} found, {run.Count(FixStatus.Tracked):N0} tracked)";
        if (run.FixCount < run.Results.Length)
        {
            yield return "no fix: " + string.Join(
                ", ",
                Failures.Where(failure => run.Count(failure.Status) > 0).Select(
                    failure => $"{run.Count(failure.Status):N0} with {failure.Words}"));
        }

        if (run.FixCount > 0)
        {
            string threshold = run.Options.MinIntensity is > 0 and double least ? $", intensity from {least:G5}" : "";
            yield return $"lidar: range offset {run.Options.RangeOffset:F4} m, "
                + $"σ of a beacon {run.Options.Sigma:F4} m{threshold}";
            yield return $"ends at {RobotReport.Describe(run.BeliefAt(run.Placed[^1]).Pose)}";
        }

        if (score is not null)
        {
            yield return $"against the truth: {RobotReport.Describe(score.Absolute.Translation)}";
        }
    }

    public JsonObject ToJson() => new()
    {
        ["file"] = name,
        ["scans"] = run.Results.Length,
        ["fixes"] = run.FixCount,
        ["poses"] = run.Placed.Length,
        ["status"] = new JsonObject(
            Enum.GetValues<FixStatus>().Select(
                status => KeyValuePair.Create(Json.Word(status), (JsonNode?)run.Count(status)))),
        ["range_offset"] = Json.Number(run.Options.RangeOffset),
        ["sigma_beacon"] = Json.Number(run.Options.Sigma),
        ["min_intensity"] = Json.Number(run.Options.MinIntensity),
        ["end"] = run.Placed is [.., int last] ? RobotReport.ToJson(run.BeliefAt(last).Pose) : null,
        ["ate"] = RobotReport.ToJson(score),
    };

    /// <summary>Names the likeliest cause when few scans have a fix.</summary>
    public void Advise(Diagnostics diagnostics)
    {
        if (5 * run.FixCount < run.Results.Length)
        {
            (_, string words, string advice) = Failures.MaxBy(failure => run.Count(failure.Status));
            diagnostics.Hint($"most scans have {words}; {advice}");
        }

        if (run.SlipCount > 5 && 10 * run.SlipCount > run.FixCount)
        {
            diagnostics.Hint(
                $"the wheels contradict {run.SlipCount} fixes; check their sizes and order, --mount and --angle-min");
        }
    }
}
