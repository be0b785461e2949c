using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph;

/// <summary>The values of a factor's variables, in the order of its keys.</summary>
public readonly ref struct FactorValues
{
    private readonly VariableKind[] kinds;
    private readonly ReadOnlySpan<double> values;

    internal FactorValues(VariableKind[] kinds, ReadOnlySpan<double> values)
    {
        this.kinds = kinds;
        this.values = values;
    }

    /// <summary>Gives the value of the variable at this place among the keys, counted from 0.</summary>
    /// <exception cref="InvalidOperationException">That key names another type.</exception>
    public TValue Get<TValue>(int end)
        where TValue : unmanaged, IVariable<TValue>
    {
        if (kinds[end] != VariableKind.Of<TValue>())
        {
            throw new InvalidOperationException($"Key {end} of the factor does not name a {typeof(TValue).Name}.");
        }
        int start = 0;
        for (int earlier = 0; earlier < end; earlier++)
        {
            start += kinds[earlier].Stride;
        }
        return VariableKind.Read<TValue>(values[start..]);
    }
}
