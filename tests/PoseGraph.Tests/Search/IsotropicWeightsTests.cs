using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Search.Proof;

namespace PoseGraph.Tests.Search;

public class IsotropicWeightsTests
{
    [Theory]
    [InlineData(2, 2, false)]
    [InlineData(2, 3, false)]
    [InlineData(2, 3, true)]
    [InlineData(3, 3, false)]
    [InlineData(3, 6, false)]
    [InlineData(3, 6, true)]
    public void TheWeightsLieBelowTheMatrixAndNotFarBelow(int dimension, int order, bool isCoupled)
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var root = Matrix<double>.Build.Random(order + 1, order, seed);
            Matrix<double> omega = Math.Pow(10, seed % 9 - 4) * root.TransposeThisAndMultiply(root);
            omega.MapIndexedInplace(
                (row, column, entry) => isCoupled || row < dimension == column < dimension ? entry : 0);
            double[] triangle =
                [.. Enumerable.Range(0, order).SelectMany(row => omega.Row(row).Enumerate().Skip(row))];
            (double tau, double kappa) = IsotropicWeights.Below(dimension, triangle);
            var round = Matrix<double>.Build.DenseDiagonal(order, order, axis => axis < dimension ? tau : kappa);

            Assert.True(Least(omega - round) >= 0, $"seed {seed}");
            Assert.True(Least(omega - (isCoupled ? 2.01 : 1.01) * round) < 0, $"seed {seed}");
            Assert.True(UpperTriangle.IsPositiveDefinite(order, triangle));
        }
    }

    [Fact]
    public void ASingularMatrixGetsNoWeight()
    {
        Assert.Equal(0, IsotropicWeights.Below(2, [1, 1, 0, 1, 0, 5]).Translation);
        Assert.Equal(default, IsotropicWeights.Below(2, [1, 0, 1, 1, 0, 1]));
        Assert.Equal(default, IsotropicWeights.Below(3, [1, 1, 0, 1, 0, 5]));
    }

    private static double Least(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
}
