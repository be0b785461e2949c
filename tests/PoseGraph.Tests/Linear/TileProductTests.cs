using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Tests.Linear;

public class TileProductTests
{
    [Fact]
    public void TwoLanesMatchTheDenseProduct() => Compare<TwoLanes, Vector128<double>>();

    [Fact]
    public void FourLanesMatchTheDenseProduct() => Compare<FourLanes, Vector256<double>>();

    [Fact]
    public void EightLanesMatchTheDenseProduct() => Compare<EightLanes, Vector512<double>>();

    /// <summary>The target has spare rows and columns, which must stay as they were.</summary>
    private static unsafe void Compare<TLanes, TVector>()
        where TLanes : struct, ILanes<TVector>
        where TVector : unmanaged
    {
        const int Height = 64;
        for (int seed = 0; seed < 14 * 8; seed++)
        {
            (int rows, int columns, bool overwrite) = (4 + 4 * (seed / 8), 1 + seed % 4, seed % 8 < 4);
            int depth = 1 + seed % 7;
            Matrix<double> left = Matrix<double>.Build.Random(Height, depth, seed);
            Matrix<double> right = Matrix<double>.Build.Random(4, depth, seed + 1000);
            Matrix<double> target = Matrix<double>.Build.Random(Height, 4, seed + 2000);
            Matrix<double> expected = target.Clone();
            Matrix<double> difference = (overwrite ? 0 : 1) * target - left * right.Transpose();
            expected.SetSubMatrix(0, 0, difference.SubMatrix(0, rows, 0, columns));
            fixed (double* c = target.AsColumnMajorArray(), a = left.AsColumnMajorArray())
            fixed (double* b = right.AsColumnMajorArray())
            {
                TileProduct.Subtract<TLanes, TVector>(
                    new(c, Height), new(a, Height), new(b, 4), rows, columns, depth, overwrite);
            }
            Assert.Equal(0, (target - expected).FrobeniusNorm(), 1e-12);
        }
    }

    /// <summary>The width of AVX-512.</summary>
    private readonly struct EightLanes : ILanes<Vector512<double>>
    {
        public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

        public static Vector512<double> MultiplyAdd(
            Vector512<double> left, Vector512<double> right, Vector512<double> sum) =>
            Vector512.MultiplyAddEstimate(left, right, sum);

        public static Vector512<double> Subtract(Vector512<double> left, Vector512<double> right) => left - right;
    }
}
