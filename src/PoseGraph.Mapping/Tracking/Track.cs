using PoseGraph.Geometry;

namespace PoseGraph.Mapping.Tracking;

/// <summary>What tracking made of one scan.</summary>
/// <param name="Time">The scan's time.</param>
/// <param name="Pose">The robot's pose, before any loop is closed.</param>
/// <param name="Fit">The share of its points that lay on the map.</param>
/// <param name="IsLost">Whether it could not be matched, so that the pose is only a prediction.</param>
internal readonly record struct TrackedScan(double Time, Pose2 Pose, double Fit, bool IsLost);

/// <summary>A recording after tracking.</summary>
/// <param name="Scans">Every scan, in the recording's order.</param>
/// <param name="Keyframes">The scans that are kept. The first scan is always one.</param>
/// <param name="Cell">The map's unit of length, in metres.</param>
internal sealed record Track(TrackedScan[] Scans, Keyframe[] Keyframes, double Cell)
{
    public double MeanFit => Scans.Average(scan => scan.Fit);

    /// <summary>The pose of every scan, given better poses of the keyframes. It blends those on either side.</summary>
    public Pose2[] PathThrough(Pose2[] poses)
    {
        var path = new Pose2[Scans.Length];
        for (int own = 0; own < poses.Length; own++)
        {
            int next = Math.Min(own + 1, poses.Length - 1);
            int start = Keyframes[own].Index;
            int end = next == own ? path.Length : Keyframes[next].Index;

            // A keyframe that was lost may be moved far, and says nothing of the scans before it.
            next = Scans[Keyframes[next].Index].IsLost ? own : next;
            for (int scan = start; scan < end; scan++)
            {
                Pose2 early = poses[own] * Keyframes[own].Pose.Between(Scans[scan].Pose);
                Pose2 late = poses[next] * Keyframes[next].Pose.Between(Scans[scan].Pose);
                path[scan] = early.Shifted((double)(scan - start) / (end - start) * late.Minus(early));
            }
        }

        return path;
    }
}
