using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>A value for every pose and landmark of a graph, in the order of the graph's ids.</summary>
internal sealed record Estimate(PoseList Poses, Point2[] Landmarks)
{
    public Estimate Copy() => new(Poses.Clone(), [.. Landmarks]);

    public void CopyTo(Estimate target)
    {
        Poses.Values.CopyTo(target.Poses.Values, 0);
        Landmarks.CopyTo(target.Landmarks, 0);
    }
}
