using PoseGraph.Cli.Shell;
using PoseGraph.Formats;
using PoseGraph.Graphs;
using PoseGraph.Input;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Layers;

namespace PoseGraph.Cli.Commands;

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
        if (paths is [var lone])
        {
            return [lone with { Underlay = mapOf(lone.Estimate) }];
        }

        return [.. paths.Zip(files, (path, file) => path.IsReference ? path : path with { Underlay = GridOf(path, file) })];

        Layer GridOf(PlottedPath path, TrajectoryFile file) =>
            file.Graph is { Scans.Length: > 0 } own && !ReferenceEquals(own, scanned) ? backdrop.MapOf(own)!(path.Estimate)
            : path.Path.Poses.Count == scanned.PoseCount && path.Path.Ids?.SequenceEqual(scanned.PoseIds) != false
                ? mapOf(path.Estimate)
                : throw new InputException(
                    file.Name,
                    0,
                    $"these are not the {scanned.PoseCount} poses of {scanned.Name}, whose scans make the map",
                    "give poses that came from that graph, or drop --map");
    }
}
