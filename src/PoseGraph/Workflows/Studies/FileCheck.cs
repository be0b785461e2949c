using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows.Checking;

namespace PoseGraph.Workflows.Studies;

/// <summary>What is suspect in the file of a study, and what its map would be without the errors.</summary>
/// <param name="Findings">Worst first.</param>
/// <param name="Corrected">Under the chosen weights. Null if there is no error that can be corrected.</param>
internal sealed record FileCheck(Finding[] Findings, WeightedSolve? Corrected)
{
    public bool HasError => Findings is [{ Severity: Severity.Error }, ..];

    public static FileCheck Of(Graph read, WeightedSolve own, WeightStudy weights, SolverOptions options)
    {
        // An estimated Ω has taken in the file's mistakes, and so would hide them.
        Weighting claimed = own.Noise is null ? own.Weighting : own.Weighting with { Omega = null };
        Finding[] findings = GraphCheck.Of(read, InDegrees(read), claimed, options.Plain());
        Finding[] errors =
            Array.FindAll(findings, finding => finding is { Severity: Severity.Error, Correction: not null });
        Graph corrected = errors.Aggregate(read, (graph, error) => error.Correction!(graph));
        return new FileCheck(
            [.. findings.OrderBy(finding => finding.Severity)], errors is [] ? null : weights.SolveAlike(corrected));
    }

    /// <summary>Angles are wrapped as they are read, so trying them as degrees takes the file's text.</summary>
    private static Graph? InDegrees(Graph read)
    {
        if (read is not { Dimension: 2, Source: { } source })
        {
            return null;
        }

        try
        {
            var options = new ReadOptions(SkipUnknown: true, InDegrees: true);
            return GraphReader.Read(source.Text, read.Name, options, new Diagnostics());
        }
        catch (InputException)
        {
            return null;
        }
    }
}
