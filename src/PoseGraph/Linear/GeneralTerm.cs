using PoseGraph.Geometry;

namespace PoseGraph.Linear;

/// <summary>
/// One edge's share of the normal equations, for blocks of any sizes. It adds only to the block columns of one slice,
/// so that threads can fill slices side by side.
/// </summary>
internal sealed class GeneralTerm
{
    private readonly int[] sizes;
    private readonly int width;
    private readonly double[] weightedResidual;
    private readonly double[] gradient;
    private readonly double[] column;

    /// <summary>This is ΩJ, by columns.</summary>
    private readonly double[] weightedJacobian;

    private readonly double[] block;

    public GeneralTerm(int residualSize, int[] endSizes)
    {
        sizes = endSizes;
        width = endSizes.Sum();
        Residual = new double[residualSize];
        Jacobian = new double[residualSize * width];
        Columns = new int[endSizes.Length];
        weightedResidual = new double[residualSize];
        gradient = new double[width];
        column = new double[residualSize];
        weightedJacobian = new double[residualSize * width];
        block = new double[endSizes.Max() * endSizes.Max()];
    }

    public double[] Residual { get; }

    /// <summary>It goes by rows, with the ends side by side.</summary>
    public double[] Jacobian { get; }

    /// <summary>The block column of each end. It is negative for a held one.</summary>
    public int[] Columns { get; }

    /// <summary>Returns rᵀΩr. Call it once the residual and the Jacobian are set.</summary>
    public double Weigh(ReadOnlySpan<double> information)
    {
        double square = UpperTriangle.Weigh(information, Residual, weightedResidual);
        for (int index = 0; index < width; index++)
        {
            gradient[index] = Vectors.Dot(LoadColumn(index), weightedResidual);
        }
        return square;
    }

    /// <summary>Adds a multiple of JᵀΩr.</summary>
    public void AddGradient(BlockLayout layout, double[] sum, double scale, int firstColumn, int columnCount)
    {
        for (int end = 0, start = 0; end < sizes.Length; start += sizes[end++])
        {
            if ((uint)(Columns[end] - firstColumn) < columnCount)
            {
                Span<double> part = sum.AsSpan(layout.Offsets[Columns[end]], sizes[end]);
                Vectors.AddScaled(part, scale, gradient.AsSpan(start, sizes[end]), part);
            }
        }
    }

    /// <summary>Adds scale · JᵀΩJ + bend · ggᵀ, where g = JᵀΩr.</summary>
    public void AddProducts(
        BlockMatrix matrix, ReadOnlySpan<double> information, double scale, double bend, int firstColumn,
        int columnCount)
    {
        for (int index = 0; index < width; index++)
        {
            UpperTriangle.Weigh(information, LoadColumn(index), WeightedColumn(index));
        }
        for (int right = 0, rightStart = 0; right < sizes.Length; rightStart += sizes[right++])
        {
            bool isOwn = (uint)(Columns[right] - firstColumn) < columnCount;
            for (int left = 0, leftStart = 0; isOwn && left < sizes.Length; leftStart += sizes[left++])
            {
                if (Columns[left] >= Columns[right])
                {
                    SetBlock(leftStart, sizes[left], rightStart, sizes[right], scale, bend);
                    matrix.Add(Columns[left], Columns[right], block);
                }
            }
        }
    }

    private void SetBlock(int top, int rows, int left, int columns, double scale, double bend)
    {
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<double> own = LoadColumn(top + row);
            for (int index = 0; index < columns; index++)
            {
                block[row * columns + index] = scale * SmallMatrix.Dot(own, WeightedColumn(left + index))
                    + bend * gradient[top + row] * gradient[left + index];
            }
        }
    }

    private Span<double> WeightedColumn(int index) => weightedJacobian.AsSpan(index * column.Length, column.Length);

    private double[] LoadColumn(int index)
    {
        for (int row = 0; row < column.Length; row++)
        {
            column[row] = Jacobian[row * width + index];
        }
        return column;
    }
}
