using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Model.Factors;

namespace PoseGraph;

#pragma warning disable RS0026 // The overloads differ in the type of a required argument, so none can hide another.

/// <summary>
/// Builds a graph in code, in any order. Each <c>information</c> is the diagonal of Ω or its upper triangle by rows, with
/// translation first, and null stands for the identity. What cannot be used is refused with an
/// <see cref="InputException"/>, whose line is the edge's place among all edges, counted from 1.
/// </summary>
/// <param name="name">Messages call the graph this.</param>
public sealed class FactorGraphBuilder(string name = "graph")
{
    private readonly List<GivenEdge> edges = [];
    private readonly OrderedDictionary<Key, double[]> starts = [];
    private readonly List<Key> held = [];
    private readonly List<CustomFactorKind> customKinds = [];

    /// <summary>Adds odometry or a loop closure: pose <paramref name="to"/> as seen from <paramref name="from"/>.</summary>
    /// <param name="from">This is the id of the pose that sees.</param>
    /// <param name="to">This is the id of the pose that is seen.</param>
    /// <param name="measurement">It is in the frame of the first pose.</param>
    /// <param name="information">This is Ω. In 3D its rotation part weighs half angles, as in g2o.</param>
    /// <param name="loss">The default is the plain square.</param>
    /// <param name="isLoop">If null, the edge is a loop closure unless its ids are neighbours among the poses.</param>
    public FactorGraphBuilder AddEdge(
        ulong from, ulong to, Pose2 measurement, IReadOnlyList<double>? information = null, Loss loss = default,
        bool? isLoop = null) => Add(PoseSpace.Planar.Relative, [from, to], Pack(measurement), information, loss, isLoop);

    /// <inheritdoc cref="AddEdge(ulong, ulong, Pose2, IReadOnlyList{double}, Loss, bool?)"/>
    public FactorGraphBuilder AddEdge(
        ulong from, ulong to, Pose3 measurement, IReadOnlyList<double>? information = null, Loss loss = default,
        bool? isLoop = null) => Add(PoseSpace.Spatial.Relative, [from, to], Pack(measurement), information, loss, isLoop);

    /// <summary>Adds a measurement of a whole pose in the world.</summary>
    public FactorGraphBuilder AddPrior(
        ulong pose, Pose2 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Planar.PosePrior, [pose], Pack(measurement), information, loss);

    /// <summary>Adds a measurement of a whole pose in the world.</summary>
    public FactorGraphBuilder AddPrior(
        ulong pose, Pose3 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Spatial.PosePrior, [pose], Pack(measurement), information, loss);

    /// <summary>Adds a measurement of a pose's position in the world, such as a GPS fix.</summary>
    public FactorGraphBuilder AddPositionPrior(
        ulong pose, Point2 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Planar.PositionPrior, [pose], Pack(measurement), information, loss);

    /// <summary>Adds a measurement of a pose's position in the world, such as a GPS fix.</summary>
    public FactorGraphBuilder AddPositionPrior(
        ulong pose, Point3 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Spatial.PositionPrior, [pose], Pack(measurement), information, loss);

    /// <summary>Adds a landmark's position in the frame of a pose. Landmarks have ids of their own.</summary>
    public FactorGraphBuilder AddSighting(
        ulong pose, ulong landmark, Point2 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Planar.Sighting, [pose, landmark], Pack(measurement), information, loss);

    /// <summary>Adds a landmark's position in the frame of a pose. Landmarks have ids of their own.</summary>
    public FactorGraphBuilder AddSighting(
        ulong pose, ulong landmark, Point3 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Spatial.Sighting, [pose, landmark], Pack(measurement), information, loss);

    /// <summary>Adds the bearing, in radians, and the range of a landmark from a pose in the plane.</summary>
    public FactorGraphBuilder AddBearingRange(
        ulong pose, ulong landmark, double bearing, double range, IReadOnlyList<double>? information = null,
        Loss loss = default) => Add(PlanarSightingKind.BearingRange, [pose, landmark], [bearing, range], information, loss);

    /// <summary>Adds a factor of your own.</summary>
    public FactorGraphBuilder Add(Factor factor, IReadOnlyList<double>? information = null, Loss loss = default)
    {
        if (factor.Keys.Distinct().Count() < factor.Keys.Count)
        {
            throw Refusal("the factor names a variable twice", "give each of its keys once");
        }
        CustomFactorKind? kind = customKinds.Find(known => known.Describes(factor));
        if (kind is null)
        {
            kind = new CustomFactorKind(factor);
            customKinds.Add(kind);
        }
        return Add(kind, [.. factor.Keys.Select(key => key.Id)], [], information, loss, factor: factor);
    }

