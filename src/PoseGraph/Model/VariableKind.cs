using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>What the solver knows of one type of variable. A value is <see cref="Stride"/> packed numbers.</summary>
internal abstract class VariableKind(string name, int tangentSize, int stride)
{
    public static VariableKind PlanarPose { get; } = new MapVariableKind<Pose2>("pose");

    public static VariableKind SpatialPose { get; } = new MapVariableKind<Pose3>("pose");

    public static VariableKind PlanarPoint { get; } = new MapVariableKind<Point2>("landmark");

    public static VariableKind SpatialPoint { get; } = new MapVariableKind<Point3>("landmark");

    public static VariableKind Plane { get; } = new MapVariableKind<Plane>("plane");

    /// <summary>Messages put this word before an id.</summary>
    public string Name => name;

    public int TangentSize => tangentSize;

    public int Stride => stride;

    /// <summary>Whether a rigid motion of the map moves it. A calibration, for one, stays as it is.</summary>
    public virtual bool MovesWithMap => false;

    /// <summary>There is one instance for each type.</summary>
    public static VariableKind Of<TValue>()
        where TValue : unmanaged, IVariable<TValue> =>
        typeof(TValue) == typeof(Pose2) ? PlanarPose
        : typeof(TValue) == typeof(Pose3) ? SpatialPose
        : typeof(TValue) == typeof(Point2) ? PlanarPoint
        : typeof(TValue) == typeof(Point3) ? SpatialPoint
        : typeof(TValue) == typeof(Plane) ? Plane
        : VariableKind<TValue>.Custom;

    public static TValue Read<TValue>(ReadOnlySpan<double> numbers)
        where TValue : unmanaged => MemoryMarshal.Read<TValue>(MemoryMarshal.AsBytes(numbers));

    public static void Write<TValue>(in TValue value, Span<double> numbers)
        where TValue : unmanaged => MemoryMarshal.Write(MemoryMarshal.AsBytes(numbers), in value);

    /// <summary>Sets <paramref name="moved"/>, which may be the value itself, to the value after a step.</summary>
    public abstract void Retract(ReadOnlySpan<double> value, ReadOnlySpan<double> step, Span<double> moved);

    /// <exception cref="ArgumentException">The value has another type.</exception>
    public abstract void Unbox(object value, Span<double> numbers);

    /// <summary>Gives the values of vertices that nothing has placed yet.</summary>
    public virtual double[] Origins(int count) => new double[count * Stride];

    /// <summary>Applies the rigid motion that takes one frame onto another.</summary>
    public virtual void Move(Span<double> value, in Pose3 from, in Pose3 to)
    {
    }

    /// <inheritdoc cref="IMapElement{TSelf}.RigidGradient"/>
    public virtual (Point3 Shift, Point3 Rotation) RigidGradient(
        ReadOnlySpan<double> value, ReadOnlySpan<double> gradient, Point3 pivot) => default;
}

/// <summary>The kind of any type that can be a variable.</summary>
internal class VariableKind<TValue>(string name) : VariableKind(name, TValue.TangentSize, StrideOfValue())
    where TValue : unmanaged, IVariable<TValue>
{
    public static VariableKind Custom { get; } = new VariableKind<TValue>(typeof(TValue).Name);

    public sealed override void Retract(ReadOnlySpan<double> value, ReadOnlySpan<double> step, Span<double> moved) =>
        Write(Read<TValue>(value).Retract(step), moved);

    public sealed override void Unbox(object value, Span<double> numbers) => Write(
        value is TValue own ? own : throw new ArgumentException($"{value} is no {typeof(TValue).Name}.", nameof(value)),
        numbers);

    private static int StrideOfValue()
    {
        TValue value = default;
        return (MemoryMarshal.AsBytes(new ReadOnlySpan<TValue>(in value)).Length + sizeof(double) - 1) / sizeof(double);
    }
}

/// <summary>The kind of a variable that has a place in the map.</summary>
internal sealed class MapVariableKind<TValue>(string name) : VariableKind<TValue>(name)
    where TValue : unmanaged, IMapElement<TValue>
{
    public override bool MovesWithMap => true;

    public override double[] Origins(int count)
    {
        double[] values = base.Origins(count);
        MemoryMarshal.Cast<double, TValue>(values.AsSpan()).Fill(TValue.Origin);
        return values;
    }

    public override void Move(Span<double> value, in Pose3 from, in Pose3 to) =>
        Write(Read<TValue>(value).Moved(from, to), value);

    public override (Point3 Shift, Point3 Rotation) RigidGradient(
        ReadOnlySpan<double> value, ReadOnlySpan<double> gradient, Point3 pivot) =>
        Read<TValue>(value).RigidGradient(gradient, pivot);
}
