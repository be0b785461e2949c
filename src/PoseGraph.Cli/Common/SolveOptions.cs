using System.CommandLine;
using System.Globalization;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Cli.Common;

/// <summary>The options of every command that solves a graph, the weights apart.</summary>
internal sealed class SolveOptions
{
    /// <summary>The factor of a graph with this many edges takes some 50 MB.</summary>
    private const int ManyEdges = 60_000;

    private readonly Option<ResidualFrame?> frame = FrameOption();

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
        "--tolerance", "T", "Stop when the predicted decrease is below this share of the cost [default: 1e-9]");

    private readonly Option<int?> threads = Flags.Threads();
    private readonly Option<bool> verbose = Flags.Switch("--verbose", "Print each step on standard error");
    private readonly GraphInput input = new();

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols =>
        [frame, method, init, start, hold, iterations, tolerance, threads, verbose, .. input.Symbols];

    public static Option<ResidualFrame?> FrameOption() => Flags.Choice<ResidualFrame>(
        "--frame", "Frame of the 2D translation residual [default: world for EDGE_ODO files, else local]");

    public bool IsVerbose(Job job) => job.Get(verbose);

    /// <summary>Reads a graph, and gives the library's options for its solve.</summary>
    public (FactorGraph Graph, OptimizeOptions Options) Load(
        Job job, string path, Weighting weights, RobustSettings? robust, bool prove)
    {
        ulong[] held = Array.ConvertAll(job.Get(hold), ParseId);
        if (job.Get(start) is not null && job.Get(init) is not null)
        {
            throw new InputException("--start and --init both say where to start", "drop one");
        }

        FactorGraph graph = input.Load(job, path);
        return (graph, new OptimizeOptions
        {
            Gamma = weights.Gamma,
            Omega = weights.Omega,
            LoopOmega = weights.LoopOmega,
            EstimateOmega = weights.EstimatesOmega,
            Frame = job.Get(frame),
            Robust = robust is not null,
            RobustMethod = robust?.Method ?? default,
            RobustWidth = robust?.Width,
            Method = (DescentMethod)(job.Get(method) ?? default),
            Init = job.Get(init) ?? default,
            Start = job.Get(start) is { } poses ? ReadStart(job, poses) : null,
            HeldPoses = held,
            Prove = prove,
            MaxIterations = job.Get(iterations),
            Tolerance = job.Get(tolerance) ?? SolverOptions.DefaultTolerance,
            Threads = job.Get(threads),
            OnProgress = ObserverOf(job, graph),
        });
    }

    /// <summary>
    /// Does the same for work that solves many times, with the frame, the held poses and the start applied.
    /// </summary>
    public (Graph Graph, SolverOptions Options) Read(Job job, string path, RobustSettings? robust, bool prove = true)
    {
        (FactorGraph graph, OptimizeOptions options) = Load(job, path, new Weighting(), robust, prove);
        return options.Apply(graph.Graph, job.Diagnostics);
    }

    /// <summary>The structure that all solves of the graph share. Warns of unconnected parts.</summary>
    public static ProblemStructure Analyse(Job job, Graph graph, SolverOptions options)
    {
        job.Progress.Show($"ordering {graph.Name}");
        var structure = new ProblemStructure(graph, Team.Size(options.Threads));
        Parts.WarnIfSeveral(graph, structure.Forest, job.Diagnostics);
        ReleaseMemory(graph.EdgeCount);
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

    private static Trajectory ReadStart(Job job, string path)
    {
        TrajectoryFile file = TrajectoryInput.Read(job, path);
        return new Trajectory(file.Path.Poses, file.Path.Ids) { Name = file.Name };
    }

    /// <summary>
    /// A factor cannot reuse what earlier stages left behind, so that goes back to the system first.
    /// </summary>
    private static void ReleaseMemory(int edges)
    {
        if (edges > ManyEdges)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private Action<SolverProgress> ObserverOf(Job job, FactorGraph graph)
    {
        bool isVerbose = job.Get(verbose);
        return step =>
        {
            if (step.Stage is SolverProgress.Ordered or SolverProgress.Reweighted)
            {
                ReleaseMemory(graph.EdgeCount);
            }
            else if (isVerbose)
            {
                job.Terminal.PrintError(
                    $"{step.Stage,-15} step {step.Iterations,4}  factorizations {step.Factorizations,4}  "
                    + $"cost {step.Cost:G12}");
            }
            else if (job.Progress.IsDue)
            {
                job.Progress.Show($"solving {graph.Name}: step {step.Iterations}, cost {step.Cost:G9}");
            }
        };
    }
}
