namespace PoseGraph.Geometry;

/// <summary>Poses in the order travelled, with whatever labels their source gave them.</summary>
/// <param name="Poses">The path.</param>
/// <param name="Ids">One a pose, rising; null when the source has none.</param>
/// <param name="Times">One a pose, in seconds; null when the source has none.</param>
internal sealed record Trajectory(PoseList Poses, ulong[]? Ids = null, double[]? Times = null);
