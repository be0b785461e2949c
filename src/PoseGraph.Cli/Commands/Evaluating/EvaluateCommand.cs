using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.IO.Trajectories;
using PoseGraph.Plotting;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Cli.Commands.Evaluating;

/// <summary><c>posegraph evaluate</c>: the absolute and relative error of trajectories.</summary>
internal sealed class EvaluateCommand : Subcommand
{
    private readonly Argument<string[]> inputs = new("FILE")
    {
        Description = "The estimates and then the truth: TUM, KITTI, CSV, GPS logs or graphs; or last, .relations",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly ComparisonOptions comparing = new();
    private readonly Option<Delta?> delta = Flags.Parsed<Delta>(
        "--delta",
        "SPAN",
        "What a relative error spans: 10 poses, 100m or 10s [default: 1]",
        "a whole number of 1 or more, or a length or a time such as 100m or 10s",
        ParseDelta);

    private readonly Option<bool> kitti = Flags.Switch("--kitti", "Add KITTI's drift over 100 to 800 m");
    private readonly GateOptions gates = new();
    private readonly Option<string?> columns = TrajectoryInput.ColumnsOption("--columns", "the estimates");
    private readonly Option<string?> truthColumns = TrajectoryInput.ColumnsOption("--truth-columns", "the truth");
    private readonly Option<string?> output = Flags.Text("--output", "PATH", "Save each pair's errors as CSV", "-o");
    private readonly PlotOutput plot = new(defaultName: null);

    public EvaluateCommand()
        : base("evaluate", "Measure a trajectory's error against the truth") =>
        Takes(
        [
            inputs, .. comparing.Symbols, delta, kitti, .. gates.Symbols, columns, truthColumns, output,
            RecordingInput.TopicOption(), .. plot.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph evaluate building.poses.csv data/building.truth.csv",
        "posegraph evaluate camera.tum groundtruth.txt --align scale --plot errors.png",
        "posegraph evaluate old.kitti new.kitti truth.kitti --delta 100m --kitti",
        "posegraph evaluate new.csv accepted.csv --align none --max-ate 0.001 --min-coverage 0.95",
    ];

    protected override ExitCode Run(Job job)
    {
        string[] names = job.Get(inputs);
        if (names.Length < 2)
        {
            throw new InputException("there is no TRUTH to compare with", "name the estimate, and then the truth");
        }

        if (names.Length > 2 && job.Get(output) is not null)
        {
            throw new InputException("-o saves the errors of one estimate", "evaluate each on its own, or use --json");
        }

        PictureFile? picture = plot.Plan(job, "errors");
        TrajectoryFile[] estimates = [.. names[..^1].Select(name => TrajectoryInput.Read(job, name, columns: columns))];
        (Score[] scores, Func<Figure> draw) = Relation.IsFile(names[^1])
            ? AgainstRelations(job, estimates, names[^1])
            : AgainstPath(job, estimates, names[^1]);
        Verdict[][] verdicts = Array.ConvertAll(scores, score => gates.Judge(job, score).ToArray());
        if (job.Get(output) is { } table)
        {
            job.Outputs.Write(table, scores[0].WriteErrors);
        }

        picture?.Write(draw());
        var report = new EvaluateReport(scores, verdicts);
        job.Finish(report.Summary, report.ToJson);
        return report.Passed ? ExitCode.Done : ExitCode.Missed;
    }

    private static Delta? ParseDelta(string text) => (text, Flags.ParseNumber(text.TrimEnd('m', 's'))) switch
    {
        (_, not > 0) or ([.., 'm' or 's', 'm' or 's'], _) => null,
        ([.., 'm'], { } metres) => new Delta(metres, DeltaUnit.Metres),
        ([.., 's'], { } seconds) => new Delta(seconds, DeltaUnit.Seconds),
        (_, { } poses) => double.IsInteger(poses) ? new Delta(poses) : null,
    };

    private static KittiDrift DriftOf(Comparison comparison, TrajectoryFile truth) =>
        !comparison.HasOrientations
            ? throw new InputException("KITTI's drift needs the orientations of both paths", "drop --kitti")
        : KittiDrift.Of(comparison, truth.Path) is { Stretches: > 0 } drift ? drift
        : throw new InputException(
            truth.Name, 0, $"no stretch of {KittiDrift.ShortestStretch} m is paired", "use --delta 10m, not --kitti");

    private (Score[], Func<Figure>) AgainstPath(Job job, TrajectoryFile[] estimates, string path)
    {
        TrajectoryFile[] files =
            comparing.WithTimestamps(job, [.. estimates, TrajectoryInput.Read(job, path, columns: truthColumns)]);
        TrajectoryFile truth = files[^1];
        PathScore[] scores = Array.ConvertAll(files[..^1], estimate =>
        {
            Comparison comparison = comparing.Compare(job, estimate, truth, job.Get(delta));
            gates.CheckMeasurable(job, estimate.Name, comparison);
            HintAtCauses(job, estimate, truth, comparison);
            return new PathScore(estimate.Name, comparison, estimate.Path.Count, truth.Path.Count)
            {
                Drift = job.Get(kitti) ? DriftOf(comparison, truth) : null,
            };
        });
        var picture = new ComparisonPicture([.. estimates.Zip(scores.Select(score => score.Comparison))], truth);
        return (scores, picture.Draw);
    }

    private (Score[], Func<Figure>) AgainstRelations(Job job, TrajectoryFile[] estimates, string path)
    {
        if (job.Get(kitti) || job.Has(delta))
        {
            throw new InputException("relations give their own spans", "drop --kitti and --delta");
        }

        using Stream stream = job.StartReading(path);
        Relation[] relations = Relation.Read(Table.Read(stream, path));
        (TrajectoryFile File, RelationErrors Errors)[] runs = Array.ConvertAll(
            comparing.WithTimestamps(job, estimates),
            file => (file, RelationErrors.Of(file, relations, comparing.PairingOf(job))));
        Score[] scores = [.. runs.Select(run => new RelationScore(run.File.Name, run.Errors))];
        return (scores, new RelationsPicture(runs, path).Draw);
    }

    private void HintAtCauses(Job job, TrajectoryFile estimate, TrajectoryFile truth, Comparison comparison)
    {
        if (ErrorCauses.WrongScale(comparison) is var (scale, scaled))
        {
            job.Diagnostics.Hint(
                $"a scale of {scale:G4} would cut the ATE of {estimate.Name} to {scaled:G3} m; "
                + "for a single camera use --align scale, and otherwise check the units");
        }

        double given = comparing.TimeOffsetOf(job);
        if (ErrorCauses.WrongClock(comparison.Estimate, comparison.Times, truth.Path, given, Ate)
            is var (offset, shifted))
        {
            job.Diagnostics.Hint(
                $"the clocks seem to differ: --time-offset {offset} would cut the ATE of {estimate.Name} "
                + $"to about {shifted:G3} m");
        }

        if (ErrorCauses.HasMisplacedScalar(estimate.Path, truth.Path, comparison))
        {
            job.Diagnostics.Hint(
                $"the rotations of {estimate.Name} and {truth.Name} agree far better if one was read with qw first "
                + "but has it last, or the reverse; give the order with --columns or --truth-columns");
        }

        double Ate(PoseList moving, PoseList target) => PoseErrors.Distances(moving, target, comparison.Alignment).Rmse;
    }
}
