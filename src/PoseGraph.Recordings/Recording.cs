using PoseGraph.IO.Trajectories;

namespace PoseGraph.Recordings;

/// <summary>
/// What a robot recorded. Each method takes a topic's name, or null to find the topic by its type, and refuses a
/// recording that has nothing of the kind. <see cref="RecordingReader"/> opens one.
/// </summary>
internal abstract class Recording
{
    /// <summary>The poses of one topic, or its GPS fixes as a path.</summary>
    public abstract TrajectoryFile ReadPath(string? topic);

    public abstract GpsLog ReadFixes(string? topic);

    /// <param name="scanTopic">The topic of the scans.</param>
    /// <param name="odometryTopic">The topic of the odometry, or <c>none</c> to do without.</param>
    public abstract ScanSource ReadScans(string? scanTopic, string? odometryTopic);
}
