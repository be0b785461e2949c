using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>The edges of one kind, as parallel arrays that nobody writes to once the graph is built.</summary>
/// <param name="Kind">What they measure.</param>
/// <param name="Dimension">Of the graph: 2 or 3.</param>
internal sealed record EdgeSet(EdgeKind Kind, int Dimension)
{
    /// <summary>Indices into the graph's poses.</summary>
    public int[] From { get; init; } = [];

    /// <summary>Indices into the graph's poses or landmarks, as the kind says; a prior repeats its pose.</summary>
    public int[] To { get; init; } = [];

    /// <summary>Lines of the source file, counted from 1; 0 for an edge that no file holds.</summary>
    public int[] Lines { get; init; } = [];

    /// <summary><see cref="MeasurementSize"/> numbers an edge. Quaternions have unit length.</summary>
    public double[] Measurements { get; init; } = [];

    /// <summary>The upper triangle of each positive semidefinite Ω by rows; translation comes first.</summary>
    public double[] Information { get; init; } = [];

    /// <summary>Which relative edges are loop closures. Empty for other kinds.</summary>
    public bool[] IsLoop { get; init; } = [];

    /// <summary>For each edge the w of its cost wc / (w + c), or 0 if it has no switch. Null when none has.</summary>
    public double[]? SwitchWeights { get; init; }

    /// <summary>The sensor offset of each 3D pose prior. Null when all are the identity.</summary>
    public Pose3[]? Offsets { get; init; }

    /// <summary>The id that the file gives each edge's switch or sensor offset. Null when none has one.</summary>
    public ulong?[]? LinkedIds { get; init; }

    public int Count => From.Length;

    public bool IsPrior => Kind is EdgeKind.PosePrior or EdgeKind.PositionPrior;

    public bool SeesLandmarks => Kind is EdgeKind.LandmarkPosition or EdgeKind.BearingRange;

    public int MeasurementSize => MeasuresPose ? PoseList.StrideOf(Dimension) : Dimension;

    /// <summary>The length of a residual, and so the order of Ω.</summary>
    public int ResidualSize => MeasuresPose ? 3 * (Dimension - 1) : Dimension;

    public int InformationSize => UpperTriangle.Length(ResidualSize);

    private bool MeasuresPose => Kind is EdgeKind.Relative or EdgeKind.PosePrior;

    /// <summary>The measurements as the pose or point type that matches the kind and dimension.</summary>
    public ReadOnlySpan<TValue> MeasurementsAs<TValue>()
        where TValue : unmanaged => MemoryMarshal.Cast<double, TValue>(Measurements);

    /// <summary>What to add to <see cref="To"/> where landmarks are numbered after the poses.</summary>
    public int FirstTo(int poseCount) => SeesLandmarks ? poseCount : 0;

    public ReadOnlySpan<double> MeasurementOf(int edge) => Measurements.AsSpan(edge * MeasurementSize, MeasurementSize);

    public ReadOnlySpan<double> InformationOf(int edge) => Information.AsSpan(edge * InformationSize, InformationSize);

    /// <summary>
    /// Whether every planar Ω weighs x and y alike and apart from θ, so that the frame is immaterial.
    /// </summary>
    public bool IsAlikeInBothFrames()
    {
        int edge = 0;
        while (edge < Count && InformationOf(edge) is [double xx, 0, 0, double yy, 0, _] && xx == yy)
        {
            edge++;
        }

        return edge == Count;
    }

    /// <summary>The given edges, in the given order.</summary>
    public EdgeSet Subset(int[] edges) => this with
    {
        From = Pick(From, edges),
        To = Pick(To, edges),
        Lines = Pick(Lines, edges),
        Measurements = Pick(Measurements, edges, MeasurementSize),
        Information = Pick(Information, edges, InformationSize),
        IsLoop = Kind == EdgeKind.Relative ? Pick(IsLoop, edges) : [],
        SwitchWeights = SwitchWeights is null ? null : Pick(SwitchWeights, edges),
        Offsets = Offsets is null ? null : Pick(Offsets, edges),
        LinkedIds = LinkedIds is null ? null : Pick(LinkedIds, edges),
    };

    private static TValue[] Pick<TValue>(TValue[] values, int[] edges, int stride = 1)
    {
        var picked = new TValue[edges.Length * stride];
        for (int index = 0; index < edges.Length; index++)
        {
            values.AsSpan(edges[index] * stride, stride).CopyTo(picked.AsSpan(index * stride));
        }

        return picked;
    }
}
