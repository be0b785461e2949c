using PoseGraph.Model;
using PoseGraph.Model.Factors;

namespace PoseGraph;

/// <summary>
/// A measurement of your own, on any number of variables. It costs rᵀΩr. The solver calls it from several threads at
/// once, so it must not change.
/// </summary>
public abstract class Factor
{
    /// <summary>Names the variables that the residual depends on, each once.</summary>
    /// <param name="residualSize">This is the length of r.</param>
    /// <param name="keys">Their order is that of the values and of the Jacobian's columns.</param>
    protected Factor(int residualSize, params ReadOnlySpan<Key> keys)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(residualSize);
        ArgumentOutOfRangeException.ThrowIfZero(keys.Length);
        ResidualSize = residualSize;
        Keys = keys.ToArray().AsReadOnly();
    }

    /// <summary>The length of the residual, and so the order of Ω.</summary>
    public int ResidualSize { get; }

    /// <summary>The variables that the residual depends on.</summary>
    public IReadOnlyList<Key> Keys { get; }

    /// <summary>Sets the residual, which is zero where the values agree with the measurement.</summary>
    public abstract void Evaluate(FactorValues values, Span<double> residual);

    /// <summary>
    /// Sets the derivative of the residual by the steps of the variables, and returns true. By default it returns
    /// false, and the derivative is taken numerically.
    /// </summary>
    /// <param name="values">The derivative is taken here.</param>
    /// <param name="jacobian">It comes cleared. Each row has the columns of the first key, then the next key's.</param>
    public virtual bool TryDifferentiate(FactorValues values, Span<double> jacobian) => false;

    /// <summary>
    /// Checks <see cref="TryDifferentiate"/> against finite differences. It returns the largest difference between
    /// their entries, over the largest entry or 1. A right Jacobian gives less than about 10⁻⁶.
    /// </summary>
    /// <param name="values">There is one for each key. Choose them away from zero and from a perfect fit.</param>
    /// <exception cref="ArgumentException">The values do not match the keys.</exception>
    /// <exception cref="InvalidOperationException">The factor gives no Jacobian of its own.</exception>
    public double JacobianError(params ReadOnlySpan<object> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Keys.Count);
        var kind = new CustomFactorKind(this);
        double[] packed = new double[kind.ValueLength];
        for (int end = 0, start = 0; end < values.Length; start += kind.Ends[end++].Stride)
        {
            kind.Ends[end].Unbox(values[end], packed.AsSpan(start));
        }
        double[] analytic = new double[ResidualSize * kind.JacobianWidth];
        double[] numeric = new double[analytic.Length];
        if (!TryDifferentiate(new FactorValues(kind.Ends, packed), analytic))
        {
            throw new InvalidOperationException($"{GetType().Name} gives no Jacobian to check.");
        }
        kind.DifferentiateNumerically(new EdgeSet(kind) { Factors = [this] }, 0, packed, numeric);
        double error = analytic.Zip(numeric, (one, other) => Math.Abs(one - other)).Aggregate(Math.Max);
        return error / Math.Max(1, numeric.Max(Math.Abs));
    }
}
