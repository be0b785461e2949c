namespace PoseGraph.Model;

/// <summary>The ids that a file gives the switch and the sensor offsets of an edge, kept for saving.</summary>
/// <param name="Switch">It is null if the edge has none.</param>
/// <param name="Offset">This names the entry of <see cref="EdgeSet.Offsets"/>.</param>
/// <param name="FirstOffset">This names the sensor on the first pose of a pose-to-pose edge.</param>
internal readonly record struct LinkedIds(ulong? Switch = null, ulong? Offset = null, ulong? FirstOffset = null);
