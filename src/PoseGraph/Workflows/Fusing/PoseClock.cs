using System.Globalization;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;

namespace PoseGraph.Workflows.Fusing;

/// <summary>Finds the times of a trajectory that has none, such as a KITTI file, where its GPS log allows it.</summary>
internal static class PoseClock
{
    /// <summary>A log counts from the start of its run if its first fix comes within this share of its span.</summary>
    private const double LatestStart = 0.05;

    /// <summary>
    /// Gives the trajectory with times. If it has none and the log counts from 0, the poses are taken to come at a
    /// steady, round rate from 0 until the log ends, with a warning.
    /// </summary>
    public static Trajectory Timed(TrajectoryFile file, GpsLog log, double timeOffset, Diagnostics diagnostics)
    {
        Trajectory path = file.Path;
        if (!log.HasTimes)
        {
            throw new InputException(log.Name, 0, "the fixes have no times", "add a column named time");
        }

        if (path.Times is not null)
        {
            return path;
        }

        var remedy = new Remedy("give the poses their times", "Timestamps", "FILE");
        double first = log.Fixes[0].Time - timeOffset, last = log.Fixes[^1].Time - timeOffset;
        if (first < 0 || first >= LatestStart * last)
        {
            throw new InputException(file.Name, 0, "the poses have no times to match with the fixes'", remedy);
        }

        double[] frames = path.IdsAreFrames
            ? Array.ConvertAll(path.Ids!, id => (double)id)
            : [.. Enumerable.Range(0, path.Count)];
        double rate = double.Parse($"{frames[^1] / last:G2}", CultureInfo.InvariantCulture);
        diagnostics.Warn(
            "no times",
            file.Name,
            0,
            $"the poses have no times, so they were taken to come at {rate} Hz from time 0, which spans the fixes",
            remedy with { Text = "if that is wrong, " + remedy.Text });
        return path.WithTimestamps(frames.Select(frame => frame / rate));
    }
}
