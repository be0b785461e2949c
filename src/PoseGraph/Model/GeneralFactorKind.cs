using PoseGraph.Geometry;

namespace PoseGraph.Model;

/// <summary>
/// A kind of edge with any sizes and any number of ends. It needs only its residual; the Jacobian is numeric unless it
/// gives one.
/// </summary>
internal abstract class GeneralFactorKind(
    string role, int measurementSize, int residualSize, params VariableKind[] ends)
    : FactorKind(role, measurementSize, residualSize, ends)
{
    /// <summary>Jobs with more numbers than this take their scratch space from the heap.</summary>
    public const int MostOnStack = 512;

    /// <summary>The numbers in the values of an edge's ends together.</summary>
    public int ValueLength { get; } = ends.Sum(end => end.Stride);

    public abstract void Evaluate(EdgeSet edges, int edge, FactorValues values, Span<double> residual);

    /// <summary>Sets the Jacobian by rows and returns true, or returns false. The span comes cleared.</summary>
    public virtual bool TryDifferentiate(EdgeSet edges, int edge, FactorValues values, Span<double> jacobian) => false;

    public sealed override FactorBatch CreateBatch(EdgeSet edges, ResidualFrame frame, Point2[] rotations) =>
        new GeneralBatch(edges, rotations, this);

    /// <summary>Copies the values of an edge's ends side by side.</summary>
    public void Gather(EdgeSet edges, int edge, Estimate estimate, Span<double> values)
    {
        for (int end = 0; end < Ends.Length; end++)
        {
            estimate.ValueOf(edges.Ends[end][edge]).CopyTo(values);
            values = values[Ends[end].Stride..];
        }
    }

    /// <summary>Sets the Jacobian by central differences. The values are changed, and put back.</summary>
    public void DifferentiateNumerically(EdgeSet edges, int edge, Span<double> values, Span<double> jacobian)
    {
        int width = JacobianWidth;
        int length = 2 * ResidualSize + width + ValueLength;
        Span<double> scratch = length <= MostOnStack ? stackalloc double[length] : new double[length];
        Span<double> ahead = scratch[..ResidualSize];
        Span<double> behind = scratch.Slice(ResidualSize, ResidualSize);
        int column = 0;
        int start = 0;
        foreach (VariableKind kind in Ends)
        {
            Span<double> value = values.Slice(start, kind.Stride);
            Span<double> step = scratch.Slice(2 * ResidualSize, kind.TangentSize);
            Span<double> centre = scratch.Slice(2 * ResidualSize + width, kind.Stride);
            value.CopyTo(centre);
            double size = StepSize(centre);
            for (int axis = 0; axis < step.Length; axis++, column++)
            {
                step[axis] = size;
                kind.Retract(centre, step, value);
                Evaluate(edges, edge, new FactorValues(Ends, values), ahead);
                step[axis] = -size;
                kind.Retract(centre, step, value);
                Evaluate(edges, edge, new FactorValues(Ends, values), behind);
                step[axis] = 0;
                for (int row = 0; row < ResidualSize; row++)
                {
                    jacobian[row * width + column] = (ahead[row] - behind[row]) / (2 * size);
                }
            }
            centre.CopyTo(value);
            start += kind.Stride;
        }
    }

    /// <summary>
    /// The cube root of a value's rounding error balances that error against the truncation of the difference. The cap
    /// keeps the step sensible for a struct that stores something other than doubles.
    /// </summary>
    private static double StepSize(ReadOnlySpan<double> value)
    {
        double largest = 1;
        foreach (double number in value)
        {
            largest = Math.Abs(number) > largest ? Math.Min(Math.Abs(number), 1e9) : largest;
        }
        return Math.Cbrt(2e-16 * largest);
    }
}
