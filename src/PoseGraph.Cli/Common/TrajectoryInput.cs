using PoseGraph.Cli.Shell;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Trajectories;

namespace PoseGraph.Cli.Common;

/// <summary>The one way in which commands read a trajectory.</summary>
internal static class TrajectoryInput
{
    /// <summary>Reads a table of poses or a graph, from standard input for <c>-</c>.</summary>
    /// <param name="job">The run.</param>
    /// <param name="path">As the user gave it.</param>
    /// <param name="needsHeadings">Whether a file of bare positions gets a warning.</param>
    /// <param name="graphOptions">How to read a graph. By default its unknown records are skipped.</param>
    public static TrajectoryFile Read(Job job, string path, bool needsHeadings = true, ReadOptions? graphOptions = null)
    {
        using Stream stream = job.StartReading(path);
        return TrajectoryReader.ReadFile(stream, Job.NameOf(path), job.Diagnostics, graphOptions, needsHeadings);
    }
}
