using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;

namespace PoseGraph.Cli.Common;

/// <summary>Where one run saves its poses and landmarks. <see cref="PoseOutputs"/> makes it from the options.</summary>
internal sealed class PoseFiles(Job job, string[] paths, PoseFormat? format, bool hasGraph)
{
    private double[]? timestamps;

    public string? LandmarksPath { get; init; }

    public bool LandmarksByDefault { get; init; }

    public string? TimestampsPath { get; init; }

    /// <summary>What that file holds, once it has been read.</summary>
    public double[]? Times => timestamps;

    /// <summary>Whether the user named a file, which several inputs could not share.</summary>
    public bool NamesFiles => paths.Length > 0 || LandmarksPath is not null;

    public bool SavesGraph => (paths.Length > 0 ? paths : [DefaultPath("NAME")])
        .Any(path => FormatOf(path) == PoseFormat.G2o);

    public static string Extensions(bool hasGraph) => hasGraph ? ".csv, .g2o, .tum or .kitti" : ".csv, .tum or .kitti";

    public void Check(ReadOnlySpan<string?> extraPaths)
    {
        string?[] all = [.. paths.Length > 0 ? paths : [DefaultPath("NAME")], .. extraPaths];
        foreach (string? path in all)
        {
            if (path is not null && FormatOf(path) == PoseFormat.G2o && !hasGraph)
            {
                throw new InputException(
                    path, 0, "there is no graph here to save as .g2o", $"save the poses as {Extensions(hasGraph)}");
            }
        }

        if (TimestampsPath is not null)
        {
            using Stream stream = job.OpenInput(TimestampsPath);
            timestamps = Timestamps.Read(stream, Job.NameOf(TimestampsPath));
        }
    }

    /// <summary>Refuses timestamps that do not match the poses. Saving does too, but only after the work.</summary>
    public void CheckPoseCount(int poses)
    {
        if (timestamps is not null && timestamps.Length != poses)
        {
            throw new InputException(
                Job.NameOf(TimestampsPath!),
                0,
                $"there are {timestamps.Length} times for {poses} poses",
                "give one time for each pose, by rising id");
        }
    }

    /// <summary>Saves the poses, and the landmarks if there are any.</summary>
    /// <param name="stem">NAME in the default files' names.</param>
    /// <param name="graph">Its weights are saved as they stand.</param>
    /// <param name="estimate">The values to save.</param>
    /// <param name="times">One a pose, for a timed log.</param>
    public void Write(string stem, Graph graph, Estimate estimate, double[]? times = null)
    {
        WritePoses(stem, graph, estimate, times);
        WriteLandmarks(stem, graph.LandmarkIds, estimate.Landmarks.Values, graph.Dimension);
    }

    public void WritePoses(string stem, Graph graph, Estimate estimate, double[]? times = null) =>
        WriteEach(stem, new Trajectory(estimate.Poses, graph.PoseIds, times), graph, estimate);

    /// <summary>Saves a path as each table, and as each .g2o a graph that has only some of its poses.</summary>
    public void WritePath(string stem, Trajectory path, Graph graph) => WriteEach(stem, path, graph, graph.Vertices);

    /// <summary>With no landmarks, a file is written only if the user named one.</summary>
    public void WriteLandmarks(string stem, ulong[] ids, Point2[] landmarks) =>
        WriteLandmarks(stem, ids, [.. landmarks.SelectMany(point => new[] { point.X, point.Y })], size: 2);

    /// <summary>Does the same for landmarks of <paramref name="size"/> packed coordinates each.</summary>
    public void WriteLandmarks(string stem, ulong[] ids, double[] landmarks, int size)
    {
        if (LandmarksPath is not null || (LandmarksByDefault && landmarks.Length > 0))
        {
            job.Outputs.Write(
                LandmarksPath ?? job.Outputs.Default($"{stem}.landmarks.csv"),
                stream => TrajectoryWriter.WriteLandmarks(stream, ids, landmarks, size));
        }
    }

    /// <summary>Saves other poses of the graph to one more path, such as that of <c>--odometry</c>.</summary>
    public void WriteExtra(string path, Graph graph, Estimate estimate, double[]? times = null) =>
        WriteOne(path, new Trajectory(estimate.Poses, graph.PoseIds, times), graph, estimate, mayReplaceInput: false);

    private string DefaultPath(string stem) =>
        job.Outputs.Default($"{stem}.poses.{(format is { } chosen ? chosen.ToString().ToLowerInvariant() : "csv")}");

    private PoseFormat FormatOf(string path)
    {
        if (path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                path, 0, "outputs are not compressed", "drop .gz from the name, or pipe - to gzip");
        }

        return PoseFormats.OfPath(path) ?? format ?? (OutputFiles.IsStream(path)
            ? PoseFormat.Csv
            : throw new InputException(
                path, 0, "the extension names no format", $"end the name in {Extensions(hasGraph)}, or pass --format"));
    }

    private void WriteEach(string stem, Trajectory trajectory, Graph graph, Estimate estimate)
    {
        foreach (string path in paths.Length > 0 ? paths : [DefaultPath(stem)])
        {
            WriteOne(path, trajectory, graph, estimate, mayReplaceInput: paths.Length > 0);
        }
    }

    private void WriteOne(string path, Trajectory trajectory, Graph graph, Estimate estimate, bool mayReplaceInput)
    {
        CheckPoseCount(trajectory.Poses.Count);
        job.Progress.Show($"writing {path}");
        if (FormatOf(path) is var table && table != PoseFormat.G2o)
        {
            double[]? own = timestamps ?? trajectory.Times;
            trajectory = new Trajectory(trajectory.Poses, trajectory.Ids, own ?? ScanTimes.Of(graph));
            job.Outputs.Write(
                path,
                stream => TrajectoryWriter.Write(stream, trajectory, table, job.Threads, keepsIds: own is null),
                mayReplaceInput);
            return;
        }

        GraphWriter.WarnOfLosses(graph, path == "-" ? "stdout" : path, job.Diagnostics);
        job.Outputs.Write(path, stream => GraphWriter.Write(stream, graph, estimate, job.Threads), mayReplaceInput);
    }
}
