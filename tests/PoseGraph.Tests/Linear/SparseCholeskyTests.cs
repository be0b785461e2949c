using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Linear;

namespace PoseGraph.Tests.Linear;

public class SparseCholeskyTests
{
    public static TheoryData<int[]> BlockSizes => new([1], [2], [3], [4], [6], [3, 2], [6, 1, 2, 3, 5]);

    [Theory]
    [MemberData(nameof(BlockSizes))]
    public void SmallFactorsEqualTheDenseOne(int[] sizes)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            AssertEqualsDense(new RandomSystem(seed, 1 + seed, seed % 5 * 0.7, sizes), threads: 1);
        }
    }

    [Theory]
    [InlineData(1, 150, 4, 6)]
    [InlineData(2, 290, 5, 3)]
    [InlineData(3, 700, 3, 1)]
    public void FrontsWideEnoughToPackAndShareEqualTheDenseOne(int seed, int nodes, double links, int size) =>
        AssertEqualsDense(new RandomSystem(seed, nodes, links, [size, size, 2]), threads: 3);

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void SmallFrontsUnderDenseOnesEqualTheDenseFactor(int size)
    {
        var system = new RandomSystem(size, 200, 1.8, [size]);
        Assert.Contains(system.Layout.Panels, panel => panel.IsSmall && panel.Below > 2 * size);
        Assert.Contains(system.Layout.Panels, panel => !panel.IsSmall && panel.Below > 0);
        AssertEqualsDense(system, threads: 2);
    }

    [Theory]
    [MemberData(nameof(BlockSizes))]
    public void MagnitudesAndTheLowerSolveEqualTheDenseOnes(int[] sizes)
    {
        var system = new RandomSystem(9, 120, 1.8, sizes);
        var factor = new SparseCholesky(system.Layout);
        Assert.True(factor.Factorize(system.Sparse));
        Matrix<double> lower = system.Dense.Cholesky().Factor, magnitudes = lower.PointwiseAbs();
        Vector<double> weights = system.RightSide.PointwiseAbs();
        var sums = Vector<double>.Build.Dense(weights.Count);
        factor.AddMagnitudes(weights.ToArray(), sums.AsArray());
        Assert.Equal(0, (magnitudes * magnitudes.TransposeThisAndMultiply(weights) - sums).InfinityNorm(), 1e-11);
        Vector<double> solved = system.RightSide.Clone();
        factor.SolveLower(solved.AsArray());
        Assert.Equal(0, (lower * solved - system.RightSide).InfinityNorm(), 1e-12);
    }

    [Theory]
    [InlineData(400, 2, 6)]
    [InlineData(900, 1.5, 3)]
    public void ThreadsDoNotChangeABit(int nodes, double links, int size)
    {
        var system = new RandomSystem(5, nodes, links, [size]);
        double[] alone = Solve(system, threads: 1);
        Assert.All([2, 3, 8], threads => Assert.Equal(alone, Solve(system, threads)));
    }

    [Theory]
    [MemberData(nameof(BlockSizes))]
    public void AShiftFailsExactlyWhenItPassesTheLeastEigenvalue(int[] sizes)
    {
        var system = new RandomSystem(6, 40, 4, sizes);
        double least = system.Dense.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
        var factor = new SparseCholesky(system.Layout);
        Assert.False(factor.Factorize(system.Sparse, [.. Enumerable.Repeat(-1.0001 * least, system.Layout.Size)]));
        Assert.True(factor.Factorize(system.Sparse, [.. Enumerable.Repeat(-0.9999 * least, system.Layout.Size)]));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(0)]
    public void AnUnusablePivotFails(double value)
    {
        var system = new RandomSystem(7, 10, 2, [3]);
        system.Sparse.Diagonal(0, 0, 0) = value;
        Assert.False(new SparseCholesky(system.Layout).Factorize(system.Sparse));
    }

    [Fact]
    public void ProductsEqualTheDenseOnes()
    {
        var system = new RandomSystem(8, 30, 2, [6, 3, 2]);
        var product = new double[system.Layout.Size];
        system.Sparse.Multiply(system.RightSide.ToArray(), product);
        Assert.Equal(0, (system.Dense * system.RightSide - Vector<double>.Build.Dense(product)).InfinityNorm(), 1e-12);
    }

    private static double[] Solve(RandomSystem system, int threads)
    {
        var factor = new SparseCholesky(system.Layout, threads);
        Assert.True(factor.Factorize(system.Sparse));
        double[] solution = system.RightSide.ToArray();
        factor.Solve(solution);
        return solution;
    }

    private static void AssertEqualsDense(RandomSystem system, int threads)
    {
        var factor = new SparseCholesky(system.Layout, threads);
        Assert.True(factor.Factorize(system.Sparse));
        var dense = system.Dense.Cholesky();
        Assert.Equal(0, (dense.Factor - Expand(factor)).Enumerate().Max(Math.Abs), 1e-11);
        var solution = Vector<double>.Build.Dense(Solve(system, threads));
        Assert.Equal(0, (dense.Solve(system.RightSide) - solution).InfinityNorm(), 1e-10);
    }

    private static Matrix<double> Expand(SparseCholesky factor)
    {
        BlockLayout layout = factor.Layout;
        var lower = Matrix<double>.Build.Dense(layout.Size, layout.Size);
        foreach ((Panel panel, Supernode supernode) in layout.Panels.Zip(layout.Symbolic.Supernodes))
        {
            int[] rows =
            [
                .. Enumerable.Range(panel.FirstColumn, panel.Width),
                .. layout.Symbolic.RowsBelow(supernode).ToArray().SelectMany(
                    row => Enumerable.Range(layout.Offsets[row], layout.SizeOf(row))),
            ];
            for (int column = 0; column < panel.Width; column++)
            {
                for (int row = column; row < rows.Length; row++)
                {
                    lower[rows[row], rows[column]] = factor.Storage.ValuesOf(panel)[column * panel.Stride + row];
                }
            }
        }

        return lower;
    }
}
