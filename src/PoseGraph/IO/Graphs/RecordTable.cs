using System.Runtime.CompilerServices;
using System.Text;
using PoseGraph.Model;
using PoseGraph.Model.Factors;
using static PoseGraph.IO.Graphs.ValueFormat;
using static PoseGraph.Model.PoseSpace;

namespace PoseGraph.IO.Graphs;

/// <summary>Every tag of a graph file. Reading and saving know a kind of record only through its entry here.</summary>
internal static class RecordTable
{
    /// <summary>A kind of variable or edge is saved under the first tag that it has here.</summary>
    private static readonly RecordType[] All =
    [
        // These make up nearly every file, so they are found first.
        new("VERTEX_SE2", Planar.Pose, PlanarPose),
        new("VERTEX_SE3:QUAT", Spatial.Pose, SpatialPose),
        new("EDGE_SE2", Planar.Relative, "i j", PlanarPose) { IsCopyable = true },
        new("EDGE_SE3:QUAT", Spatial.Relative, "i j", SpatialPose) { IsCopyable = true },
        new("EDGE_ODO", Planar.Relative, "i j", PlanarPose, WeightFormat.None) { IsLoop = false },
        new("EDGE_LOOP", Planar.Relative, "i j", PlanarPose, WeightFormat.None) { IsLoop = true },

        // These are the rest of g2o's.
        new("VERTEX_XY", Planar.Point, "x y"),
        new("VERTEX_TRACKXYZ", Spatial.Point, "x y z"),
        new("VERTEX_PLANE", VariableKind.Plane, Plane) { Padding = [0.2, 0.2, 0.2] },
        new("EDGE_SE2_XY", Planar.Sighting, "pose landmark", "x y"),
        new("EDGE_BEARING_SE2_XY", BearingSighting.Kind, "pose landmark", "bearing"),
        new("EDGE_SE3_TRACKXYZ", Spatial.Sighting, "pose landmark offset", "x y z") { Link = Link.Offset },
        new("EDGE_SE2_OFFSET", Planar.Relative, "i j offset offset", PlanarPose) { Link = Link.OffsetPair },
        new("EDGE_SE3_OFFSET", Spatial.Relative, "i j offset offset", SpatialPose) { Link = Link.OffsetPair },
        new("EDGE_PRIOR_SE2", Planar.PosePrior, "id", PlanarPose),
        new("EDGE_PRIOR_SE2_XY", Planar.PositionPrior, "id", "x y"),
        new("EDGE_SE3_PRIOR", Spatial.PosePrior, "id offset", SpatialPose) { Link = Link.Offset },
        new("EDGE_SE3_XYZ_PRIOR", Spatial.PositionPrior, "id offset", "x y z") { Link = Link.UnusedOffset },
        new("EDGE_POINTXYZ_PRIOR", LandmarkPrior.Kind, "id", "x y z")
        {
            // RTAB-Map writes its GPS fixes so.
            OnPose = new("EDGE_POINTXYZ_PRIOR", Spatial.PositionPrior, "id", "x y z"),
        },
        new("PARAMS_SE2OFFSET", RecordRole.Offset, "id", "x y theta") { Variable = Planar.Pose },
        new("PARAMS_SE3OFFSET", RecordRole.Offset, "id", SpatialPose) { Variable = Spatial.Pose },
        new("FIX", RecordRole.Fix, "", ""),
        new("ROBOTLASER1", RecordRole.Scan, "", ""),

        // These are hdl_graph_slam's, and then RTAB-Map's.
        new("EDGE_SE3_PLANE", PlaneSighting.Kind, "pose plane", Plane),
        new("EDGE_SE3_PRIORXY", HorizontalPrior.Kind, "id", "x y"),
        new("EDGE_SE3_PRIORXYZ", Spatial.PositionPrior, "id", "x y z"),
        new("EDGE_SE3_PRIORQUAT", QuaternionPrior.Kind, "id", ScalarFirstQuaternion),
        new("EDGE_SE3_PRIORVEC", DirectionPrior.Kind, "id", TwoDirections),
        new("EDGE_SE3", Spatial.Relative, "i j", SpatialPose),

        // These are Vertigo's switchable constraints.
        new("VERTEX_SWITCH", RecordRole.Switch, "id", "value"),
        new("EDGE_SWITCH_PRIOR", RecordRole.SwitchPrior, "id", "value weight"),
        new("EDGE_SE2_SWITCHABLE", Planar.Relative, "i j switch", PlanarPose) { Link = Link.Switch },
        new("EDGE_SE3_SWITCHABLE", Spatial.Relative, "i j switch", SpatialPose) { Link = Link.Switch },

        // These are TORO's. iSAM uses two of the tags for square roots.
        new("VERTEX2", Planar.Pose, PlanarPose),
        new("VERTEX", Planar.Pose, PlanarPose),
        new("VERTEX3", Spatial.Pose, EulerPose),
        new("EDGE2", Planar.Relative, "i j", PlanarPose, WeightFormat.ToroInformation)
        {
            InIsam = new(ForeignResiduals.PlanarDifference),
        },
        new("EDGE", Planar.Relative, "i j", PlanarPose, WeightFormat.ToroInformation),
        new("EDGE3", Spatial.Relative, "i j", EulerPose)
        {
            Residual = ForeignResiduals.EulerAngles,
            InIsam = new(ForeignResiduals.EulerAngles, IsamClue.NoVertices),
        },
        new("EQUIV", RecordRole.Ignored, "i j", ""),

        // These are GTSAM's. iSAM uses the first two for square roots.
        new("ODOMETRY", Planar.Relative, "i j", PlanarPose, WeightFormat.Covariance)
        {
            InIsam = new(ForeignResiduals.PlanarDifference, IsamClue.HeadingVariance),
        },
        new("LANDMARK", Planar.Sighting, "pose landmark", "x y", WeightFormat.Covariance)
        {
            HasOwnLandmarkIds = true,
            InIsam = new(Residual: null),
        },
        new("BR", PlanarSightingKind.BearingRange, "pose landmark", "bearing range", WeightFormat.Deviations)
        {
            HasOwnLandmarkIds = true,
        },
    ];

