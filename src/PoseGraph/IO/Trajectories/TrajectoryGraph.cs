using PoseGraph.Model;

namespace PoseGraph.IO.Trajectories;

/// <summary>Turns a path into a graph without edges, so that it can be saved as one.</summary>
internal static class TrajectoryGraph
{
    /// <summary>The poses are numbered from 0 if they have no ids.</summary>
    public static Graph Of(Trajectory path, string name)
    {
        var builder = new GraphBuilder(name, path.Dimension);
        for (int pose = 0; pose < path.Count; pose++)
        {
            builder.AddPose(path.Ids?[pose] ?? (ulong)pose, path.Poses.Numbers(pose));
        }

        return builder.Build();
    }
}
