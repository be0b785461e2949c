namespace PoseGraph.Geometry;

/// <summary>
/// A type that the solver can estimate. It is a struct of numbers, which moves by steps of
/// <see cref="TangentSize"/> numbers however many it stores.
/// </summary>
/// <typeparam name="TSelf">The type itself.</typeparam>
public interface IVariable<TSelf>
    where TSelf : unmanaged, IVariable<TSelf>
{
    /// <summary>The degrees of freedom, which is the length of a step.</summary>
    static abstract int TangentSize { get; }

    /// <summary>
    /// Gives the value after a step. It must be smooth in the step, and a zero step must not move it.
    /// </summary>
    TSelf Retract(ReadOnlySpan<double> tangent);
}
