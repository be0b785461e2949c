using PoseGraph.Geometry;

namespace PoseGraph.Recordings.Ros;

/// <summary>Stamped poses, which may be added in any order.</summary>
internal sealed class PoseSeries
{
    private List<double> times = [];
    private List<Pose3> poses = [];
    private bool isSorted = true;

    public int Count => poses.Count;

    /// <summary>The times, rising.</summary>
    public IReadOnlyList<double> Times => Sorted().times;

    /// <summary>Whether any pose differs from the first.</summary>
    public bool Moves => poses.Exists(pose => pose != poses[0]);

    public void Add(double time, Pose3 pose)
    {
        isSorted &= Count == 0 || time >= times[^1];
        times.Add(time);
        poses.Add(pose);
    }

    /// <summary>The pose at a time, interpolated. Beyond either end it is the pose at that end.</summary>
    public Pose3 At(double time)
    {
        int found = Sorted().times.BinarySearch(time);
        int next = ~found;
        if (found >= 0 || next == 0 || next == Count)
        {
            return poses[found >= 0 ? found : Math.Min(next, Count - 1)];
        }

        double share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        Pose3 step = poses[next - 1].Between(poses[next]);
        return poses[next - 1] * new Pose3(share * step.Position, Rotation3.Exp(share * step.Rotation.Log()));
    }

    /// <summary>The poses by rising time. They are planar if all lie level at z = 0.</summary>
    public Trajectory ToTrajectory(bool hasTimes = true)
    {
        Pose3[] all = [.. Sorted().poses];
        bool isPlanar = Array.TrueForAll(
            all, pose => Math.Abs(pose.Position.Z) + Math.Abs(pose.Rotation.X) + Math.Abs(pose.Rotation.Y) < 1e-9);
        return new Trajectory(
            isPlanar ? PoseList.Of(Array.ConvertAll(all, pose => pose.Flatten())) : PoseList.Of(all),
            Times: hasTimes ? [.. times] : null);
    }

    private PoseSeries Sorted()
    {
        if (!isSorted)
        {
            int[] order = [.. Enumerable.Range(0, Count).OrderBy(index => times[index])];
            times = [.. order.Select(index => times[index])];
            poses = [.. order.Select(index => poses[index])];
            isSorted = true;
        }

        return this;
    }
}
