using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Plotting;
using PoseGraph.Plotting.Layers;

namespace PoseGraph.Cli.Common;

/// <summary>What <see cref="BackdropOptions"/> asked for, waiting for the poses.</summary>
internal sealed record Backdrop(Job Job, bool WantsMap)
{
    public FloorPlan? Plan { get; init; }

    public Box? Extent { get; init; }

    public RosMap? RosMap { get; init; }

    /// <summary>Two, when nothing else places the plan.</summary>
    public (ulong Id, Point2 Pixel)[] Pins { get; init; } = [];

    /// <summary>The floor plan under a path, whose poses the pins name. Null if there is none.</summary>
    public Layer? Under(Trajectory path, string name)
    {
        if (Plan is null)
        {
            return null;
        }

        Layer layer = RosMap is { } saved ? Plan.PlacedBy(saved)
            : Extent is { } edges ? Spanning(Plan, edges)
            : Pinned(Plan, path, name);
        if (layer.Bounds().Within(Box.Around(MapPanel.Positions(path.Poses))).IsEmpty)
        {
            Warn(Plan, "background_apart", $"the image lies clear of the path of {name}", "check how it is placed");
        }

        return layer;
    }

    /// <summary>What makes the occupancy grid at any poses of a graph. Null unless a map is wanted.</summary>
    public Func<Estimate, Layer>? MapOf(Graph graph) =>
        WantsMap ? (GraphScans.Of(graph) ?? throw NoScans(graph.Name)).GridAt : null;

    public static InputException NoScans(string name) =>
        new(name, 0, "there are no laser scans for --map", "give a graph with a ROBOTLASER1 line after each vertex");

    private Layer Spanning(FloorPlan plan, Box edges)
    {
        double stretch = edges.Width / plan.Width / (edges.Height / plan.Height);
        if (Math.Abs(Math.Log(stretch)) > 0.1)
        {
            Warn(
                plan,
                "background_stretched",
                $"the extent stretches {plan.Width} × {plan.Height} pixels over {edges.Width:G4} × {edges.Height:G4} m",
                "check that its order is X0,Y0,X1,Y1");
        }

        return plan.Spanning(edges);
    }

    private Layer Pinned(FloorPlan plan, Trajectory path, string name)
    {
        (Point2 Place, Point2 Pixel)[] ends = Array.ConvertAll(Pins, pin => (PlaceOf(pin.Id), pin.Pixel));
        return (ends[0].Pixel - ends[1].Pixel).Length >= 1 && (ends[0].Place - ends[1].Place).Length > 1e-6
            ? plan.Pinned(ends[0], ends[1])
            : throw new InputException("the two pins are at one place or one pixel", "pin two poses far apart");

        Point2 PlaceOf(ulong id)
        {
            int pose = path.Ids is { } ids ? Array.BinarySearch(ids, id) : id < (ulong)path.Poses.Count ? (int)id : -1;
            (ulong first, ulong last) = (path.Ids?[0] ?? 0, path.Ids?[^1] ?? (ulong)path.Poses.Count - 1);
            return pose >= 0
                ? Projection.Plan.Apply(path.Poses.Position(pose))
                : throw new InputException(
                    name, 0, $"there is no pose {id} to pin", $"name one from {first} to {last}");
        }
    }

    private void Warn(FloorPlan plan, string kind, string problem, string remedy) =>
        Job.Diagnostics.Warn(kind, plan.Name, 0, problem, remedy);
}
