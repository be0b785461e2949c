using System.Globalization;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Scenarios;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>One drive among landmarks, with a score for each method.</summary>
internal sealed record LandmarkRun(string Case, int Seed, Outcome Outcome, LandmarkScore[] Scores);

/// <summary>The table of <c>simulate landmarks</c>, in words and as JSON.</summary>
/// <param name="cases">The runs of each case.</param>
internal sealed class LandmarkReport(LandmarkRun[][] cases)
{
    /// <summary>For each case and method, the mean over the runs that have each figure.</summary>
    public LandmarkScore[][] Means { get; } =
        Array.ConvertAll(
            cases,
            runs => runs[0].Scores.Select((_, method) => Mean([.. runs.Select(run => run.Scores[method])])).ToArray());

    public ExitCode Exit =>
        Runs.All(run => run.Outcome == Outcome.Reached) && Converged ? ExitCode.Done : ExitCode.Missed;

    private IEnumerable<LandmarkRun> Runs => cases.SelectMany(runs => runs);

    private bool Converged => Means.All(scores => scores.All(score => score.Converged));

    public IEnumerable<string> Summary()
    {
        List<string[]> rows =
            [["case", "method", "path (m)", "map (m)", "ellipse (m)", "covered", "poses covered", "rejected"]];
        foreach ((LandmarkRun[] runs, LandmarkScore[] scores) in cases.Zip(Means))
        {
            rows.Add([runs[0].Case, "odometry", Cell(scores[0].OdometryError, "0.000"), "", "", "", "", ""]);
            rows.AddRange(scores.Select(score => new[]
            {
                "",
                Json.Word(score.Method),
                Cell(score.PathError, "0.000"),
                Cell(score.MapError, "0.000"),
                Cell(score.Ellipse, "0.000"),
                Cell(score.Covered, "0%"),
                Cell(score.PosesCovered, "0%"),
                Cell(score.Rejected, "0%"),
            }));
        }

        return
        [
            .. TextTable.Lines(rows, column => column < 2),
            "path and map: RMSE once aligned; ellipse: long half axis at 95%; covered: the truth is in its ellipse",
            .. Converged ? Array.Empty<string>() : ["the optimizer did not converge in every run"],
        ];

        static string Cell(double value, string format) =>
            double.IsNaN(value) ? "-" : value.ToString(format, CultureInfo.InvariantCulture);
    }

    public JsonObject ToJson(JsonObject keys)
    {
        keys["reached"] = Runs.Count(run => run.Outcome == Outcome.Reached);
        keys["collisions"] = Runs.Count(run => run.Outcome == Outcome.Collided);
        keys["cases"] =
            Json.Array(cases.Zip(Means, (runs, scores) => WithMethods(new() { ["case"] = runs[0].Case }, scores)));
        keys["runs"] = Json.Array(Runs.Select(run => WithMethods(
            new()
            {
                ["case"] = run.Case,
                ["seed"] = run.Seed,
                ["outcome"] = Json.Word(run.Outcome),
                ["reached"] = run.Outcome == Outcome.Reached,
            },
            run.Scores)));
        return keys;
    }

    private static JsonObject WithMethods(JsonObject keys, LandmarkScore[] scores)
    {
        keys["odometry_ate"] = RobotReport.RmseToJson(scores[0].OdometryError);
        foreach (LandmarkScore score in scores)
        {
            keys[Json.Word(score.Method)] = new JsonObject
            {
                ["ate"] = RobotReport.RmseToJson(score.PathError),
                ["map_error"] = RobotReport.RmseToJson(score.MapError),
                ["ellipse"] = Json.Number(score.Ellipse),
                ["covered"] = Json.Number(score.Covered),
                ["poses_covered"] = Json.Number(score.PosesCovered),
                ["rejected"] = Json.Number(score.Rejected),
                ["landmarks"] = score.Landmarks,
                ["converged"] = score.Converged,
            };
        }

        return keys;
    }

    private static LandmarkScore Mean(LandmarkScore[] scores)
    {
        return new LandmarkScore(
            scores[0].Method,
            Of(score => score.PathError),
            Of(score => score.OdometryError),
            Of(score => score.MapError),
            Of(score => score.Ellipse),
            Of(score => score.Covered),
            Of(score => score.PosesCovered),
            Of(score => score.Rejected),
            Of(score => score.Landmarks),
            scores.All(score => score.Converged));

        double Of(Func<LandmarkScore, double> figure) =>
            scores.Select(figure).Where(value => !double.IsNaN(value)).DefaultIfEmpty(double.NaN).Average();
    }
}
