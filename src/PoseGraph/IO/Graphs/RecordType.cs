using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Model;
using static PoseGraph.Model.EdgeKind;

namespace PoseGraph.IO.Graphs;

internal enum RecordRole
{
    Edge,
    Pose,
    Landmark,
    Fix,
    Offset,
    Switch,
    SwitchPrior,
    Scan,
    Ignored,
}

/// <summary>How a record gives its weights.</summary>
internal enum WeightStyle
{
    None,
    Information,
    ToroInformation,
    Covariance,
    Deviations,
}

/// <summary>One tag of a graph file and the fields after it: ids, then values, then weights.</summary>
internal sealed class RecordType
{
    private static readonly RecordType[] All =
    [
        new("VERTEX_SE2", RecordRole.Pose, 2, "id", "x y theta"),
        new("VERTEX_SE3:QUAT", RecordRole.Pose, 3, "id", "x y z qx qy qz qw"),
        new("EDGE_SE2", Relative, 2, "i j", WeightStyle.Information),
        new("EDGE_SE3:QUAT", Relative, 3, "i j", WeightStyle.Information),
        new("EDGE_ODO", Relative, 2, "i j", WeightStyle.None) { IsLoop = false },
        new("EDGE_LOOP", Relative, 2, "i j", WeightStyle.None) { IsLoop = true },
        new("VERTEX_XY", RecordRole.Landmark, 2, "id", "x y"),
        new("EDGE_SE2_XY", LandmarkPosition, 2, "pose landmark", WeightStyle.Information),
        new("EDGE_PRIOR_SE2", PosePrior, 2, "id", WeightStyle.Information),
        new("EDGE_PRIOR_SE2_XY", PositionPrior, 2, "id", WeightStyle.Information),
        new("EDGE_SE3_PRIOR", PosePrior, 3, "id offset", WeightStyle.Information),
        new("EDGE_SE3_XYZ_PRIOR", PositionPrior, 3, "id offset", WeightStyle.Information),
        new("EDGE_SE3_PRIORXYZ", PositionPrior, 3, "id", WeightStyle.Information),
        new("PARAMS_SE2OFFSET", RecordRole.Offset, 0, "id", "x y theta"),
        new("PARAMS_SE3OFFSET", RecordRole.Offset, 0, "id", "x y z qx qy qz qw"),
        new("FIX", RecordRole.Fix, 0, "", ""),
        new("VERTEX_SWITCH", RecordRole.Switch, 0, "id", "value"),
        new("EDGE_SWITCH_PRIOR", RecordRole.SwitchPrior, 0, "id", "value weight"),
        new("EDGE_SE2_SWITCHABLE", Relative, 2, "i j switch", WeightStyle.Information),
        new("EDGE_SE3_SWITCHABLE", Relative, 3, "i j switch", WeightStyle.Information),
        new("VERTEX2", RecordRole.Pose, 2, "id", "x y theta"),
        new("VERTEX", RecordRole.Pose, 2, "id", "x y theta"),
        new("EDGE2", Relative, 2, "i j", WeightStyle.ToroInformation),
        new("EDGE", Relative, 2, "i j", WeightStyle.ToroInformation),
        new("EQUIV", RecordRole.Ignored, 0, "i j", ""),
        new("ODOMETRY", Relative, 2, "i j", WeightStyle.Covariance),
        new("LANDMARK", LandmarkPosition, 2, "pose landmark", WeightStyle.Covariance),
        new("BR", BearingRange, 2, "pose landmark", WeightStyle.Deviations),
        new("ROBOTLASER1", RecordRole.Scan, 0, "", ""),
    ];

    private readonly string fields;

    /// <summary>
    /// The tag and a space, and a bit for each of their bytes. A tag too long for that never matches.
    /// </summary>
    private readonly (Vector128<byte> Bytes, uint Mask) opening;

    private RecordType(string name, RecordRole role, int dimension, string ids, string values)
    {
        (Name, Tag, Role, Dimension) = (name, Encoding.ASCII.GetBytes(name), role, dimension);
        (IdCount, ValueCount, fields) = (CountWords(ids), CountWords(values), $"{ids} {values}");
        Span<byte> padded = stackalloc byte[32];
        Tag.CopyTo(padded);
        padded[Tag.Length] = (byte)' ';
        opening = (Vector128.Create<byte>(padded), (2u << Tag.Length) - 1);
        CanRun = role == RecordRole.Pose;
    }

