using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model;
using PoseGraph.Model.Factors;

namespace PoseGraph;

#pragma warning disable RS0026 // The overloads differ in the type of a required argument, so none can hide another.

/// <summary>
/// The ways to add an edge, which <see cref="FactorGraphBuilder"/> and <see cref="IncrementalOptimizer"/> share. Each
/// <c>information</c> is the diagonal of Ω or its upper triangle by rows, with translation first, and null stands for
/// the identity. What cannot be used is refused with an <see cref="InputException"/>, whose line is the edge's place
/// among all edges, counted from 1.
/// </summary>
/// <typeparam name="TAdded">Adding an edge gives this back.</typeparam>
public abstract class EdgeCollector<TAdded>
{
    private readonly List<CustomFactorKind> customKinds = [];
    private int count;

    private protected EdgeCollector(string name) => Name = name;

    /// <summary>Messages call the graph this.</summary>
    private protected string Name { get; }

    /// <summary>
    /// Adds odometry or a loop closure: pose <paramref name="to"/> as seen from <paramref name="from"/>.
    /// </summary>
    /// <param name="from">This is the id of the pose that sees.</param>
    /// <param name="to">This is the id of the pose that is seen.</param>
    /// <param name="measurement">It is in the frame of the first pose.</param>
    /// <param name="information">This is Ω. In 3D its rotation part weighs half angles, as in g2o.</param>
    /// <param name="loss">The default is the plain square.</param>
    /// <param name="isLoop">If null, the edge is a loop closure unless its ids are neighbours among the poses.</param>
    public TAdded AddEdge(
        ulong from, ulong to, Pose2 measurement, IReadOnlyList<double>? information = null, Loss loss = default,
        bool? isLoop = null) =>
            Add(PoseSpace.Planar.Relative, [from, to], Pack(measurement), information, loss, isLoop);

    /// <inheritdoc cref="AddEdge(ulong, ulong, Pose2, IReadOnlyList{double}, Loss, bool?)"/>
    public TAdded AddEdge(
        ulong from, ulong to, Pose3 measurement, IReadOnlyList<double>? information = null, Loss loss = default,
        bool? isLoop = null) =>
            Add(PoseSpace.Spatial.Relative, [from, to], Pack(measurement), information, loss, isLoop);

    /// <summary>Adds a measurement of a whole pose in the world.</summary>
    public TAdded AddPrior(
        ulong pose, Pose2 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Planar.PosePrior, [pose], Pack(measurement), information, loss);

    /// <summary>Adds a measurement of a whole pose in the world.</summary>
    public TAdded AddPrior(
        ulong pose, Pose3 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Spatial.PosePrior, [pose], Pack(measurement), information, loss);

    /// <summary>Adds a measurement of a pose's position in the world, such as a GPS fix.</summary>
    public TAdded AddPositionPrior(
        ulong pose, Point2 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Planar.PositionPrior, [pose], Pack(measurement), information, loss);

    /// <summary>Adds a measurement of a pose's position in the world, such as a GPS fix.</summary>
    public TAdded AddPositionPrior(
        ulong pose, Point3 measurement, IReadOnlyList<double>? information = null, Loss loss = default) =>
        Add(PoseSpace.Spatial.PositionPrior, [pose], Pack(measurement), information, loss);

    /// <summary>Adds a landmark's position in the frame of a pose. Landmarks have ids of their own.</summary>
    public TAdded AddSighting(
        ulong pose, ulong landmark, Point2 measurement, IReadOnlyList<double>? information = null, Loss loss =
            default) =>
        Add(PoseSpace.Planar.Sighting, [pose, landmark], Pack(measurement), information, loss);

    /// <summary>Adds a landmark's position in the frame of a pose. Landmarks have ids of their own.</summary>
    public TAdded AddSighting(
        ulong pose, ulong landmark, Point3 measurement, IReadOnlyList<double>? information = null, Loss loss =
            default) =>
        Add(PoseSpace.Spatial.Sighting, [pose, landmark], Pack(measurement), information, loss);

    /// <summary>Adds the bearing, in radians, and the range of a landmark from a pose in the plane.</summary>
    public TAdded AddBearingRange(
        ulong pose, ulong landmark, double bearing, double range, IReadOnlyList<double>? information = null,
        Loss loss = default) =>
            Add(PlanarSightingKind.BearingRange, [pose, landmark], [bearing, range], information, loss);

    /// <summary>Adds a factor of your own.</summary>
    public TAdded Add(Factor factor, IReadOnlyList<double>? information = null, Loss loss = default)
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

    /// <summary>Takes an edge whose numbers have been checked.</summary>
    private protected abstract TAdded Take(GivenEdge edge);

    private protected double[] PackStart<TValue>(ulong id, TValue value)
        where TValue : unmanaged, IVariable<TValue>
    {
        var key = Key.Of<TValue>(id);
        double[] numbers = Pack(value);
        return !key.Kind.MovesWithMap || Array.TrueForAll(numbers, double.IsFinite)
            ? numbers
            : throw new InputException(
                Name, 0, $"the start of {key} is not finite, or its quaternion is zero", "correct it");
    }

    private protected InputException Refusal(string problem, string remedy) => new(Name, count + 1, problem, remedy);

    /// <summary>
    /// Headings are wrapped and quaternions scaled to unit length, as when they are read from a file.
    /// </summary>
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

    private TAdded Add(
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
                "the information matrix is indefinite, so the cost has no minimum",
                "give the inverse of the covariance");
        }
        TAdded added = Take(new GivenEdge(kind, ids, measurement, omega, loss, isLoop, factor));
        count++;
        return added;
    }
}