    /// <summary>
    /// Gives a variable its starting value, in place of any earlier one. Variables of your own types need one. Poses and
    /// landmarks need one only where built-in edges do not reach them.
    /// </summary>
    public FactorGraphBuilder SetStart<TValue>(ulong id, TValue value)
        where TValue : unmanaged, IVariable<TValue>
    {
        var key = Key.Of<TValue>(id);
        double[] numbers = Pack(value);
        starts[key] = !key.Kind.MovesWithMap || Array.TrueForAll(numbers, double.IsFinite)
            ? numbers
            : throw new InputException(name, 0, $"the start of {key} is not finite, or its quaternion is zero", "correct it");
        return this;
    }

    /// <summary>Keeps a variable at its starting value. If nothing else fixes the frame, the lowest pose is held.</summary>
    public FactorGraphBuilder Hold(Key key)
    {
        held.Add(key);
        return this;
    }

    /// <summary>Gives the graph so far. More may be added afterwards, for another graph.</summary>
    /// <exception cref="InputException">There is no edge, 2D and 3D are mixed, or a variable lacks its start.</exception>
    public FactorGraph Build()
    {
        var diagnostics = new Diagnostics();
        Graph graph = GivenEdge.Assemble(name, edges, starts, diagnostics);
        for (int vertex = graph.PoseCount; vertex < graph.VertexCount; vertex++)
        {
            if (!graph.HasVertex[vertex] && !graph.Vertices.KindOf(vertex).MovesWithMap)
            {
                throw LacksStart(graph, vertex);
            }
        }
        return new FactorGraph(graph.Holding(held.Select(key => VertexToHold(graph, key))), diagnostics);
    }

    /// <summary>Headings are wrapped and quaternions scaled to unit length, as when they are read from a file.</summary>
    private static double[] Pack<TValue>(TValue value)
        where TValue : unmanaged, IVariable<TValue>
    {
        double[] numbers = new double[VariableKind.Of<TValue>().Stride];
        switch (value)
        {
            case Pose2 pose:
                VariableKind.Write(pose with { Theta = Angle.Wrap(pose.Theta) }, numbers);
                break;
            case Pose3 pose when Math.Abs(pose.Rotation.Norm - 1) >= 1e-15:
                VariableKind.Write(pose with { Rotation = pose.Rotation.Normalized() }, numbers);
                break;
            default:
                VariableKind.Write(value, numbers);
                break;
        }
        return numbers;
    }

    private FactorGraphBuilder Add(
        FactorKind kind, ulong[] ids, double[] measurement, IReadOnlyList<double>? information, Loss loss,
        bool? isLoop = null, Factor? factor = null)
    {
        int order = kind.ResidualSize;
        double[] omega = information is null ? UpperTriangle.FromDiagonal([.. Enumerable.Repeat(1.0, order)])
            : information.Count == order ? UpperTriangle.FromDiagonal([.. information])
            : [.. information];
        if (omega.Length != UpperTriangle.Length(order))
        {
            throw Refusal(
                $"the information has {omega.Length} numbers",
                $"give its diagonal ({order} numbers) or its upper triangle by rows ({UpperTriangle.Length(order)})");
        }
        if (!measurement.Concat(omega).All(number => Math.Abs(number) <= InputLimits.LargestNumber))
        {
            throw Refusal("a number is NaN or beyond the limit of 1e50, or the quaternion is zero", "correct it");
        }
        bool isRepairable = kind.Welds && InformationMatrix.HasDefiniteBlocks(order, omega);
        if (!isRepairable && InformationMatrix.Classify(order, omega) == Definiteness.Indefinite)
        {
            throw Refusal(
                "the information matrix is indefinite, so the cost has no minimum", "give the inverse of the covariance");
        }
        edges.Add(new GivenEdge(kind, ids, measurement, omega, loss, isLoop, factor));
        return this;
    }

    /// <summary>A held pose without a start stays where the odometry puts it, but nothing else has such a place.</summary>
    private int VertexToHold(Graph graph, Key key)
    {
        int vertex = graph.VertexOf(key);
        if (vertex < 0)
        {
            throw new InputException(name, 0, $"there is no {key} to hold", "correct its id or its type");
        }
        return vertex < graph.PoseCount || graph.HasVertex[vertex] ? vertex : throw LacksStart(graph, vertex);
    }

    private InputException LacksStart(Graph graph, int vertex) =>
        new(name, graph.FirstLineOf(vertex), $"{graph.KeyOf(vertex)} has no starting value", "give it one with SetStart");

    private InputException Refusal(string problem, string remedy) => new(name, edges.Count + 1, problem, remedy);
}
