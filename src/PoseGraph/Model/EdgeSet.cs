using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>The edges of one kind, as parallel arrays that nobody writes to once the graph is built.</summary>
internal sealed record EdgeSet(FactorKind Kind)
{
    /// <summary>
    /// For each end of the kind, the vertex of each edge. See <see cref="Estimate"/> for their numbers.
    /// </summary>
    public int[][] Ends { get; init; } = Array.ConvertAll(Kind.Ends, _ => Array.Empty<int>());

    /// <summary>Lines of the source file, counted from 1. An edge that no file holds has 0.</summary>
    public int[] Lines { get; init; } = [];

    /// <summary>Each edge has <see cref="MeasurementSize"/> numbers. Quaternions have unit length.</summary>
    public double[] Measurements { get; init; } = [];

    /// <summary>The upper triangle of each positive semidefinite Ω by rows, with translation first.</summary>
    public double[] Information { get; init; } = [];

    /// <summary>Tells which pose-to-pose edges are loop closures. It is empty for other kinds.</summary>
    public bool[] IsLoop { get; init; } = [];

    /// <summary>The loss of each edge. It is null when every cost is a plain square.</summary>
    public Loss[]? Losses { get; init; }

    /// <summary>
    /// The sensor of each edge as seen from its pose; of a pose-to-pose edge, from its second pose. It is null when all
    /// are the identity.
    /// </summary>
    public Pose3[]? Offsets { get; init; }

    /// <summary>The ids that the file gives each edge's switch and offsets. It is null when none has one.</summary>
    public LinkedIds[]? LinkedIds { get; init; }

    /// <summary>The user's own object for each edge of a custom kind.</summary>
    public Factor[]? Factors { get; init; }

    /// <summary>The first end of each edge.</summary>
    public int[] From => Ends[0];

    /// <summary>The last end of each edge. For a prior that is the first.</summary>
    public int[] To => Ends[^1];

    public int Count => From.Length;

    public bool IsPrior => Ends.Length == 1;

    public int MeasurementSize => Kind.MeasurementSize;

    public int ResidualSize => Kind.ResidualSize;

    public int InformationSize => UpperTriangle.Length(ResidualSize);

    /// <summary>Gives the measurements as the pose or point type that the kind stores.</summary>
    public ReadOnlySpan<TValue> MeasurementsAs<TValue>()
        where TValue : unmanaged => MemoryMarshal.Cast<double, TValue>(Measurements);

    public ReadOnlySpan<double> MeasurementOf(int edge) => Measurements.AsSpan(edge * MeasurementSize, MeasurementSize);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> InformationOf(int edge) => Information.AsSpan(edge * InformationSize, InformationSize);

    /// <summary>Gives a diagonal entry of an edge's Ω.</summary>
    public double WeightOf(int edge, int axis) => InformationOf(edge)[UpperTriangle.Index(ResidualSize, axis, axis)];

    public Pose3 OffsetOf(int edge) => Offsets?[edge] ?? Pose3.Identity;

    /// <summary>Gives the word that tables and messages use for an edge.</summary>
    public string RoleOf(int edge) => IsLoop.Length > 0 && IsLoop[edge] ? "loop" : Kind.Role;

    public bool Touches(int edge, int vertex) => Array.Exists(Ends, end => end[edge] == vertex);

    /// <summary>Whether an edge's Ω weighs every direction.</summary>
    public bool IsRegular(int edge) => UpperTriangle.IsClearlyPositiveDefinite(ResidualSize, InformationOf(edge));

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

    /// <summary>Gives pose-to-pose edges with the weight of their rotations multiplied.</summary>
    public EdgeSet WithRotationWeights(double factor)
    {
        int dimension = PoseSpace.Of(this).Dimension;
        double[] scales =
        [
            .. from row in Enumerable.Range(0, ResidualSize)
               from column in Enumerable.Range(row, ResidualSize - row)
               select row >= dimension ? factor : column >= dimension ? Math.Sqrt(factor) : 1,
        ];
        return this with
        {
            Information = [.. Information.Select((entry, index) => entry * scales[index % scales.Length])],
        };
    }

    /// <summary>Gives the chosen edges, in the given order.</summary>
    public EdgeSet Subset(int[] edges) => this with
    {
        Ends = Array.ConvertAll(Ends, end => Pick(end, edges)),
        Lines = Pick(Lines, edges),
        Measurements = Pick(Measurements, edges, MeasurementSize),
        Information = Pick(Information, edges, InformationSize),
        IsLoop = IsLoop.Length > 0 ? Pick(IsLoop, edges) : [],
        Losses = Losses is null ? null : Pick(Losses, edges),
        Offsets = Offsets is null ? null : Pick(Offsets, edges),
        LinkedIds = LinkedIds is null ? null : Pick(LinkedIds, edges),
        Factors = Factors is null ? null : Pick(Factors, edges),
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