    /// <summary>Gives the type with this tag in any letter case, or null.</summary>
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

    /// <summary>Gives the type that a line's first word names, or null.</summary>
    public static RecordType? OfLine(ReadOnlySpan<byte> line)
    {
        line = line.TrimStart(" \t\""u8);
        int end = line.IndexOfAny(" \t,;\""u8);
        return end < 0 ? null : Find(line[..end]);
    }

    /// <summary>Finds a line's type, and tells whether the line begins with exactly that tag and a blank.</summary>
    /// <param name="line">It has no ending.</param>
    /// <param name="type">It comes as the type of the line before, which is nearly always right.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Identify(ReadOnlySpan<byte> line, ref RecordType? type)
    {
        if (type?.Begins(line) == true)
        {
            return true;
        }

        type = OfLine(line);
        return type?.Begins(line) == true;
    }

    /// <summary>Gives the record that edges of a kind are saved as, or null if they cannot be saved.</summary>
    public static RecordType? For(FactorKind kind) => Array.Find(All, type => type.Kind == kind);

    /// <summary>Does the same for edges that have a switch or offsets.</summary>
    public static RecordType? For(FactorKind kind, Link link) =>
        Array.Find(All, type => type.Kind == kind && type.Link == link);

    /// <summary>Gives the record that variables of a kind are saved as, or null if they cannot be saved.</summary>
    public static RecordType? For(VariableKind kind) => For(RecordRole.Vertex, kind);

    /// <summary>Gives the record that has a role, such as the offset that is a pose of some kind.</summary>
    public static RecordType? For(RecordRole role, VariableKind? kind = null) =>
        Array.Find(All, type => type.Role == role && type.Variable == kind);
}
