namespace PoseGraph.Recordings.Containers;

/// <summary>A stream of messages of one type.</summary>
/// <param name="Topic">Its name.</param>
/// <param name="Type">Such as <c>nav_msgs/Odometry</c>, or ROS 2's <c>nav_msgs/msg/Odometry</c>.</param>
/// <param name="Encoding">Such as <c>ros1</c> or <c>cdr</c>.</param>
internal sealed record Channel(string Topic, string Type, string Encoding);

/// <summary>A message as it was stored.</summary>
/// <param name="Channel">Where it was sent.</param>
/// <param name="LogTime">When it was recorded, in seconds.</param>
/// <param name="Data">Its bytes, which last until the next message is read.</param>
internal readonly record struct Message(Channel Channel, double LogTime, ReadOnlyMemory<byte> Data);
