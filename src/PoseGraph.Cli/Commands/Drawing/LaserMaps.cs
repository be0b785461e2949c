using PoseGraph.Cli.Common;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Layers;
using PoseGraph.Search;
using PoseGraph.Solving;

namespace PoseGraph.Cli.Commands.Drawing;

/// <summary>The occupancy grids of <c>plot --map</c>.</summary>
internal static class LaserMaps
{
    /// <summary>
    /// Gives each path the grid of its own scans, or else of the first graph that has some. A lone graph becomes two
    /// paths: its odometry, and its optimum under the file's own weights.
    /// </summary>
    public static PlottedPath[] Add(Job job, Backdrop backdrop, TrajectoryFile[] files, PlottedPath[] paths)
    {
        Graph scanned = Array.Find(files, file => file.Graph is { Scans.Length: > 0 })?.Graph
            ?? throw Backdrop.NoScans(files[0].Name);
        Func<Estimate, Layer> mapOf = backdrop.MapOf(scanned)!;
        if (paths is [var lone] && scanned.EdgeCount > 0)
        {
            return [At("Odometry only", OdometryChain.Of(scanned)), At("Optimized", Optimum(job, scanned))];

            PlottedPath At(string label, Estimate estimate) => lone with
            {
                Label = label,
                Path = lone.Path.WithPoses(estimate.Poses),
                Landmarks = estimate.LandmarkPositions(),
                Underlay = mapOf(estimate),
            };
        }

        return [.. paths.Zip(files, (path, file) =>
            path.IsReference ? path : path with { Underlay = GridOf(path, file) })];

        Layer GridOf(PlottedPath path, TrajectoryFile file) =>
            file.Graph is { Scans.Length: > 0 } own && !ReferenceEquals(own, scanned)
                ? backdrop.MapOf(own)!(path.Estimate)
            : path.Path.Poses.Count == scanned.PoseCount && path.Path.Ids?.SequenceEqual(scanned.PoseIds) != false
                ? mapOf(path.Estimate)
                : throw new InputException(
                    file.Name,
                    0,
                    $"these are not the {scanned.PoseCount} poses of {scanned.Name}, whose scans make the map",
                    "give poses that came from that graph, or drop --map");
    }

    private static Estimate Optimum(Job job, Graph graph)
    {
        var options = new SolverOptions { Observer = _ => job.Progress.Show($"optimizing {graph.Name}") };
        Solution solution = Optimizer.Solve(graph, options, SolveOptions.Analyse(job, graph, options));
        if (!solution.Converged)
        {
            job.Diagnostics.Warn(
                "not_converged", graph.Name, 0, "optimizing did not converge", "try `posegraph optimize --map`");
        }

        return solution.Estimate;
    }
}
