using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Online;
using PoseGraph.Plotting;
using PoseGraph.Solving;

namespace PoseGraph.Cli.Commands.Following;

/// <summary>
/// <c>posegraph follow</c>: gives the newest pose after each step, and in the end what <c>optimize</c> gives.
/// </summary>
internal sealed class FollowCommand : Subcommand
{
    private readonly Argument<string> source = new("GRAPH")
    {
        Description = "- takes records from standard input as they arrive; a file is replayed by rising pose id",
    };

    private readonly Option<string?> resume = Flags.Text("--resume", "GRAPH", "Go on from this saved graph; needs -");
    private readonly WeightOptions weights = new();
    private readonly RobustOptions robust = new();
    private readonly Option<string[]> outputs = Flags.Texts(
        "--output", "PATH", $"In the end, save the optimum here, as {PoseFiles.Extensions(hasGraph: true)}; repeatable",
        "-o");
    private readonly PoseOutputs poses = new(landmarksByDefault: false);
    private readonly PlotOutput plot = new(defaultName: null);
    private readonly Option<ResidualFrame?> frame = SolveOptions.FrameOption();
    private readonly ProofOptions proof = new();
    private readonly Option<int?> threads = Flags.Threads();
    private readonly GraphInput input = new();

    public FollowCommand()
        : base("follow", "Solve a graph while it grows, and print the newest pose after each step") => Takes(
        [
            source, resume, .. weights.Symbols, .. robust.Symbols, outputs, .. poses.SymbolsWithoutOutput,
            .. plot.Symbols,
            .. proof.Symbols, frame, threads, .. input.Symbols,
        ]);

    public override string[] Examples =>
    [
        "posegraph follow INTEL.txt",
        "posegraph follow - --robust -o map.g2o",
        "posegraph follow - --resume map.g2o -o map.g2o --json",
    ];

    protected override ExitCode Run(Job job)
    {
        string path = job.Get(source);
        if (job.Get(resume) is not null && path != "-")
        {
            throw new InputException("--resume is for records that arrive on standard input", "give - as the graph");
        }
        Weighting weighting = weights.Read(job);
        OptimizeOptions options = OptionsOf(job, weighting, robust.Read(job));
        job.Outputs.TakeStandardOutput();
        PoseFiles files = poses.Prepare(job, job.Get(outputs), []);
        PictureFile? picture = plot.Plan(job, OutputFiles.StemOf(path));
        Array.ForEach(job.Get(outputs), job.Outputs.Rehearse);

        var smoother = new Smoother { IsRobust = options.Robust };
        var steps = new Steps(smoother, job.Terminal.Output, job.IsJson);
        using var interruption = new Interruption();
        (FactorGraph graph, int skipped) = path == "-"
            ? FollowInput(job, options, smoother, steps, interruption.Token)
            : (FollowFile(job, options, smoother, steps, interruption.Token), 0);
        double onlineCost = smoother.Cost();

        var clock = Stopwatch.StartNew();
        OptimizeResult result = Optimize(job, graph, options, smoother, files);
        TimeSpan solvedAt = clock.Elapsed;
        Save(job, files, robust.ToSave(job, result.Solve), result.Solve.Solution.Estimate);
        if (files.SavesGraph)
        {
            robust.HintAtRejected(job, result.Solve.Solution);
        }
        picture?.Write(
            ResultPicture.Draw(result, drawn: null, new Backdrop(job, WantsMap: false), map: null, files.Times));

        var report = new OptimizeReport(result.Solve, MaxCost: null)
        {
            MaxGap = job.Get(proof.MaxGap),
            Times = (default, solvedAt, clock.Elapsed - solvedAt),
        };
        job.IsJson &= !steps.IsOutputClosed;
        job.Finish(() => [.. report.Summary(), .. Summary()], ToJson);
        return report.MeetsAll ? ExitCode.Done : ExitCode.Missed;

        IEnumerable<string> Summary()
        {
            (double total, double median, double percentile, double most) = steps.Times();
            yield return $"followed {Numerals.Count(steps.Count, "step")} in {total:F3} s, to a cost of {onlineCost:G7}"
                + (options.Robust ? $", with {Numerals.Count(smoother.HeldBackCount, "loop closure")} held back" : "")
                + (skipped > 0 ? $"; skipped {Numerals.Count(skipped, "bad line")}" : "");
            yield return $"a step took {1000 * median:F3} ms at the median, "
                + $"{1000 * percentile:F3} ms at the 99th percentile and {1000 * most:F3} ms at most";
        }

        JsonObject ToJson()
        {
            JsonObject keys = report.ToJson();
            keys["steps"] = steps.Count;
            keys["online_cost"] = Json.Number(onlineCost);
            keys["step_seconds"] = steps.TimesToJson();
            keys["held_back_loops"] = smoother.HeldBackCount;
            keys["skipped_lines"] = skipped;
            return keys;
        }
    }

