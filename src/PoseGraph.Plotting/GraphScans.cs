using PoseGraph.Geometry;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using PoseGraph.Plotting.Layers;

namespace PoseGraph.Plotting;

/// <summary>The laser scans of a graph, parsed once and ready to be drawn at any estimate.</summary>
internal sealed class GraphScans
{
    private GraphScans((int Pose, PlacedScan Scan)[] scans) => Scans = scans;

    /// <summary>Each with the index of its pose, and its sensor as seen from that pose.</summary>
    public (int Pose, PlacedScan Scan)[] Scans { get; }

    public static bool AreIn(Graph graph) => Array.Exists(graph.Scans, scan => scan.Pose >= 0);

    /// <summary>Null if no pose has a scan.</summary>
    public static GraphScans? Of(Graph graph)
    {
        (int, PlacedScan)[] scans =
        [
            .. graph.Scans.Where(scan => scan.Pose >= 0).Select(scan =>
            {
                LidarScan sweep = RobotLaserParser.Parse(graph, scan);
                return (scan.Pose, new PlacedScan(sweep.Mount, sweep.Points()));
            }),
        ];
        return scans.Length == 0 ? null : new GraphScans(scans);
    }

    /// <summary>The occupancy grid that the scans give from these poses.</summary>
    public Layer GridAt(Estimate estimate) => new OccupancyLayer(Array.ConvertAll(
        Scans, each => each.Scan with { Sensor = estimate.Poses[each.Pose].Flatten() * each.Scan.Sensor }));
}
