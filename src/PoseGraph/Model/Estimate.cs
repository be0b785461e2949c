using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>The values of the variables of one kind, by rising id.</summary>
internal sealed record VariableList(VariableKind Kind, double[] Values)
{
    public int Count { get; } = Values.Length / Kind.Stride;
}

/// <summary>
/// A value for every variable of a graph. Vertices are numbered through all lists: the poses first, then the landmarks,
/// then each further kind.
/// </summary>
internal sealed class Estimate
{
    /// <summary>Takes over the arrays.</summary>
    /// <param name="poses">They also tell the dimension.</param>
    /// <param name="landmarks">Each has as many coordinates as a pose's position.</param>
    /// <param name="others">There is one list for each further kind.</param>
    public Estimate(PoseList poses, double[] landmarks, params VariableList[] others)
    {
        Poses = poses;
        Space = PoseSpace.Of(poses.Dimension);
        Lists = [new(Space.Pose, poses.Values), new(Space.Point, landmarks), .. others];
    }

    public PoseSpace Space { get; }

    public PoseList Poses { get; }

    public VariableList[] Lists { get; }

    public VariableList Landmarks => Lists[1];

    /// <summary>Takes over the poses. Landmarks in the plane lose their z.</summary>
    public static Estimate Of(PoseList poses, Point3[] landmarks)
    {
        var estimate = new Estimate(poses, new double[landmarks.Length * poses.Dimension]);
        for (int landmark = 0; landmark < landmarks.Length; landmark++)
        {
            landmarks[landmark].CopyTo(estimate.ValueOf(poses.Count + landmark));
        }
        return estimate;
    }

    public Point3[] LandmarkPositions() =>
        [.. Enumerable.Range(Poses.Count, Landmarks.Count).Select(vertex => Point3.Of(ValueOf(vertex)))];

    public Point2[] LandmarksFromAbove() =>
        Array.ConvertAll(LandmarkPositions(), point => new Point2(point.X, point.Y));

    /// <summary>Finds the list that holds a vertex, and the vertex's place in it.</summary>
    public (int List, int Index) Locate(int vertex)
    {
        int list = 0;
        while (vertex >= Lists[list].Count)
        {
            vertex -= Lists[list].Count;
            list++;
        }
        return (list, vertex);
    }

    public VariableKind KindOf(int vertex) => Lists[Locate(vertex).List].Kind;

    public Span<double> ValueOf(int vertex)
    {
        (int list, int index) = Locate(vertex);
        int stride = Lists[list].Kind.Stride;
        return Lists[list].Values.AsSpan(index * stride, stride);
    }

    public TValue Get<TValue>(int vertex)
        where TValue : unmanaged => VariableKind.Read<TValue>(ValueOf(vertex));

    public void Set<TValue>(int vertex, in TValue value)
        where TValue : unmanaged => VariableKind.Write(value, ValueOf(vertex));

    /// <summary>Applies to one vertex the rigid motion that takes one frame onto another.</summary>
    public void Move(int vertex, in Pose3 from, in Pose3 to) => KindOf(vertex).Move(ValueOf(vertex), from, to);

    public Estimate Copy() => new(
        Poses.Clone(),
        [.. Landmarks.Values],
        Array.ConvertAll(Lists[2..], list => new VariableList(list.Kind, [.. list.Values])));

    public void CopyTo(Estimate target)
    {
        for (int list = 0; list < Lists.Length; list++)
        {
            Lists[list].Values.CopyTo(target.Lists[list].Values, 0);
        }
    }
}
