using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Evaluating;

/// <summary><c>posegraph evaluate</c>: the absolute and relative error of a trajectory.</summary>
internal sealed class EvaluateCommand : Subcommand
{
    private readonly Argument<string> estimate = new("ESTIMATE")
    {
        Description = "A path: TUM, KITTI, a graph, a poses CSV, or a table of `x y theta` or `time x y theta`",
    };

    private readonly Argument<string> truth = new("TRUTH") { Description = "The reference, in any of those formats" };
    private readonly ComparisonOptions comparing = new();
    private readonly Option<int?> delta = Flags.Whole("--delta", "Poses that a relative error spans [default: 1]", 1);
    private readonly Option<double?> maxAte =
        Flags.NotNegative("--max-ate", "METRES", "Exit 1 if the RMSE of the absolute position error is above this");

    private readonly Option<double?> maxRpe =
        Flags.NotNegative("--max-rpe", "METRES", "Exit 1 if the RMSE of the relative position error is above this");

    private readonly Option<string?> output = Flags.Text("--output", "PATH", "Save each pair's errors as CSV", "-o");
    private readonly PlotOutput plot = new(defaultName: null);

    public EvaluateCommand()
        : base("evaluate", "Measure a trajectory's error against the truth") =>
        Takes([estimate, truth, .. comparing.Symbols, delta, maxAte, maxRpe, output, .. plot.Symbols]);

    public override string[] Examples =>
    [
        "posegraph evaluate building.poses.csv data/building.truth.csv",
        "posegraph evaluate camera.tum groundtruth.txt --align scale --plot errors.png",
        "posegraph evaluate new.csv accepted.csv --align none --max-ate 0.001",
    ];

    protected override ExitCode Run(Job job)
    {
        PictureFile? picture = plot.Plan(job, "errors");
        TrajectoryFile[] files = comparing.WithTimestamps(
            job, TrajectoryInput.Read(job, job.Get(estimate)), TrajectoryInput.Read(job, job.Get(truth)));
        (TrajectoryFile path, TrajectoryFile reference) = (files[0], files[1]);
        Comparison comparison = comparing.Compare(job, path, reference, job.Get(delta) ?? 1);
        CheckMeasurable(job, comparison, path.Name);
        Gate[] gates =
        [
            .. Gate.Of(job, maxAte, "ATE", comparison.Absolute), .. Gate.Of(job, maxRpe, "RPE", comparison.Relative),
        ];

        if (job.Get(output) is { } table)
        {
            job.Outputs.Write(table, stream => ErrorTableWriter.Write(stream, comparison));
        }

        picture?.Write(new ComparisonPicture(comparison, path.Name, reference.Name).Draw());
        bool passed = Array.TrueForAll(gates, gate => gate.Passed);
        var report = new EvaluationReport(comparison, path.Path.Poses.Count, reference.Path.Poses.Count);
        job.Finish(() => [.. report.Summary(), .. gates.Select(gate => gate.Verdict)], () => report.Result(passed));
        return passed ? ExitCode.Done : ExitCode.Missed;
    }

    /// <summary>A gate must never pass for want of anything to measure.</summary>
    private void CheckMeasurable(Job job, Comparison comparison, string name)
    {
        if (!double.IsFinite(comparison.Absolute.Translation.Rmse))
        {
            throw new InputException(
                name, 0, "the coordinates are too large to compare", "check the units and the columns");
        }

        if (comparison.Relative.Count > 0)
        {
            return;
        }

        string problem = $"{Numerals.Count(comparison.Pairs.Count, "pair")} of poses can give no relative error "
            + $"over {Numerals.Count(comparison.Delta, "pose")}";
        string remedy = comparison.Delta > 1 ? "lower --delta" : "compare longer paths";
        bool fitsByAlignment = comparison is { Pairs.Count: 1, Alignment: not Alignment.None };
        if (job.Get(maxRpe) is not null || (fitsByAlignment && job.Get(maxAte) is not null))
        {
            throw new InputException(name, 0, problem, remedy);
        }

        job.Diagnostics.Warn("no_relative_error", name, 0, problem, remedy);
    }

    /// <summary>A limit that the user set on an RMSE.</summary>
    private sealed record Gate(string Option, string Measure, double Value, double Limit)
    {
        public bool Passed => Value <= Limit;

        public string Verdict => Passed
            ? $"passed: {Measure} {Value:G6} m is within {Option} {Limit}"
            : $"FAILED: {Measure} {Value:G6} m is above {Option} {Limit}";

        public static Gate[] Of(Job job, Option<double?> option, string measure, PoseErrors errors) =>
            job.Get(option) is { } limit ? [new Gate(option.Name, measure, errors.Translation.Rmse, limit)] : [];
    }
}
