using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Robotics.Worlds;

/// <summary>
/// The faces within reach of a moving point, and a few more. The list is made again only after the point has moved
/// some way, so a step costs the same in a world of any size.
/// </summary>
internal sealed class NearbyFaces(Arena arena, double reach)
{
    private const double Slack = 0.5;

    private readonly List<int> indices = new(arena.Faces.Length);
    private Point2 anchor = new(double.NaN, double.NaN);

    /// <summary>Indices into <see cref="Arena.Faces"/>, valid until the next call.</summary>
    public ReadOnlySpan<int> Around(Point2 point)
    {
        if (!((point - anchor).LengthSquared <= Slack * Slack))
        {
            anchor = point;
            indices.Clear();
            for (int index = 0; index < arena.Faces.Length; index++)
            {
                ref readonly Face face = ref arena.Faces[index];
                if (face.Normal.Dot(point - face.Edge.From) >= -Slack && face.Edge.DistanceTo(point) <= reach + Slack)
                {
                    indices.Add(index);
                }
            }
        }

        return CollectionsMarshal.AsSpan(indices);
    }
}