    private OptimizeOptions OptionsOf(Job job, Weighting weighting, RobustSettings? settings) => new()
    {
        Gamma = weighting.Gamma,
        Omega = weighting.Omega,
        LoopOmega = weighting.LoopOmega,
        EstimateOmega = weighting.EstimatesOmega,
        Frame = job.Get(frame),
        Robust = settings is not null,
        RobustMethod = settings?.Method ?? default,
        RobustWidth = settings?.Width,
        Prove = proof.Read(job),
        Threads = job.Get(threads),
    };

    private FactorGraph FollowFile(
        Job job, OptimizeOptions options, Smoother smoother, Steps steps, CancellationToken stop)
    {
        FactorGraph graph = input.Load(job, job.Get(source));
        job.Progress.Clear();
        weights.CheckSigma(job, graph.Graph);
        Graph weighted = options.ToWeighting().ApplyTo(options.Apply(graph.Graph, new Diagnostics()).Graph);
        smoother.Frame = weighted.Frame;
        var replay = new Replay(weighted, smoother);
        for (int pose = 0; pose < weighted.PoseCount && !steps.IsOutputClosed && !stop.IsCancellationRequested; pose++)
        {
            long start = Stopwatch.GetTimestamp();
            Key newest = replay.Feed(pose);
            steps.End(newest, Stopwatch.GetElapsedTime(start));
        }
        return graph;
    }

    private (FactorGraph Graph, int SkippedLines) FollowInput(
        Job job, OptimizeOptions options, Smoother smoother, Steps steps, CancellationToken stop)
    {
        var run = new LiveRun(job, input.OptionsOf(job), smoother, options.ToWeighting(), options.Frame)
        {
            CheckOptions = empty =>
            {
                weights.CheckSigma(job, empty);
                options.Apply(empty, job.Diagnostics);
            },
        };
        if (job.Get(resume) is { } saved)
        {
            using Stream stream = job.OpenInput(saved);
            run.Resume(stream, Job.NameOf(saved));
        }
        run.Follow(job.OpenInput("-"), steps, stop);
        FactorGraph graph = run.ToGraph();
        return (graph, run.SkippedLines);
    }

    /// <summary>A drive cannot be had again, so the last estimate is saved even if the graph is refused.</summary>
    private OptimizeResult Optimize(
        Job job, FactorGraph graph, OptimizeOptions options, Smoother smoother, PoseFiles files)
    {
        try
        {
            OptimizeResult result = graph.Optimize(options);
            foreach (Fault warning in result.Warnings)
            {
                job.Diagnostics.Add(warning);
            }
            return result;
        }
        catch (InputException) when (job.Get(source) == "-" && files.NamesFiles)
        {
            Estimate estimate = graph.Graph.Vertices.Copy();
            for (int vertex = 0; vertex < graph.Graph.VertexCount; vertex++)
            {
                smoother.EstimateOf(smoother.Declare(graph.Graph.KeyOf(vertex))).CopyTo(estimate.ValueOf(vertex));
            }
            Save(job, files, options.ToWeighting().ApplyTo(graph.Graph), estimate);
            job.Diagnostics.Hint(
                $"the estimate of the last step is saved in {string.Join(", ", job.Outputs.Commit())}");
            throw;
        }
    }

    private void Save(Job job, PoseFiles files, Graph graph, Estimate estimate)
    {
        string stem = OutputFiles.StemOf(job.Get(source));
        if (job.Get(outputs).Length > 0)
        {
            files.WritePoses(stem, graph, estimate);
        }
        files.WriteLandmarks(stem, graph.LandmarkIds, estimate.Landmarks.Values, graph.Dimension);
    }
}
