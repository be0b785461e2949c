namespace PoseGraph;

/// <summary>One pose as seen from another.</summary>
/// <typeparam name="TPose"><see cref="Geometry.Pose2"/> or <see cref="Geometry.Pose3"/>.</typeparam>
/// <param name="From">The id of the pose that sees.</param>
/// <param name="To">The id of the pose that is seen.</param>
/// <param name="Measurement">In the frame of <paramref name="From"/>.</param>
/// <param name="Information">
/// The diagonal of Ω, or its upper triangle by rows, translation first. Null is the identity.
/// </param>
public readonly record struct Edge<TPose>(
    ulong From, ulong To, TPose Measurement, IReadOnlyList<double>? Information = null);
