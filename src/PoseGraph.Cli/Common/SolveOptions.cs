using System.CommandLine;
using System.Globalization;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows;

namespace PoseGraph.Cli.Common;

/// <summary>The options of every command that solves a graph, the weights apart.</summary>
internal sealed class SolveOptions
{
    /// <summary>In numbers: about 50 MB.</summary>
    private const int LargeFactor = 6_000_000;

    private readonly Option<ResidualFrame?> frame = Flags.Choice<ResidualFrame>(
        "--frame", "Frame of the 2D translation residual [default: world for EDGE_ODO files, else local]");

    private readonly Option<Method?> method =
        Flags.Choice<Method>("--method", "gn and lm are the textbook methods [default: auto]");

    private readonly Option<StartKind?> init = Flags.Choice<StartKind>("--init", "Where to start [default: auto]");
    private readonly Option<string?> start = Flags.Text("--start", "POSES", "Start from the poses in this file");
    private readonly Option<string[]> hold = Flags.Texts("--hold", "ID", "Hold this pose where it is; repeatable");

    private readonly Option<int?> iterations = Flags.Whole(
        "--max-iterations",
        $"Stop after this many iterations [default: {SolverOptions.DefaultIterations} from each start]",
        0);

    private readonly Option<double?> tolerance = Flags.NotNegative(
        "--tolerance", "T", "Stop when a step promises less than this share of the cost [default: 1e-9]");

    private readonly Option<int?> threads = Flags.Threads();
    private readonly Option<bool> verbose = Flags.Switch("--verbose", "Print each step on standard error");
    private readonly GraphInput input = new();

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols =>
        [frame, method, init, start, hold, iterations, tolerance, threads, verbose, .. input.Symbols];

    public bool IsVerbose(Job job) => job.Get(verbose);

    /// <summary>Reads a graph, and applies the frame, the held poses and the start.</summary>
    public (Graph Graph, SolverOptions Options) Read(Job job, string path, RobustSettings? robust = null)
    {
        ulong[] held = Array.ConvertAll(job.Get(hold), ParseId);
        if (job.Get(start) is not null && job.Get(init) is not null)
        {
            throw new InputException("--start and --init both say where to start", "drop one");
        }

        Graph graph = input.Read(job, path);
        if (job.Get(frame) is { } chosen)
        {
            graph = graph.Dimension == 2 || chosen == ResidualFrame.Local
                ? graph with { Frame = chosen }
                : throw new InputException(graph.Name, 0, "a 3D graph has no world-frame cost", "drop --frame");
        }

        Estimate? given = job.Get(start) is { } poses ? ReadStart(job, poses, graph) : null;
        var options = new SolverOptions
        {
            Method = job.Get(method) ?? default,
            Init = job.Get(init) ?? default,
            Start = given,
            MaxIterations = job.Get(iterations),
            Tolerance = job.Get(tolerance) ?? SolverOptions.DefaultTolerance,
            Threads = job.Get(threads),
            Robust = robust,
            Observer = ObserverOf(job, graph.Name),
        };
        return (GivenPoses.Hold(graph, held, given), options);
    }

    /// <summary>The structure that all solves of the graph share. Warns of unconnected parts.</summary>
    public static ProblemStructure Analyse(Job job, Graph graph, SolverOptions options)
    {
        job.Progress.Show($"ordering {graph.Name}");
        var structure = new ProblemStructure(graph, Team.Size(options.Threads));
        Parts.WarnIfSeveral(graph, structure.Forest, job.Diagnostics);
        if (structure.Layout.FactorLength > LargeFactor)
        {
            // The factor cannot reuse what reading and ordering left behind, so that goes back to the system first.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        return structure;
    }

    /// <summary>
    /// The same, but null for a robust solve: false loops can make the whole graph far too dense to order.
    /// </summary>
    public static ProblemStructure? AnalyseIfPlain(Job job, Graph graph, SolverOptions options)
    {
        if (options.Robust is null)
        {
            return Analyse(job, graph, options);
        }

        Parts.WarnIfSeveral(graph, new SpanningForest(graph), job.Diagnostics);
        return null;
    }

    private static ulong ParseId(string text) => ulong.TryParse(text, CultureInfo.InvariantCulture, out ulong id)
        ? id
        : throw new InputException(
            $"--hold cannot be '{text}'", "give the id of one pose, and repeat the option for more");

    private static Estimate ReadStart(Job job, string path, Graph graph) =>
        GivenPoses.AsStart(graph, TrajectoryInput.Read(job, path), job.Diagnostics);

    private Action<SolverProgress> ObserverOf(Job job, string name) => job.Get(verbose)
        ? step => job.Terminal.PrintError(
            $"{step.Start,-15} step {step.Iterations,4}  factorizations {step.Factorizations,4}  cost {step.Cost:G12}")
        : step =>
        {
            if (job.Progress.IsDue)
            {
                job.Progress.Show($"solving {name}: step {step.Iterations}, cost {step.Cost:G9}");
            }
        };
}
