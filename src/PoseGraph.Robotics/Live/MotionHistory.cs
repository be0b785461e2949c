using PoseGraph.Geometry;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Live;

/// <summary>The recent path by dead reckoning, which tells where the robot was when a beam was measured.</summary>
/// <param name="span">How many seconds are kept.</param>
internal sealed class MotionHistory(double span)
{
    private readonly List<(double Time, Pose2 Pose, Twist Twist)> entries = [];

    public void Restart(double time)
    {
        entries.Clear();
        entries.Add((time, Pose2.Identity, default));
    }

    /// <summary>Adds an interval that ends at a time and was driven at a velocity.</summary>
    public void Add(double time, Twist twist)
    {
        entries.Add((time, entries[^1].Pose * twist.Arc(time - entries[^1].Time), twist));
        if (entries[0].Time < time - 2 * span)
        {
            entries.RemoveAll(entry => entry.Time < time - span);
        }
    }

    /// <summary>The pose at a time as seen from the latest one. Beyond either end, the velocity there holds.</summary>
    public Pose2 PoseAt(double time)
    {
        int index = entries.Count - 1;
        while (index > 0 && entries[index - 1].Time >= time)
        {
            index--;
        }

        (double end, Pose2 pose, Twist twist) = entries[index];
        return entries[^1].Pose.Between(pose * twist.Arc(time - end));
    }
}
