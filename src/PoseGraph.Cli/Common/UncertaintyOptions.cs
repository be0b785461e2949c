using System.CommandLine;
using PoseGraph.Analysis;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Cli.Common;

/// <summary>The options that save and draw the marginal covariances of a solution.</summary>
internal sealed class UncertaintyOptions
{
    private readonly Option<string?> covariances = Flags.Text(
        "--covariances", "PATH", "Save each pose's covariance as CSV, and the landmarks' beside it");

    private readonly Option<bool> ellipses = Flags.Switch("--ellipses", "Draw the 95% ellipses of poses and landmarks");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [covariances, ellipses];

    /// <summary>Where the landmarks' covariances go when the poses' go to <paramref name="path"/>.</summary>
    public static string LandmarksBeside(Job job, string path, string stem) => OutputFiles.IsStream(path)
        ? job.Outputs.Default($"{stem}.covariances.landmarks.csv")
        : Path.ChangeExtension(path, "landmarks" + Path.GetExtension(path));

    public bool NamesFile(Job job) => job.Get(covariances) is not null;

    /// <summary>Call it before the work.</summary>
    public void Check(Job job, bool hasPicture)
    {
        if (job.Get(ellipses) && !hasPicture)
        {
            throw new InputException("--ellipses and --no-plot contradict each other", "drop one");
        }
    }

    /// <summary>Saves what was asked for. Returns the marginals if they are to be drawn.</summary>
    public Marginals? Write(Job job, string stem, OptimizeResult result) =>
        NamesFile(job) || job.Get(ellipses) ? Compute(job, stem, result) : null;

    /// <summary>Says by how much the covariances are off, or is null if the residuals bear Ω out.</summary>
    public static string? Caveat(WeightedSolve solve)
    {
        if (solve.Noise is not null || NoiseMismatch.Of(solve) is not { } ratio)
        {
            return null;
        }

        bool isFiles = solve.Weighting.Omega is null && solve.Graph.HasOwnWeights;
        return $"{(isFiles ? "the file's Ω" : "Ω")} does not match the residuals, so the standard deviations are about "
            + $"{Numerals.Short(Math.Max(ratio, 1 / ratio), 2)} times too {(ratio < 1 ? "large" : "small")}; "
            + "--omega auto estimates Ω from the residuals";
    }

    private Marginals? Compute(Job job, string stem, OptimizeResult result)
    {
        Graph graph = result.Solve.Graph;
        job.Progress.Show($"finding the covariances of {graph.Name}");
        if (result.Marginals is not { } marginals)
        {
            job.Diagnostics.Add(Marginals.Singular(graph.Name));
            return null;
        }

        if (Caveat(result.Solve) is { } caveat)
        {
            job.Diagnostics.Hint(caveat);
        }

        if (job.Get(covariances) is { } path)
        {
            job.Outputs.Write(path, stream => CovarianceWriter.WritePoses(stream, marginals, job.Threads));
            if (graph.LandmarkCount > 0)
            {
                string beside = LandmarksBeside(job, path, stem);
                job.Outputs.Write(beside, stream => CovarianceWriter.WriteLandmarks(stream, marginals));
            }
        }

        return job.Get(ellipses) ? marginals : null;
    }
}
