using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model.Factors;

namespace PoseGraph.Model;

/// <summary>
/// The plane or space that a graph's poses live in. It holds all that differs between the two, so that other code need
/// not ask which it is.
/// </summary>
internal abstract class PoseSpace(int dimension, VariableKind pose, VariableKind point)
{
    public static PoseSpace Planar { get; } = new PlanarSpace();

    public static PoseSpace Spatial { get; } = new SpatialSpace();

    /// <summary>The numbers in a position, which come first in a step.</summary>
    public int Dimension => dimension;

    /// <summary>The numbers in a step of a pose, and in the residual of a pose-to-pose edge.</summary>
    public int TangentSize => pose.TangentSize;

    /// <summary>The numbers in the rotation of a step.</summary>
    public int RotationSize => TangentSize - Dimension;

    public VariableKind Pose => pose;

    public VariableKind Point => point;

    public abstract FactorKind Relative { get; }

    public abstract FactorKind PosePrior { get; }

    public abstract FactorKind PositionPrior { get; }

    /// <summary>A landmark's coordinates in the frame of a pose.</summary>
    public abstract SightingKind Sighting { get; }

    /// <summary>The radians for each unit of a small rotation residual. A 3D residual holds half angles.</summary>
    public abstract double RadiansPerResidual { get; }

    /// <summary>This is the size of the set of all rotations, measured in radians.</summary>
    public abstract double RotationVolume { get; }

    /// <summary>How many entries of <see cref="State.Rotations"/> a pose has.</summary>
    public abstract int Headings { get; }

    /// <summary>Tables use these names for the numbers of a step along the world's axes.</summary>
    public abstract string[] AxisNames { get; }

    public static PoseSpace Of(int dimension) => dimension == 2 ? Planar : Spatial;

    /// <summary>Gives the space of a set of edges that start at poses.</summary>
    public static PoseSpace Of(EdgeSet edges) => edges.Kind.Ends[0] == VariableKind.PlanarPose ? Planar : Spatial;

    /// <summary>Gives the diagonal of an Ω with one weight for translation and one for rotation.</summary>
    public double[] Diagonal(double translation, double rotation) =>
        [.. Enumerable.Repeat(translation, Dimension), .. Enumerable.Repeat(rotation, RotationSize)];

    /// <summary>Sets a step from its two parts. The plane has no z, and rotates about z alone.</summary>
    public void SetTangent(Point3 shift, Point3 rotation, Span<double> tangent)
    {
        shift.CopyTo(tangent[..Dimension]);
        for (int axis = 0; axis < RotationSize; axis++)
        {
            tangent[Dimension + axis] = rotation[3 - RotationSize + axis];
        }
    }

    /// <summary>Sets the matrix that turns a step in a pose's own frame into one along the world's axes.</summary>
    public void SetWorldAxes(Rotation3 rotation, Span<double> matrix) => Adjoint(new Pose3(default, rotation), matrix);

    /// <summary>Gives the rotation vector of the error that a pose-to-pose residual stands for.</summary>
    public abstract Point3 RotationOfResidual(ReadOnlySpan<double> residual);

    /// <summary>Gives the nearest pose that lies in this space.</summary>
    public abstract Pose3 Project(in Pose3 pose);

    /// <inheritdoc cref="ILieGroup{TSelf}.Log"/>
    public abstract void Log(in Pose3 motion, Span<double> tangent);

    /// <inheritdoc cref="ILieGroup{TSelf}.Adjoint"/>
    public abstract void Adjoint(in Pose3 pose, Span<double> matrix);

    /// <summary>Gives the rotation R of this space that maximises trace(RᵀM).</summary>
    public abstract Rotation3 NearestRotation(in Matrix3 matrix);

    /// <summary>Gives the harmonic mean of an Ω's rotation weights, in which the weakest axis counts most.</summary>
    public abstract double RotationWeight(ReadOnlySpan<double> information);

    /// <summary>Gives the measured rotation of one of a batch's pose-to-pose edges.</summary>
    public abstract Matrix3 MeasuredRotation(FactorBatch batch, int edge);

    /// <summary>Gives a pose the rotation nearest to a matrix, of which the plane needs only the first row.</summary>
    public abstract void SetRotation(State state, int pose, in Matrix3 matrix);

    /// <summary>Takes a vector from a pose's frame to the world's.</summary>
    public abstract Point3 Rotate(State state, int pose, Point3 vector);

    /// <summary>Sums the unweighted squares of the rotation residuals of pose-to-pose edges.</summary>
    public abstract double RotationMisfit(EdgeSet edges, PoseList poses);

    /// <summary>Moves the free ones among a range of poses by a step.</summary>
    public abstract void Retract(in PoseStep step, State from, State to, int first, int end);

    /// <summary>Adds to a pose's diagonal block what the bend of its arc contributes, given its gradient.</summary>
    public abstract void AddCurvatureOfArc(in CurvatureSink sink, ReadOnlySpan<double> gradient);

    /// <summary>Gives the rotation vector of a pose's step along the world's axes.</summary>
    public abstract Point3 WorldRotation(State state, int pose, ReadOnlySpan<double> step);
}

/// <summary>A step of all poses, and how to take it.</summary>
/// <param name="Values">It is in elimination order.</param>
/// <param name="Scale">This multiple of it is taken.</param>
/// <param name="Columns">Each vertex has a block column, which is negative if it is held.</param>
/// <param name="Offsets">Each block column begins here in the step.</param>
/// <param name="FollowsArcs">If not, positions move in straight lines.</param>
internal readonly record struct PoseStep(double[] Values, double Scale, int[] Columns, int[] Offsets, bool FollowsArcs);

/// <summary>The part of a space that its pose type gives.</summary>
internal abstract class PoseSpace<TPose>(VariableKind point)
    : PoseSpace(point.TangentSize, VariableKind.Of<TPose>(), point)
    where TPose : unmanaged, IPose<TPose>
{
    public sealed override Pose3 Project(in Pose3 pose) => TPose.Project(pose).Lift();

    public sealed override void Log(in Pose3 motion, Span<double> tangent) => TPose.Project(motion).Log(tangent);

    public sealed override void Adjoint(in Pose3 pose, Span<double> matrix) => TPose.Project(pose).Adjoint(matrix);
}
