using PoseGraph.Input;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Workflows.Checking;

/// <summary>
/// Finds what is suspect in a graph. Each check runs on the graph as the findings before it would correct it, so one
/// mistake is reported once, and not again through each of its symptoms.
/// </summary>
internal sealed class GraphCheck
{
    /// <summary>Wrong weights can make a solve crawl.</summary>
    private const int MostIterations = 300;

    private readonly List<Finding> findings = [];
    private readonly SolverOptions options;
    private readonly Weighting gamma;

    /// <summary>It has Ω applied but not γ, which has no say in what is true.</summary>
    private Graph graph;

    private GraphCheck(Graph read, Weighting weighting, SolverOptions options)
    {
        graph = (weighting with { Gamma = 1 }).ApplyTo(read);
        gamma = new Weighting(weighting.Gamma);
        this.options = options;
    }

    private bool AreAnglesAsRead => !IsFound(FindingKind.NegatedLoops) && !IsFound(FindingKind.DegreesForRadians);

    /// <summary>Gives the findings in the order in which their corrections apply.</summary>
    /// <param name="read">This is the graph as the file has it.</param>
    /// <param name="inDegrees">This is the same file read with angles in degrees. It is null in 3D.</param>
    /// <param name="weighting">These are the user's weights.</param>
    /// <param name="options">They give the threads and the observer.</param>
    public static Finding[] Of(Graph read, Graph? inDegrees, Weighting weighting, SolverOptions options)
    {
        var check = new GraphCheck(read, weighting, options);
        check.findings.AddRange(ShapeChecks.Of(read));
        bool hasOwnWeights = read.HasOwnWeights && weighting is { Gamma: 1, Omega: null, LoopOmega: null };
        check.Run(inDegrees, mayInvert: hasOwnWeights, claimsNoise: read.HasOwnWeights || weighting.Omega is not null);
        return [.. check.findings];
    }

    private void Run(Graph? inDegrees, bool mayInvert, bool claimsNoise)
    {
        var selection = EdgeSelection.Revise(CorrectConventions(inDegrees), options);
        Graph kept = selection.Mask.ApplyTo(gamma.ApplyTo(graph));
        var problem = Problem.Of(kept, new ProblemStructure(kept, Team.Size(options.Threads)));
        Solution solution;
        try
        {
            // A graph of landmarks may need every start, or its cost would speak against fair weights.
            int? limit = graph.LandmarkCount > 0 ? null : MostIterations;
            solution = Optimizer.Solve(problem, options with { MaxIterations = limit, Proves = true });
        }
        catch (InputException refusal) when (refusal.Fault is { Line: > 0 } fault)
        {
            findings.Add(new Finding(FindingKind.Undetermined, Severity.Error, fault.Problem, fault.Remedy)
            {
                Lines = [fault.Line],
            });
            return;
        }

        var weights = new WeightChecks(problem, solution);
        if (mayInvert && weights.Covariances(options) is { } covariances)
        {
            Correct(covariances);
            Run(inDegrees, mayInvert: false, claimsNoise);
            return;
        }

        Finding?[] rest =
        [
            .. EdgeChecks.FalseOdometry(graph, selection),
            EdgeChecks.FalseLoops(graph, selection),
            EdgeChecks.FalsePriors(graph, selection),
            FoldCheck.Of(selection.Loops),
            claimsNoise ? weights.Level() : null,
            WeightChecks.Balance(selection.Loops.Screening),
            EdgeChecks.Worst(kept, solution),
        ];
        findings.AddRange(Qualified(rest.OfType<Finding>(), solution.Proof!));
    }

    /// <summary>A local minimum makes good edges look bad, so without a proof no edge is blamed outright.</summary>
    private static IEnumerable<Finding> Qualified(IEnumerable<Finding> blames, Optimality proof)
    {
        const string Caveat = "the result is not proved, so the search may be at fault; if it is not, ";
        if (proof.IsProved)
        {
            return blames;
        }
        var doubt = new Finding(
            FindingKind.Unproved,
            Severity.Note,
            $"the search may be at fault where an edge fits badly, as the check's own solve is {proof.Verdict}",
            "solve from another start before you change an edge, and see whether the cost falls");
        return blames
            .Select(blame => blame.Severity == Severity.Note || blame.Kind == FindingKind.LooseWeights
                ? blame
                : blame with { Problem = Caveat + blame.Problem })
            .Prepend(doubt);
    }

    private LoopSelection CorrectConventions(Graph? inDegrees)
    {
        var conventions = new Conventions(graph, null, options);
        while (conventions.FindMistake(AreAnglesAsRead ? inDegrees : null) is ({ } finding, { } better)
            && !IsFound(finding.Kind))
        {
            Correct(finding);
            conventions = new Conventions(graph, better, options);
        }

        if (graph.LoopCount == 0 && inDegrees is not null && !IsFound(FindingKind.DegreesForRadians)
            && Reading.PassesRadians(inDegrees.Relative.Measurements, 2 * Math.PI))
        {
            findings.Add(new Finding(
                FindingKind.DegreesForRadians,
                Severity.Warning,
                "some steps turn by more than 2π, so the angles may be in degrees, though no loop can confirm it",
                "write radians"));
        }

        return conventions.Selection;
    }

    private bool IsFound(FindingKind kind) => findings.Exists(finding => finding.Kind == kind);

    private void Correct(Finding finding)
    {
        findings.Add(finding);
        graph = finding.Correction!(graph);
    }
}
