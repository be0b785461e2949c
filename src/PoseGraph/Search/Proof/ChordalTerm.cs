using System.Runtime.CompilerServices;
using PoseGraph.Geometry;
using PoseGraph.Model;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace PoseGraph.Search.Proof;

/// <summary>
/// A function that is quadratic in the positions and rotation matrices of an edge's ends, described at an estimate and
/// along the world's axes. With U the rotation of a pose away from the estimate and e = tⱼ + Uⱼb − tᵢ − Uᵢa, it is
/// eᵀTe + 2 (Uᵢη)ᵀe − ⟨G, UᵢᵀUⱼ⟩ plus a constant. See docs/mathematics.md.
/// </summary>
internal struct ChordalTerm
{
    /// <summary>This is a.</summary>
    public Point3 FromArm;

    /// <summary>This is b.</summary>
    public Point3 ToArm;

    /// <summary>This is e at the estimate.</summary>
    public Point3 Error;

    /// <summary>This is Te + η, half the gradient by e.</summary>
    public Point3 Weighted;

    /// <summary>This is η, the tangent of the part of Ω that T leaves out.</summary>
    public Point3 Tangent;

    /// <summary>Whether the residual's frame is fixed in the world, so that η does not rotate with Uᵢ.</summary>
    public bool HasFixedFrame;

    /// <summary>This is the τ of T = τI + <see cref="Excess"/>.</summary>
    public double Weight;

    /// <summary>It is zero unless the edge is planar and has a fixed frame.</summary>
    public Symmetric2 Excess;

    /// <summary>This is G.</summary>
    public Matrix3 Rotation;

    /// <summary>The value at the estimate.</summary>
    public double Cost;

    /// <summary>This is Σ Ωₖₖ rₖ², on which the rounding of Ωr depends.</summary>
    public double DiagonalCost;

    /// <summary>This is the trace of Ω, on which the effect of rounding in r depends.</summary>
    public double Trace;
}

/// <summary>Which quadratic function stands for the cost.</summary>
internal enum Surrogate
{
    /// <summary>It lies below the cost everywhere, and touches it at the estimate.</summary>
    Tangent,

    /// <summary>It has chords for angles and <see cref="IsotropicWeights.Below"/>, so it lies below the cost.</summary>
    ChordalBelow,

    /// <summary>It has chords for angles and <see cref="IsotropicWeights.Mean"/>, so it resembles the cost.</summary>
    ChordalMean,
}

/// <summary>Makes the terms of one set's edges. It remembers the last Ω, so each thread needs its own.</summary>
internal abstract class ChordalTerms(FactorBatch batch, State state, Surrogate surrogate)
{
    private readonly int length = batch.Edges.InformationSize;
    private int weighed = -1;
    private IsotropicWeights last;

    protected EdgeSet Edges { get; } = batch.Edges;

    protected State State { get; } = state;

    protected bool IsTangent { get; } = surrogate == Surrogate.Tangent;

    /// <summary>
    /// Describes a group of edges. Their weights come first, as those are long chains that can overlap.
    /// </summary>
    public void Describe(ReadOnlySpan<EdgeVisit> group, Span<ChordalTerm> terms)
    {
        Span<IsotropicWeights> own = stackalloc IsotropicWeights[SliceWalk.GroupSize];
        for (int index = 0; index < group.Length; index++)
        {
            own[index] = WeightsOf(group[index].Edge);
        }
        for (int index = 0; index < group.Length; index++)
        {
            Describe(group[index].Edge, own[index], ref terms[index]);
        }
    }

    protected abstract void Describe(int edge, IsotropicWeights weights, ref ChordalTerm term);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected ReadOnlySpan<double> InformationOf(int edge) => new(Edges.Information, edge * length, length);

    private IsotropicWeights WeightsOf(int edge)
    {
        ReadOnlySpan<double> omega = InformationOf(edge);
        if (weighed < 0 || !AsBytes(omega).SequenceEqual(AsBytes(InformationOf(weighed))))
        {
            int dimension = State.Poses.Dimension;
            last = surrogate == Surrogate.ChordalMean
                ? IsotropicWeights.Mean(dimension, omega)
                : IsotropicWeights.Below(dimension, omega);
        }
        weighed = edge;
        return last;
    }
}
