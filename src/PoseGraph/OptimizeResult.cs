using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Workflows;

namespace PoseGraph;

/// <summary>The best poses that <see cref="FactorGraph.Optimize"/> found.</summary>
public sealed class OptimizeResult
{
    private readonly Graph graph;
    private readonly Solution solution;

    internal OptimizeResult(WeightedSolve solve) => (graph, solution) = (solve.Graph, solve.Solution);

    /// <summary>Σ rᵀΩr, with γ on the loop closures and without the rejected ones.</summary>
    public double Cost => solution.Cost;

    /// <summary>False if the search ended early; the poses are then the best that it had met.</summary>
    public bool Converged => solution.Converged;

    /// <summary>The steps taken.</summary>
    public int Iterations => solution.Iterations;

    /// <summary>The ids of the poses, rising.</summary>
    public IReadOnlyList<ulong> PoseIds => graph.PoseIds.AsReadOnly();

    /// <summary>The ids of the landmarks, rising.</summary>
    public IReadOnlyList<ulong> LandmarkIds => graph.LandmarkIds.AsReadOnly();

    /// <summary>The ends of the loop closures that a robust solve left out.</summary>
    public IReadOnlyList<(ulong From, ulong To)> RejectedLoops => Array.ConvertAll(
        solution.RejectedLoops,
        edge => (graph.PoseIds[graph.Relative.From[edge]], graph.PoseIds[graph.Relative.To[edge]]));

    /// <summary>A pose in the plane. That of a 3D graph is seen from above.</summary>
    /// <exception cref="KeyNotFoundException">There is no such pose.</exception>
    public Pose2 GetPose2(ulong id) =>
        graph.Dimension == 2 ? solution.Estimate.Poses.Planar[IndexOf(graph.PoseIds, id)] : GetPose3(id).Flatten();

    /// <summary>A pose in space. That of a 2D graph has z = 0.</summary>
    /// <exception cref="KeyNotFoundException">There is no such pose.</exception>
    public Pose3 GetPose3(ulong id) => solution.Estimate.Poses[IndexOf(graph.PoseIds, id)];

    /// <summary>The position of a landmark.</summary>
    /// <exception cref="KeyNotFoundException">There is no such landmark.</exception>
    public Point2 GetLandmark(ulong id) => solution.Estimate.LandmarksFromAbove()[IndexOf(graph.LandmarkIds, id)];

    /// <summary>
    /// Writes the whole graph to a <c>.g2o</c> file, or the poses to a <c>.csv</c>, <c>.tum</c> or <c>.kitti</c>.
    /// </summary>
    /// <exception cref="InputException">The name has another ending.</exception>
    public void Save(string path)
    {
        PoseFormat format = PoseFormats.OfPath(path)
            ?? throw new InputException(
                path, 0, "the extension names no format", "end the name in .csv, .g2o, .tum or .kitti");
        using FileStream stream = File.Create(path);
        if (format == PoseFormat.G2o)
        {
            GraphWriter.Write(stream, graph, solution.Estimate);
        }
        else
        {
            TrajectoryWriter.Write(stream, new Trajectory(solution.Estimate.Poses, graph.PoseIds), format);
        }
    }

    private static int IndexOf(ulong[] ids, ulong id) => Array.BinarySearch(ids, id) is >= 0 and var index
        ? index
        : throw new KeyNotFoundException($"The graph has no id {id} of this kind.");
}
