namespace PoseGraph.Model;

/// <summary>
/// A <c>ROBOTLASER1</c> record, left as text until a map needs its scan.
/// </summary>
/// <param name="Pose">The index of the pose whose vertex came before it, or -1 if none did.</param>
/// <param name="Line">In the source file.</param>
/// <param name="Text">The whole record, with spaces between its fields.</param>
internal readonly record struct LaserScan(int Pose, int Line, ReadOnlyMemory<byte> Text);
