using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Online;

/// <summary>
/// Keeps track of the parts of the map and of what fixes each one's frame. A new vertex is a part of its own, and an
/// edge that joins two parts moves one of them rigidly to fit. So odometry places a new pose just as a loop places a
/// second run.
/// </summary>
internal sealed class Frames(LinearModel model)
{
    /// <summary>
    /// Takes in a new edge. Returns true if it only placed a new vertex, and so changes no other estimate.
    /// </summary>
    public bool Join(OnlineEdge edge)
    {
        model.EstimateEnds(edge);
        return Link(edge, moves: true);
    }

    /// <summary>Holds a vertex at its start, or else where it is. A part that is free to follow it does so.</summary>
    public void Hold(Vertex vertex)
    {
        Vertex part = PartOf(vertex);
        if (vertex.Start is { } start)
        {
            if (vertex.IsPose && !part.IsGrounded)
            {
                Move(part, FrameOf(vertex.Kind, model.EstimateOf(vertex)), FrameOf(vertex.Kind, start));
            }
            model.MoveTo(vertex, start);
        }
        vertex.IsHeld = true;
        if (vertex.Kind.MovesWithMap)
        {
            Ground(part, isRigid: vertex.IsPose);
        }
        model.SetStill(vertex, true);
    }

    /// <summary>
    /// Finds the parts anew, after the loss of an edge that may have held one together. Nothing moves.
    /// </summary>
    public void Regroup()
    {
        foreach (Vertex vertex in model.Vertices)
        {
            vertex.Part = vertex;
            vertex.NextInPart = null;
            vertex.IsGrounded = vertex.IsHeld;
            model.Tree.Unknowns[vertex.Unknown].IsTethered = false;
            model.Rebase(vertex);
            model.SetStill(vertex, vertex.IsHeld);
        }
        foreach (OnlineEdge edge in model.Edges)
        {
            edge.IsStructural = false;
            Link(edge, moves: false);
        }
    }

    public static bool AreJoined(Vertex one, Vertex other) => PartOf(one) == PartOf(other);

    /// <summary>Gives a pose or a point as a pose in space.</summary>
    public static Pose3 FrameOf(VariableKind kind, ReadOnlySpan<double> value) =>
        kind == VariableKind.PlanarPose ? VariableKind.Read<Pose2>(value).Lift()
        : kind == VariableKind.SpatialPose ? VariableKind.Read<Pose3>(value)
        : new Pose3(Point3.Of(value[..kind.TangentSize]), Rotation3.Identity);

    private static Vertex PartOf(Vertex vertex)
    {
        while (vertex.Part != vertex)
        {
            vertex.Part = vertex.Part.Part;
            vertex = vertex.Part;
        }
        return vertex;
    }

    /// <summary>
    /// The part that keeps its frame is a grounded one, else an older run, else that of the lowest pose.
    /// </summary>
    private static bool Yields(Vertex part, Vertex other) =>
        part.IsGrounded != other.IsGrounded ? other.IsGrounded
        : (part.NextInPart is null) != (other.NextInPart is null) ? part.NextInPart is null
        : part.IsPose != other.IsPose ? other.IsPose
        : part.Key.Id > other.Key.Id;

    private bool Link(OnlineEdge edge, bool moves)
    {
        int first = Array.FindIndex(edge.Ends, end => end.Kind.MovesWithMap);
        if (first < 0)
        {
            return false;
        }
        bool onlyPlaces = false;
        for (int end = first + 1; end < edge.Ends.Length; end++)
        {
            if (edge.Ends[end].Kind.MovesWithMap && !AreJoined(edge.Ends[first], edge.Ends[end]))
            {
                bool firstYields = Yields(PartOf(edge.Ends[first]), PartOf(edge.Ends[end]));
                onlyPlaces = firstYields ? Merge(edge, first, end, moves) : Merge(edge, end, first, moves);
            }
        }
        Vertex part = PartOf(edge.Ends[first]);
        if (!part.IsGrounded && !edge.Evaluator.IsRelative(edge))
        {
            edge.IsStructural = true;
            if (moves && edge.Evaluator.AnchorOf(edge) is { } anchor)
            {
                Pose3 sensor = FrameOf(edge.Ends[0].Kind, edge.Ends[0].Estimate) * anchor.Sensor;
                Move(part, sensor, anchor.RotationWeight > 0 ? anchor.Target : sensor with
                {
                    Position =
                    anchor.Target.Position
                });
            }
            Ground(part, IsRigid(edge));
        }
        if (!part.IsGrounded && part.IsPose)
        {
            model.SetStill(part, true);
        }
        return onlyPlaces;
    }

    private static bool IsRigid(OnlineEdge edge) =>
        edge.Given.Kind.Welds
            && UpperTriangle.IsClearlyPositiveDefinite(edge.Given.Kind.ResidualSize, edge.Given.Information);

    private bool Merge(OnlineEdge edge, int yielding, int staying, bool moves)
    {
        Vertex vertex = edge.Ends[yielding];
        Vertex part = PartOf(vertex);
        Vertex host = PartOf(edge.Ends[staying]);
        bool isAlone = part.NextInPart is null;
        ReadOnlySpan<double> placed = moves && !part.IsGrounded ? edge.Evaluator.Place(edge, yielding) : [];
        if (!placed.IsEmpty && isAlone)
        {
            model.MoveTo(vertex, placed);
        }
        else if (!placed.IsEmpty)
        {
            Move(part, FrameOf(vertex.Kind, vertex.Estimate), FrameOf(vertex.Kind, placed));
        }
        Release(part, isRigid: isAlone || IsRigid(edge));
        Vertex next = host.NextInPart ?? host;
        host.NextInPart = part.NextInPart ?? part;
        part.NextInPart = next;
        part.Part = host;
        edge.IsStructural = true;
        return !placed.IsEmpty && isAlone && vertex.Edges.Count == 1;
    }

    private void Ground(Vertex part, bool isRigid)
    {
        Release(part, isRigid);
        part.IsGrounded = true;
    }

    /// <summary>
    /// Lets go of the pose that fixed a part's frame. If what takes over may leave it free, it is tethered.
    /// </summary>
    private void Release(Vertex part, bool isRigid)
    {
        if (!part.IsGrounded)
        {
            model.SetStill(part, false);
            model.Tree.Unknowns[part.Unknown].IsTethered = !isRigid;
        }
    }

    private void Move(Vertex part, in Pose3 from, in Pose3 to)
    {
        Vertex vertex = part;
        do
        {
            model.EstimateOf(vertex);
            vertex.Kind.Move(vertex.Estimate, from, to);
            model.MoveTo(vertex, vertex.Estimate);
            vertex = vertex.NextInPart ?? part;
        }
        while (vertex != part);
    }
}
