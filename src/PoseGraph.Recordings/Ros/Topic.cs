using PoseGraph.IO.Trajectories;

namespace PoseGraph.Recordings.Ros;

/// <summary>What is kept of one topic's messages. Of a scan that is only its time.</summary>
internal sealed class Topic(string name, MessageKind kind)
{
    public string Name => name;

    public MessageKind Kind => kind;

    /// <summary>The lidar's frame for scans, and the robot's for odometry.</summary>
    public string Frame { get; set; } = "";

    public PoseSeries Poses { get; set; } = new();

    /// <summary>False for a path whose poses have no stamps of their own.</summary>
    public bool HasTimes { get; set; } = true;

    /// <summary>Each position is a latitude, a longitude, and an altitude or NaN.</summary>
    public List<GpsFix> Fixes { get; } = [];

    /// <summary>The scans' times, in the order of the file.</summary>
    public List<double> ScanTimes { get; } = [];

    public long Beams { get; set; }

    public int Count => Poses.Count + Fixes.Count + ScanTimes.Count;
}