    private RecordType(string name, EdgeKind kind, int dimension, string ids, WeightStyle style)
        : this(name, RecordRole.Edge, dimension, ids, MeasurementOf(kind, dimension))
    {
        (Kind, Style, Order) = (kind, style, ValueCount == 7 ? 6 : ValueCount);
        WeightCount = style switch
        {
            WeightStyle.None => 0,
            WeightStyle.Deviations => Order,
            _ => UpperTriangle.Length(Order),
        };
        HasLink = IdCount > (kind is PosePrior or PositionPrior ? 1 : 2);
        IsRelativeEdge = kind == Relative;
        CanRun = IsRelativeEdge && !HasLink && style is WeightStyle.None or WeightStyle.Information;
    }

    public string Name { get; }

    public byte[] Tag { get; }

    public RecordRole Role { get; }

    /// <summary>2 or 3; 0 for a record that may stand in either kind of graph.</summary>
    public int Dimension { get; }

    public int IdCount { get; }

    public int ValueCount { get; }

    public int WeightCount { get; }

    public EdgeKind Kind { get; }

    public WeightStyle Style { get; }

    /// <summary>Of an edge's Ω.</summary>
    public int Order { get; }

    /// <summary>Whether an edge's last id names a switch or a sensor offset.</summary>
    public bool HasLink { get; }

    public bool IsRelativeEdge { get; }

    /// <summary>Whether it may be part of a <see cref="PlainRun"/>.</summary>
    public bool CanRun { get; }

    /// <summary>Null unless the tag says.</summary>
    public bool? IsLoop { get; private init; }

    public bool EndsInAngle => Dimension == 2 && ValueCount == 3;

    public bool EndsInQuaternion => ValueCount == 7;

    /// <summary>The fields in words, for messages.</summary>
    public string Layout => fields.Trim() + Style switch
    {
        WeightStyle.None => "",
        WeightStyle.Deviations => " and their 2 standard deviations",
        WeightStyle.Covariance => $" and {WeightCount} covariance entries",
        _ => $" and {WeightCount} information entries",
    };

    /// <summary>The type with this tag in any letter case, or null.</summary>
    public static RecordType? Find(ReadOnlySpan<byte> tag)
    {
        foreach (RecordType type in All)
        {
            if (type.Tag.Length == tag.Length && Ascii.EqualsIgnoreCase(type.Tag, tag))
            {
                return type;
            }
        }

        return null;
    }

    /// <summary>The type that a line's first word names, or null.</summary>
    public static RecordType? OfLine(ReadOnlySpan<byte> line)
    {
        line = line.TrimStart(" \t\""u8);
        int end = line.IndexOfAny(" \t,;\""u8);
        return end < 0 ? null : Find(line[..end]);
    }

    /// <summary>The tag that edges of a kind are saved under.</summary>
    public static byte[] TagOf(EdgeKind kind, int dimension) =>
        Array.Find(All, type => type.Role == RecordRole.Edge && type.Kind == kind && type.Dimension == dimension)!.Tag;

    /// <summary>Whether a line begins with this tag exactly, and a blank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Begins(ReadOnlySpan<byte> line) =>
        (line.Length >= 16
            && (~Vector128.Equals(Vector128.Create(line), opening.Bytes).ExtractMostSignificantBits()
                & opening.Mask) == 0)
        || (line.Length > Tag.Length && line[Tag.Length] is (byte)' ' or (byte)'\t' && line.StartsWith(Tag));

    private static int CountWords(string words) => words.Length == 0 ? 0 : words.AsSpan().Count(' ') + 1;

    private static string MeasurementOf(EdgeKind kind, int dimension) => kind switch
    {
        Relative or PosePrior => dimension == 2 ? "x y theta" : "x y z qx qy qz qw",
        BearingRange => "bearing range",
        _ => dimension == 2 ? "x y" : "x y z",
    };
}
