using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>
/// What one kind of edge measures, and what it can do. Every ability defaults to "no", which is always safe: the solver
/// then finds out numerically, or says that it cannot.
/// </summary>
/// <param name="role">Tables and messages use this word for such an edge.</param>
/// <param name="measurementSize">This many numbers make a measurement.</param>
/// <param name="residualSize">This is the length of a residual, and so the order of Ω.</param>
/// <param name="ends">These are the kinds of the variables that an edge joins.</param>
internal abstract class FactorKind(string role, int measurementSize, int residualSize, params VariableKind[] ends)
{
    public string Role => role;

    /// <summary>Messages use these words for all edges of this kind.</summary>
    public virtual string Description => $"{role} edges";

    public int MeasurementSize => measurementSize;

    public int ResidualSize => residualSize;

    public VariableKind[] Ends => ends;

    /// <summary>The columns of an edge's Jacobian: the steps of its ends, side by side.</summary>
    public int JacobianWidth
    {
        get
        {
            int width = 0;
            foreach (VariableKind end in ends)
            {
                width += end.TangentSize;
            }
            return width;
        }
    }

    /// <summary>Whether it needs no fixed frame, so that the map can be moved rigidly at no cost.</summary>
    public virtual bool IsRelative => false;

    /// <summary>Whether a regular Ω makes its poses one rigid piece. A lone end is welded to the world.</summary>
    public virtual bool Welds => false;

    /// <summary>Whether a regular Ω fixes its second end, which is no pose, once its first is known.</summary>
    public virtual bool Locates => false;

    /// <summary>Whether the proof covers it. If so, <see cref="FramesOf"/> describes its residual.</summary>
    public virtual bool IsProvable => false;

    /// <summary>Gives the loops over a set of such edges.</summary>
    /// <param name="edges">They hold the measurements and weights.</param>
    /// <param name="frame">Only planar pose-to-pose edges heed it.</param>
    /// <param name="rotations">These come from <see cref="RotationsOf"/>.</param>
    public abstract FactorBatch CreateBatch(EdgeSet edges, ResidualFrame frame, Point2[] rotations);

    /// <summary>Gives the cosine and sine of each measured heading, for a kind whose loops want them at hand.</summary>
    public virtual Point2[] RotationsOf(EdgeSet edges) => [];

    /// <summary>
    /// Sets one end of an edge to where the other end and the measurement put it. False if it cannot.
    /// </summary>
    public virtual bool TryPlace(EdgeSet edges, int edge, int vertex, Estimate estimate) => false;

    /// <summary>Sets vertices that no one edge can place from all their edges, once the poses are placed.</summary>
    public virtual void PlaceJointly(EdgeSet edges, IEnumerable<int> vertices, Estimate estimate)
    {
    }

    /// <summary>Tells where in the world an edge wants its first end, given that its other ends are held.</summary>
    public virtual Anchor? AnchorOf(EdgeSet edges, int edge, Estimate estimate) => null;

    /// <summary>
    /// Gives the two frames that a provable edge wants to coincide. Its residual is that of a pose-to-pose edge with
    /// the error (Xᵢ Target)⁻¹ (Xⱼ Sensor), or only the translation of that. For a prior, Xᵢ is the world.
    /// </summary>
    public virtual (Pose3 Target, Pose3 Sensor) FramesOf(EdgeSet edges, int edge) =>
        throw new NotSupportedException($"The proof does not cover {Description}.");
}

/// <summary>A frame on a pose, and the place where the world wants it.</summary>
/// <param name="Sensor">This is the frame as seen from the pose.</param>
/// <param name="Target">This is where it should be.</param>
/// <param name="PositionWeight">It is 0 if the position is not measured.</param>
/// <param name="RotationWeight">It is 0 if the rotation is not measured.</param>
internal readonly record struct Anchor(Pose3 Sensor, Pose3 Target, double PositionWeight, double RotationWeight)
{
    /// <summary>Whether only x and y of the position are measured.</summary>
    public bool LacksHeight { get; init; }

    /// <summary>
    /// A unit vector in the sensor's frame, where it should point, and its weight, which is 0 for none.
    /// </summary>
    public (Point3 InSensor, Point3 InWorld, double Weight) Direction { get; private init; }

    /// <summary>Gives the anchor of a pose that knows only one direction of the world.</summary>
    public static Anchor OfDirection(Point3 inBody, Point3 inWorld, double weight) =>
        new(Pose3.Identity, Pose3.Identity, 0, 0) { Direction = (inBody, inWorld, weight) };
}
