using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

internal enum RecordRole
{
    Edge,
    Vertex,
    Fix,
    Offset,
    Switch,
    SwitchPrior,
    Scan,
    Ignored,
}

/// <summary>What the ids after an edge's ends name.</summary>
internal enum Link
{
    None,
    Switch,

    /// <summary>The measurement is that of a sensor at this offset from the pose.</summary>
    Offset,

    /// <summary>The record must name an offset, but the residual leaves it out.</summary>
    UnusedOffset,

    /// <summary>The measurement is between two sensors, one at an offset from each pose.</summary>
    OffsetPair,
}

/// <summary>One entry of the <see cref="RecordTable"/>: a tag, and then ids, values and weights.</summary>
internal sealed class RecordType
{
    private readonly string idFields;

    /// <summary>The first sixteen bytes of the tag and a space.</summary>
    private readonly Vector128<byte> opening;

    /// <summary>It has a bit for each byte of the tag and the space, so a tag of sixteen bytes never matches.</summary>
    private readonly uint openingMask;

    /// <summary>Describes a record that is neither a vertex nor an edge.</summary>
    public RecordType(string name, RecordRole role, string ids, ValueFormat values)
    {
        Name = name;
        Tag = Encoding.ASCII.GetBytes(name);
        Role = role;
        idFields = ids;
        IdCount = CountWords(ids);
        Values = values;
        Span<byte> padded = stackalloc byte[32];
        Tag.CopyTo(padded);
        padded[Tag.Length] = (byte)' ';
        opening = Vector128.Create<byte>(padded);
        openingMask = (2u << Tag.Length) - 1;
    }

    /// <summary>Describes a vertex.</summary>
    public RecordType(string name, VariableKind variable, ValueFormat values)
        : this(name, RecordRole.Vertex, "id", values)
    {
        Variable = variable;
        Space = SpaceOf(variable);
        IsPose = variable == Space.Pose;
    }

    /// <summary>Describes an edge. Its weights are the upper triangle of Ω unless they are given.</summary>
    public RecordType(string name, FactorKind kind, string ids, ValueFormat values, WeightFormat? weights = null)
        : this(name, RecordRole.Edge, ids, values)
    {
        Kind = kind;
        Space = SpaceOf(kind.Ends[0]);
        Weights = weights ?? WeightFormat.Information;
        TailCount = Weights.CountFor(kind.ResidualSize);
        IsRelativeEdge = kind == Space.Relative;
    }

    public string Name { get; }

    public byte[] Tag { get; }

    public RecordRole Role { get; }

    /// <summary>It is null for a record that may stand in a 2D or a 3D graph.</summary>
    public PoseSpace? Space { get; }

    /// <summary>It is null unless the record is an edge.</summary>
    public FactorKind? Kind { get; }

    /// <summary>The kind of a vertex, or of the pose that an offset is.</summary>
    public VariableKind? Variable { get; init; }

    public bool IsPose { get; }

    public bool IsRelativeEdge { get; }

    public int IdCount { get; }

    public ValueFormat Values { get; }

    public WeightFormat Weights { get; } = WeightFormat.None;

    /// <summary>This many numbers follow the values, unless all are left out: the weights, or the padding.</summary>
    public int TailCount { get; private init; }

    /// <summary>
    /// Numbers after a vertex's value that mean nothing to us, such as a colour. Saving writes these.
    /// </summary>
    public double[] Padding
    {
        get;
        init
        {
            field = value;
            TailCount = value.Length;
        }
    } = [];

    public Link Link { get; init; }

    /// <summary>It is null unless the tag tells loop closures from odometry.</summary>
    public bool? IsLoop { get; init; }

    /// <summary>Whether a file with this record numbers its landmarks apart from its poses.</summary>
    public bool HasOwnLandmarkIds { get; init; }

    /// <summary>It is null if the weights are those of our own residual.</summary>
    public ResidualMap? Residual { get; init; }

    /// <summary>What the tag means in a file of iSAM's, if that differs.</summary>
    public IsamReading? InIsam { get; init; }

    /// <summary>What the tag means if its first id is no landmark's, which is known only once all is read.</summary>
    public RecordType? OnPose { get; init; }

    /// <summary>Whether saving may copy its lines, as it is the very record that its edges are saved as.</summary>
    public bool IsCopyable { get; init; }

    /// <summary>Whether its numbers are Ω as the model wants it, in any file.</summary>
    public bool HasPlainWeights => Weights == WeightFormat.Information && Residual is null && InIsam is null;

    /// <summary>Whether it may be part of a <see cref="PlainRun"/>.</summary>
    public bool CanRun =>
        IsPose ? Values.Count == Values.StoredCount : IsCopyable || (IsRelativeEdge && Weights == WeightFormat.None);

    /// <summary>The fields in words, for messages.</summary>
    public string Layout => $"{idFields} {Values.Fields}".Trim()
        + (TailCount == 0 ? "" : $" and {TailCount} {(Padding.Length > 0 ? "more numbers" : Weights.Noun)}");

    public static int CountWords(string words) => words.Length == 0 ? 0 : words.AsSpan().Count(' ') + 1;

    /// <summary>Whether a line begins with this tag exactly, and a blank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Begins(ReadOnlySpan<byte> line) =>
        (line.Length >= 16
            && (~Vector128.Equals(Vector128.Create(line), opening).ExtractMostSignificantBits() & openingMask) == 0)
        || (line.Length > Tag.Length && line[Tag.Length] is (byte)' ' or (byte)'\t' && line.StartsWith(Tag));

    private static PoseSpace SpaceOf(VariableKind kind) =>
        kind == PoseSpace.Planar.Pose || kind == PoseSpace.Planar.Point ? PoseSpace.Planar : PoseSpace.Spatial;
}
