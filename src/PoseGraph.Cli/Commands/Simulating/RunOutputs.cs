using System.CommandLine;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Plotting.Simulation;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Simulation;

namespace PoseGraph.Cli.Commands.Simulating;

/// <summary>The options for the picture, the replay and the logs of a run.</summary>
internal sealed class RunOutputs
{
    private readonly PlotOutput plot = new();
    private readonly Option<string?> replay = new("--replay")
    {
        HelpName = "PATH",
        Description = "Also draw the run as an animated SVG; the path is optional",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> logs =
        Flags.Text("--logs", "DIR", "Save the run for odometry, localize, slam and optimize, with its truth");

    public Symbol[] Symbols => [.. plot.Symbols, replay, logs];

    /// <summary>Checks the options, before the work.</summary>
    public RunFiles Plan(Job job, string stem)
    {
        string? animation = !job.Has(replay) ? null : job.Get(replay) ?? job.Outputs.Default($"{stem}.replay.svg");
        if (animation is not (null or "-") && !animation.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                animation, 0, "a replay cannot have this ending", "end the name in .svg, or put --replay last");
        }

        return job.Get(logs) is "" or "-" || File.Exists(job.Get(logs))
            ? throw new InputException($"--logs needs a folder, which '{job.Get(logs)}' is not", "name a folder")
            : new RunFiles(job, plot.Plan(job, stem), animation, job.Get(logs));
    }
}

/// <summary>The files that a job is going to write about one run. Each is null unless it is wanted.</summary>
internal sealed record RunFiles(Job Job, PictureFile? Picture, string? ReplayPath, string? LogFolder)
{
    /// <summary>Draws and saves the first run that failed, or else the first.</summary>
    /// <param name="runs">A batch.</param>
    /// <param name="record">Makes a run again, unless it was recorded. The logs are those of its first panel.</param>
    public void Write(Run[] runs, Func<Run, RunPicture> record)
    {
        if (Picture is not null || ReplayPath is not null || LogFolder is not null)
        {
            RunPicture picture = record(Array.Find(runs, run => run.Outcome != Outcome.Reached) ?? runs[0]);
            Picture?.Write(picture.Draw());
            WriteReplay(() => picture);
            Recording run = picture.Panels[0].Recording;
            WriteLogs(() => RunLogs.Files(run).Append(("run.mcap", stream => RunBag.Write(stream, run))));
        }
    }

    public void WriteReplay(Func<RunPicture> picture)
    {
        if (ReplayPath is not null)
        {
            Job.Outputs.Write(ReplayPath, stream => Replay.Write(stream, picture()));
        }
    }

    public void WriteLogs(Func<IEnumerable<(string Name, Action<Stream> Write)>> files)
    {
        foreach ((string name, Action<Stream> write) in LogFolder is null ? [] : files())
        {
            Job.Progress.Show($"writing {name}");
            Job.Outputs.Write(Path.Combine(LogFolder!, name), write);
        }
    }
}
