using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Model.Factors;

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
    private const string Planar = "x y theta", Spatial = "x y z qx qy qz qw";

    /// <summary>A kind of variable or edge is saved under the first tag that it has here.</summary>
    private static readonly RecordType[] All =
    [
        new("VERTEX_SE2", VariableKind.PlanarPose, 2, Planar),
        new("VERTEX_SE3:QUAT", VariableKind.SpatialPose, 3, Spatial),
        new("EDGE_SE2", PoseSpace.Planar.Relative, 2, "i j", Planar),
        new("EDGE_SE3:QUAT", PoseSpace.Spatial.Relative, 3, "i j", Spatial),
        new("EDGE_ODO", PoseSpace.Planar.Relative, 2, "i j", Planar, WeightStyle.None) { IsLoop = false },
        new("EDGE_LOOP", PoseSpace.Planar.Relative, 2, "i j", Planar, WeightStyle.None) { IsLoop = true },
        new("VERTEX_XY", VariableKind.PlanarPoint, 2, "x y"),
        new("VERTEX_TRACKXYZ", VariableKind.SpatialPoint, 3, "x y z"),
        new("EDGE_SE2_XY", PoseSpace.Planar.Sighting, 2, "pose landmark", "x y"),
        new("EDGE_SE3_TRACKXYZ", PoseSpace.Spatial.Sighting, 3, "pose landmark offset", "x y z"),
        new("EDGE_PRIOR_SE2", PoseSpace.Planar.PosePrior, 2, "id", Planar),
        new("EDGE_PRIOR_SE2_XY", PoseSpace.Planar.PositionPrior, 2, "id", "x y"),
        new("EDGE_SE3_PRIOR", PoseSpace.Spatial.PosePrior, 3, "id offset", Spatial),
        new("EDGE_SE3_XYZ_PRIOR", PoseSpace.Spatial.PositionPrior, 3, "id offset", "x y z"),
        new("EDGE_SE3_PRIORXYZ", PoseSpace.Spatial.PositionPrior, 3, "id", "x y z"),
        new("PARAMS_SE2OFFSET", RecordRole.Offset, 0, "id", Planar),
        new("PARAMS_SE3OFFSET", RecordRole.Offset, 0, "id", Spatial),
        new("FIX", RecordRole.Fix, 0, "", ""),
        new("VERTEX_SWITCH", RecordRole.Switch, 0, "id", "value"),
        new("EDGE_SWITCH_PRIOR", RecordRole.SwitchPrior, 0, "id", "value weight"),
        new("EDGE_SE2_SWITCHABLE", PoseSpace.Planar.Relative, 2, "i j switch", Planar),
        new("EDGE_SE3_SWITCHABLE", PoseSpace.Spatial.Relative, 3, "i j switch", Spatial),
        new("VERTEX2", VariableKind.PlanarPose, 2, Planar),
        new("VERTEX", VariableKind.PlanarPose, 2, Planar),
        new("EDGE2", PoseSpace.Planar.Relative, 2, "i j", Planar, WeightStyle.ToroInformation),
        new("EDGE", PoseSpace.Planar.Relative, 2, "i j", Planar, WeightStyle.ToroInformation),
        new("EQUIV", RecordRole.Ignored, 0, "i j", ""),
        new("ODOMETRY", PoseSpace.Planar.Relative, 2, "i j", Planar, WeightStyle.Covariance),
        new("LANDMARK", PoseSpace.Planar.Sighting, 2, "pose landmark", "x y", WeightStyle.Covariance),
        new("BR", PlanarSightingKind.BearingRange, 2, "pose landmark", "bearing range", WeightStyle.Deviations),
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
    }

    private RecordType(string name, VariableKind variable, int dimension, string values)
        : this(name, RecordRole.Vertex, dimension, "id", values)
    {
        Variable = variable;
        IsPose = variable == PoseSpace.Of(dimension).Pose;
        CanRun = IsPose;
    }

    private RecordType(
        string name, FactorKind kind, int dimension, string ids, string values, WeightStyle style = WeightStyle.Information)
        : this(name, RecordRole.Edge, dimension, ids, values)
    {
        Kind = kind;
        Style = style;
        Order = kind.ResidualSize;
        WeightCount = style switch
        {
            WeightStyle.None => 0,
            WeightStyle.Deviations => Order,
            _ => UpperTriangle.Length(Order),
        };
        HasLink = IdCount > kind.Ends.Length;
        IsRelativeEdge = kind == PoseSpace.Of(dimension).Relative;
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

    /// <summary>It is null unless the record is an edge.</summary>
    public FactorKind? Kind { get; }

    /// <summary>It is null unless the record is a vertex.</summary>
    public VariableKind? Variable { get; }

    public bool IsPose { get; }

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

    /// <summary>Gives the record that edges of a kind are saved as, or null if they cannot be saved.</summary>
    public static RecordType? For(FactorKind kind) => Array.Find(All, type => type.Kind == kind);

    /// <summary>Gives the record that variables of a kind are saved as, or null if they cannot be saved.</summary>
    public static RecordType? For(VariableKind kind) => Array.Find(All, type => type.Variable == kind);

    /// <summary>Whether a line begins with this tag exactly, and a blank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Begins(ReadOnlySpan<byte> line) =>
        (line.Length >= 16
            && (~Vector128.Equals(Vector128.Create(line), opening.Bytes).ExtractMostSignificantBits()
                & opening.Mask) == 0)
        || (line.Length > Tag.Length && line[Tag.Length] is (byte)' ' or (byte)'\t' && line.StartsWith(Tag));

    private static int CountWords(string words) => words.Length == 0 ? 0 : words.AsSpan().Count(' ') + 1;


}
