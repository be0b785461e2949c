using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Linear;

namespace PoseGraph.Tests.Linear;

/// <summary>A random positive definite block matrix, held both our way and densely, in elimination order.</summary>
internal sealed class RandomSystem
{
    public RandomSystem(int seed, int nodes, double linksPerNode, int[] sizes)
    {
        var random = new Random(seed);
        int[] first = [.. Enumerable.Range(0, (int)(nodes * linksPerNode)).Select(_ => random.Next(nodes))];
        int[] second = [.. first.Select(_ => random.Next(nodes))];
        int[] nodeSizes = random.GetItems(sizes, nodes);
        Pattern = BlockPattern.FromPairs(nodes, first, second);
        Layout = new BlockLayout(SymbolicFactor.Analyse(Pattern, sizes[0]), node => nodeSizes[node]);
        Sparse = new BlockMatrix(Layout);
        Sparse.Clear();
        Dense = Matrix<double>.Build.Dense(Layout.Size, Layout.Size);
        int[] columnOf = Layout.Symbolic.ColumnOf;
        foreach ((int row, int column) in first.Zip(second, (one, other) => (columnOf[one], columnOf[other])))
        {
            if (row != column)
            {
                Matrix<double> left = Noise(random, 3, Layout.SizeOf(row));
                Matrix<double> right = Noise(random, 3, Layout.SizeOf(column));
                Add(row, row, left.TransposeThisAndMultiply(left));
                Add(row, column, left.TransposeThisAndMultiply(right));
                Add(column, column, right.TransposeThisAndMultiply(right));
            }
        }

        for (int block = 0; block < nodes; block++)
        {
            Add(block, block, 0.1 * Matrix<double>.Build.DenseIdentity(Layout.SizeOf(block)));
        }

        RightSide = Noise(random, Layout.Size, 1).Column(0);
    }

    public BlockPattern Pattern { get; }

    public BlockLayout Layout { get; }

    public BlockMatrix Sparse { get; }

    public Matrix<double> Dense { get; }

    public Vector<double> RightSide { get; }

    private static Matrix<double> Noise(Random random, int rows, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, (_, _) => random.NextDouble() - 0.5);

    private void Add(int row, int column, Matrix<double> block)
    {
        Sparse.Add(row, column, block.ToRowMajorArray());
        foreach ((int down, int across, double value) in block.EnumerateIndexed())
        {
            (int top, int left) = (Layout.Offsets[row] + down, Layout.Offsets[column] + across);
            Dense[top, left] += value;
            Dense[left, top] += row == column ? 0 : value;
        }
    }
}
