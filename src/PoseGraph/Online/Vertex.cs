using PoseGraph.Model;

namespace PoseGraph.Online;

/// <summary>
/// A variable of the online solver. All its edges are linearized at its base, and its estimate is one step from there.
/// A planar pose keeps the cosine and sine of its heading behind each of the two values.
/// </summary>
internal sealed class Vertex
{
    private readonly double[] numbers;

    public Vertex(Key key, int unknown)
    {
        Key = key;
        Unknown = unknown;
        Part = this;
        numbers = new double[2 * (key.Kind.Stride + (key.Kind == VariableKind.PlanarPose ? 2 : 0))];
        SetEstimate(key.Kind.Origins(1));
        Estimate.CopyTo(Base);
    }

    public Key Key { get; }

    public VariableKind Kind => Key.Kind;

    public bool IsPose => Kind == VariableKind.PlanarPose || Kind == VariableKind.SpatialPose;

    /// <summary>This is its number in the tree.</summary>
    public int Unknown { get; }

    /// <summary>This many vertices of its kind came before it.</summary>
    public int Ordinal { get; set; }

    public Span<double> Base => numbers.AsSpan(0, numbers.Length / 2);

    public Span<double> Estimate => numbers.AsSpan(numbers.Length / 2);

    /// <summary>The estimate is that of this version of the tree.</summary>
    public long EstimatedAt { get; set; }

    /// <summary>If this is the tree's version, the estimate is the base.</summary>
    public long RebasedAt { get; set; }

    /// <summary>The value that the user gave, if any.</summary>
    public double[]? Start { get; set; }

    /// <summary>Whether the user holds it.</summary>
    public bool IsHeld { get; set; }

    /// <summary>Whether it has no step, as the user holds it or it fixes the frame of its part.</summary>
    public bool IsStill { get; set; }

    public List<OnlineEdge> Edges { get; } = [];

    /// <summary>Following these leads to the vertex that stands for its part.</summary>
    public Vertex Part { get; set; }

    /// <summary>The vertices of a part form a ring.</summary>
    public Vertex? NextInPart { get; set; }

    /// <summary>Whether something ties the part that it stands for to the world.</summary>
    public bool IsGrounded { get; set; }

    public void SetEstimate(ReadOnlySpan<double> value)
    {
        value[..Kind.Stride].CopyTo(Estimate);
        RefreshHeading();
    }

    public void Retract(ReadOnlySpan<double> step)
    {
        Kind.Retract(Base, step, Estimate);
        RefreshHeading();
    }

    private void RefreshHeading()
    {
        Span<double> estimate = Estimate;
        if (estimate.Length > Kind.Stride)
        {
            (estimate[4], estimate[3]) = Math.SinCos(estimate[2]);
        }
    }
}
