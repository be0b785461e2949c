using System.Text.Json.Nodes;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Simulation;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>A batch of runs in words and as JSON.</summary>
/// <param name="runs">At least one.</param>
/// <param name="errorName">What <see cref="Run.PositionError"/> is measured from, such as <c>the spot</c>.</param>
internal sealed class RunReport(Run[] runs, string errorName)
{
    private const int MostSeedsNamed = 5;

    public ExitCode Exit => Count(Outcome.Reached) == runs.Length ? ExitCode.Done : ExitCode.Missed;

    /// <summary>A recorded run under its outcome and figures.</summary>
    public static RunPanel Panel(Run run, string label = "") => new(
        run,
        label.Length > 0 ? $"{label}: {Story(run)}" : char.ToUpperInvariant(Story(run)[0]) + Story(run)[1..],
        $"estimate {Length(run.PoseError)} off (RMS)"
        + (run.PositionError, run.HeadingError) switch
        {
            ({ } error, { } turn) => $", docked {Length(error)} and {Degrees(turn)} off",
            ({ } error, null) => $", stopped up to {Length(error)} off",
            _ => "",
        });

    public int Count(Outcome outcome) => runs.Count(run => run.Outcome == outcome);

    public IEnumerable<string> Summary()
    {
        List<string[]?> rows =
        [
            Row("least gap to a wall", run => -run.Clearance, gap => Length(-gap)),
            Row("RMSE of the estimate", run => run.PoseError, Length),
            Row($"distance from {errorName}", run => run.PositionError, Length),
            Row("error of the final heading", run => run.HeadingError, Degrees),
        ];
        if (runs is [Run only])
        {
            string end = $"at ({only.End.X:0.00}, {only.End.Y:0.00})";
            return [$"{Story(only)}, {(only.Outcome == Outcome.Reached ? "with no collision" : end)}", .. Table(rows)];
        }

        string[]? time = Row("time", run => run.Seconds, seconds => $"{seconds:0} s");
        string[]? distance = Row("distance driven", run => run.Distance, metres => $"{metres:0.0} m");
        return
        [
            $"{Count(Outcome.Reached)} of {runs.Length} runs arrived, "
                + $"with {Numerals.Count(Count(Outcome.Collided), "collision")}",
            .. runs.Where(run => run.Outcome != Outcome.Reached).GroupBy(run => run.Outcome, run => run.Seed)
                .Select(Failures),
            .. Table([["", "median", "worst"], time, distance, .. rows]),
        ];
    }

    public JsonObject ToJson(JsonObject keys)
    {
        keys["reached"] = Count(Outcome.Reached);
        keys["collisions"] = Count(Outcome.Collided);
        keys["runs"] = Json.Array(runs.Select(run => new JsonObject
        {
            ["seed"] = run.Seed,
            ["outcome"] = Json.Word(run.Outcome),
            ["reached"] = run.Outcome == Outcome.Reached,
            ["duration"] = run.Seconds,
            ["distance"] = run.Distance,
            ["clearance"] = run.Clearance,
            ["ate"] = RobotReport.RmseToJson(run.PoseError),
            ["position_error"] = Json.Number(run.PositionError),
            ["heading_error"] = Json.Number(run.HeadingError),
            ["end"] = RobotReport.ToJson(run.End),
        }));
        return keys;
    }

    private static string Failures(IGrouping<Outcome, int> seeds) =>
        $"  {seeds.Count()} {RobotReport.Words(seeds.Key)}: seed {string.Join(", ", seeds.Take(MostSeedsNamed))}"
        + (seeds.Count() > MostSeedsNamed ? ", ..." : "");

    private static IEnumerable<string> Table(IEnumerable<string[]?> rows) =>
        TextTable.Lines([.. rows.OfType<string[]>()], column => column == 0).Select(line => $"  {line}");

    private static string Story(Run run) =>
        $"{RobotReport.Words(run.Outcome)} after {run.Seconds:0} s and {run.Distance:0.0} m";

    private static string Degrees(double radians) => $"{double.RadiansToDegrees(radians):0.00}°";

    private static string Length(double metres) => metres < 0.1 ? $"{1000 * metres:0.0} mm" : $"{metres:0.00} m";

    /// <summary>Null if no run has this figure. The worst is the largest.</summary>
    private string[]? Row(string name, Func<Run, double?> figure, Func<double, string> show)
    {
        var series = new ErrorSeries([.. runs.Select(figure).OfType<double>()]);
        return series.Values.Length == 0 ? null
            : runs.Length == 1 ? [name, show(series.Max)]
            : [name, show(series.Median), show(series.Max)];
    }
}
