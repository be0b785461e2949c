using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Mapping.Grids;
using PoseGraph.Model;

namespace PoseGraph.Cli.Common;

/// <summary>The options <c>--grid</c> and <c>--resolution</c>, which save an occupancy map for ROS.</summary>
internal sealed class GridOutput
{
    private const double DefaultResolution = 0.05;

    private readonly Option<string?> path =
        Flags.Text("--grid", "PATH", "Save a ROS occupancy map as this .yaml, with its .pgm beside it");

    private readonly Option<double?> resolution =
        Flags.Positive("--resolution", "METRES", "The side of that map's cells [default: 0.05]");

    public Symbol[] Symbols => [path, resolution];

    public bool NamesFile(Job job) => job.Has(path);

    /// <summary>Refuses unusable options. Call it before the work.</summary>
    /// <param name="job">The run.</param>
    /// <param name="graph">The graph whose scans will make the map, if they come from one.</param>
    public void Check(Job job, Graph? graph = null)
    {
        if (job.Get(path) is not { } yaml)
        {
            if (job.Has(resolution))
            {
                throw new InputException("--resolution needs a grid", "add --grid map.yaml");
            }
        }
        else if (Path.GetExtension(yaml).ToLowerInvariant() is not (".yaml" or ".yml"))
        {
            throw new InputException(yaml, 0, "a grid cannot have this ending", "end the name in .yaml");
        }
        else if (graph is not null && !Array.Exists(graph.Scans, scan => scan.Pose >= 0))
        {
            throw new InputException(
                graph.Name,
                0,
                "there are no laser scans for --grid",
                "give a graph with a ROBOTLASER1 line after each vertex, as `posegraph map` saves");
        }
    }

    /// <summary>Saves the map of a graph's scans at the given poses, if one was asked for.</summary>
    public void Write(Job job, Graph graph, PoseList poses)
    {
        if (NamesFile(job))
        {
            Write(job, [.. graph.Scans.Where(scan => scan.Pose >= 0).Select(Posed)]);
        }

        PosedScan Posed(LaserScan scan) => new(poses[scan.Pose].Flatten(), RobotLaserParser.Parse(graph, scan));
    }

    public void Write(Job job, PosedScan[] scans)
    {
        if (job.Get(path) is not { } yaml)
        {
            return;
        }

        job.Progress.Show($"writing {yaml}");
        var grid = new OccupancyGrid(scans, job.Get(resolution) ?? DefaultResolution);
        string image = Path.ChangeExtension(yaml, ".pgm");
        job.Outputs.WriteText(yaml, writer => RosMapWriter.WriteDescription(writer, grid, Path.GetFileName(image)));
        job.Outputs.Write(image, stream => RosMapWriter.WriteImage(stream, grid));
    }
}
