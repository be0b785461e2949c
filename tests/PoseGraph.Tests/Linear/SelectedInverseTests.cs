using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Linear;

namespace PoseGraph.Tests.Linear;

public class SelectedInverseTests
{
    [Theory]
    [MemberData(nameof(SparseCholeskyTests.BlockSizes), MemberType = typeof(SparseCholeskyTests))]
    public void SmallInversesEqualTheDenseOne(int[] sizes)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            AssertEqualsDense(new RandomSystem(seed, 1 + seed, seed % 5 * 0.7, sizes));
        }
    }

    [Fact]
    public void FrontsOfSeveralBandsEqualTheDenseOne()
    {
        var system = new RandomSystem(1, 110, 6, [6, 6, 3, 1]);
        Assert.True(system.Layout.TallestPanel > 170);
        AssertEqualsDense(system);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void TheInverseCanTakeTheFactorsPlace(int size) =>
        AssertEqualsDense(new RandomSystem(2, 80, 2, [size]), isInPlace: true);

    private static void AssertEqualsDense(RandomSystem system, bool isInPlace = false)
    {
        (BlockLayout layout, SymbolicFactor symbolic) = (system.Layout, system.Layout.Symbolic);
        var factor = new SparseCholesky(layout);
        Assert.True(factor.Factorize(system.Sparse));
        var inverse = new SelectedInverse(factor, isInPlace);
        Matrix<double> expected = system.Dense.Inverse();
        for (int column = 0; column < symbolic.Count; column++)
        {
            foreach (int row in symbolic.EntryRows[symbolic.EntryStarts[column]..symbolic.EntryStarts[column + 1]])
            {
                AssertBlock(row, column);
                AssertBlock(column, row);
            }
        }

        void AssertBlock(int first, int second)
        {
            (int rows, int columns) = (layout.SizeOf(first), layout.SizeOf(second));
            var block = new double[rows * columns];
            inverse.CopyBlock(first, second, block, columns);
            Assert.Equal(
                expected.SubMatrix(layout.Offsets[first], rows, layout.Offsets[second], columns).ToRowMajorArray(),
                block,
                (one, other) => Math.Abs(one - other) < 1e-10);
        }
    }
}
