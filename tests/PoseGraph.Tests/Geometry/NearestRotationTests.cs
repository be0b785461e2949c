using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;

namespace PoseGraph.Tests.Geometry;

public class NearestRotationTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1e-9)]
    [InlineData(0)]
    public void ItAgreesWithTheSingularValues(double lastRowScale)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            var matrix = new Matrix3(Row(), Row(), lastRowScale * Row());
            Vector<double> values = Matrix<double>.Build.Dense(3, 3, (row, column) => matrix[row][column]).Svd().S;
            double most = values[0] + values[1] + Math.Sign(matrix.Determinant) * values[2];
            Assert.Equal(most, (NearestRotation.InSpace(matrix).Inverse().ToMatrix() * matrix).Trace, 1e-12);
        }

        Point3 Row() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
    }
}
