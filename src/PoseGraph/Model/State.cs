using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>An estimate that is being worked on, with the cosine and sine of each planar heading at hand.</summary>
internal sealed class State
{
    /// <summary>Takes over the estimate.</summary>
    public State(Estimate estimate)
        : this(estimate, new Point2[estimate.Poses.Count * estimate.Space.Headings]) => RefreshRotations();

    private State(Estimate estimate, Point2[] turns) => (Estimate, Rotations) = (estimate, turns);

    public Estimate Estimate { get; }

    /// <summary>It is empty in 3D.</summary>
    public Point2[] Rotations { get; }

    public PoseList Poses => Estimate.Poses;

    /// <summary>Gives the landmarks as the point type of the graph's space.</summary>
    public Span<TPoint> Landmarks<TPoint>()
        where TPoint : unmanaged => MemoryMarshal.Cast<double, TPoint>(Estimate.Landmarks.Values.AsSpan());

    /// <summary>Call it after changing headings directly.</summary>
    public void RefreshRotations()
    {
        ReadOnlySpan<double> values = Poses.Values;
        for (int pose = 0; pose < Rotations.Length; pose++)
        {
            Rotations[pose] = Point2.FromPolar(1, values[3 * pose + 2]);
        }
    }

    public State Copy() => new(Estimate.Copy(), [.. Rotations]);

    public void CopyTo(State target)
    {
        Estimate.CopyTo(target.Estimate);
        Rotations.CopyTo(target.Rotations, 0);
    }
}
