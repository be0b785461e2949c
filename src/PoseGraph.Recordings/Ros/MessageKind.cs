using PoseGraph.Recordings.Containers;

namespace PoseGraph.Recordings.Ros;

/// <summary>The types of message that are understood.</summary>
internal enum MessageKind
{
    Other,
    LaserScan,
    MultiEchoLaserScan,
    Odometry,
    Pose,
    Transform,
    Path,
    Fix,
    TransformList,
}

internal static class MessageKinds
{
    public static MessageKind Of(Channel channel) => channel.Encoding is not ("ros1" or "cdr")
        ? MessageKind.Other
        : channel.Type.Replace("/msg/", "/", StringComparison.Ordinal) switch
        {
            "sensor_msgs/LaserScan" => MessageKind.LaserScan,
            "sensor_msgs/MultiEchoLaserScan" => MessageKind.MultiEchoLaserScan,
            "nav_msgs/Odometry" => MessageKind.Odometry,
            "geometry_msgs/PoseStamped" or "geometry_msgs/PoseWithCovarianceStamped" => MessageKind.Pose,
            "geometry_msgs/TransformStamped" => MessageKind.Transform,
            "nav_msgs/Path" => MessageKind.Path,
            "sensor_msgs/NavSatFix" => MessageKind.Fix,
            "tf2_msgs/TFMessage" or "tf/tfMessage" => MessageKind.TransformList,
            _ => MessageKind.Other,
        };

    public static bool IsScan(this MessageKind kind) => kind is MessageKind.LaserScan or MessageKind.MultiEchoLaserScan;
}
