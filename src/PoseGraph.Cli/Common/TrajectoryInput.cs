using System.CommandLine;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;
using PoseGraph.IO.Trajectories;
using PoseGraph.Recordings;

namespace PoseGraph.Cli.Common;

/// <summary>The one way in which commands read a trajectory, and the one way in which they read a GPS log.</summary>
internal static class TrajectoryInput
{
    /// <summary>Makes an option that names the columns of a table, in place of its header.</summary>
    public static Option<string?> ColumnsOption(string name, string whose, string example = "time,x,y,yaw_deg") =>
        Flags.Text(name, "NAMES", $"The columns of {whose}, such as {example}; _ skips one");

    /// <summary>Reads a table of poses, a graph or a recording, from standard input for <c>-</c>.</summary>
    /// <param name="job">The run.</param>
    /// <param name="path">As the user gave it.</param>
    /// <param name="needsHeadings">Whether a file of bare positions gets a warning.</param>
    /// <param name="graphOptions">How to read a graph. By default its unknown records are skipped.</param>
    /// <param name="columns">From <see cref="ColumnsOption"/>, if the command has one for this file.</param>
    public static TrajectoryFile Read(
        Job job,
        string path,
        bool needsHeadings = true,
        ReadOptions? graphOptions = null,
        Option<string?>? columns = null)
    {
        return RecordingInput.Read(
            job,
            path,
            recording => PathOf(recording, job.NextTopic(mayRepeat: true)),
            stream => TrajectoryReader.ReadFile(
                stream, Job.NameOf(path), job.Diagnostics, graphOptions, needsHeadings, ReadingOf(job, columns)));

        static TrajectoryFile PathOf(Recording recording, string? topic) =>
            recording.ReadPath(topic) with { Topic = topic };
    }

    /// <summary>Reads fixes in degrees or metres, from standard input for <c>-</c>.</summary>
    public static GpsLog ReadFixes(Job job, string path, Option<string?>? columns = null)
    {
        return RecordingInput.Read(
            job,
            path,
            recording => recording.ReadFixes(job.NextTopic(mayRepeat: false)),
            stream => GpsTable.Read(Table.Read(stream, Job.NameOf(path)), ReadingOf(job, columns), job.Diagnostics));
    }

    /// <summary>Gives all GPS logs among the files the origin of the last, and tells the user of it.</summary>
    public static TrajectoryFile[] InOneFrame(Job job, params TrajectoryFile[] files)
    {
        if (Array.FindLast(files, file => file.Gps?.Origin is not null)?.Gps!.Origin is not { } origin)
        {
            return files;
        }

        job.Diagnostics.Hint($"latitudes and longitudes became metres east, north and up of {origin}");
        return Array.ConvertAll(
            files, file => file.Gps is { Origin: { } own } log && own != origin ? log.About(origin).ToFile() : file);
    }

    /// <summary>Gives the times listed at <paramref name="path"/> to each file that has none and fits them.</summary>
    public static TrajectoryFile[] WithTimestamps(Job job, string? path, params TrajectoryFile[] files)
    {
        if (path is null)
        {
            return files;
        }

        using Stream stream = job.OpenInput(path);
        double[] times = Timestamps.Read(stream, Job.NameOf(path));

        // Poses with both ids and times, as from a graph with scans, take the list only if no other file needs it.
        bool idsGiveWay = Array.TrueForAll(files, file => HasClock(file.Path));
        TrajectoryFile[] untimed = Array.FindAll(files, file => TakesTimes(file.Path));
        if (!Array.Exists(untimed, file => TimesFor(file.Path) is not null))
        {
            throw untimed is [var first, ..]
                ? new InputException(
                    Job.NameOf(path),
                    0,
                    $"there are {times.Length} times for the {first.Path.Count} poses of {first.Name}",
                    "give one time for each pose, by rising id")
                : new InputException("every file has its own times", "drop --timestamps");
        }

        return Array.ConvertAll(
            files, file => TimesFor(file.Path) is { } own ? file with { Path = file.Path.WithTimestamps(own) } : file);

        bool TakesTimes(Trajectory poses) => !HasClock(poses) || (idsGiveWay && poses.Ids is not null);

        double[]? TimesFor(Trajectory poses) =>
            !TakesTimes(poses) ? null
            : poses.Count == times.Length ? times
            : poses is { IdsAreFrames: true, Ids: { } frames } && frames[^1] < (ulong)times.Length
                ? Array.ConvertAll(frames, frame => times[frame])
            : null;
    }

    /// <summary>A first column of small whole numbers, as in the TUM file of an untimed graph, holds ids.</summary>
    private static bool HasClock(Trajectory path) =>
        path.Times is { } times && !Array.TrueForAll(times, time => double.IsInteger(time) && time < 1e9);

    private static TableReading ReadingOf(Job job, Option<string?>? columns) =>
        columns is null ? new TableReading() : new TableReading(job.Get(columns), columns.Name.TrimStart('-'));
}
