using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using static PoseGraph.Testing.SampleGraphs;
using static PoseGraph.Tests.IO.GraphText;

namespace PoseGraph.Tests.IO;

/// <summary>What each record means.</summary>
public class GraphRecordTests
{
    [Fact]
    public void CourseTagsSayWhatIsALoopAndUseTheWorldFrame()
    {
        Graph graph = Read("EDGE_LOOP 0 1 1 2 3\nEDGE_ODO 0 2 4 5 7");
        Assert.Equal([true, false], graph.Relative.IsLoop);
        Assert.Equal([1, 2, 3, 4, 5, 7 - Math.Tau], graph.Relative.Measurements);
        Assert.Equal([1, 0, 0, 1, 0, 1], graph.Relative.InformationOf(1));
        Assert.Equal((ResidualFrame.World, false), (graph.Frame, graph.HasOwnWeights));
    }

    [Fact]
    public void PlanarRecords()
    {
        Graph graph = Read(Planar);
        Assert.Equal([10, 20, 30, 40], graph.PoseIds);
        Assert.Equal([50], graph.LandmarkIds);
        Assert.Equal([1], graph.FixedPoses);
        Assert.Equal([false, false, false, true], graph.Relative.IsLoop);
        Assert.Equal([9, 10, 11, 14], graph.Relative.Lines);
        Assert.Equal([0, 0, 0, 2], graph.Relative.Losses!.Select(loss => loss.Width));
        Assert.Equal([40, 1, 2, 50, 3, 90], graph.Relative.InformationOf(1));
        Assert.Equal([1.1, 0.9, 1.05, 1.1], graph.OtherEdges[0].Measurements);
        Assert.Equal(
            [graph.Space.Sighting, graph.Space.PosePrior, graph.Space.PositionPrior],
            graph.OtherEdges.Select(edges => edges.Kind));
        Assert.Equal((ResidualFrame.Local, true), (graph.Frame, graph.HasOwnWeights));
    }

    [Fact]
    public void AScanBelongsToTheVertexBeforeIt()
    {
        Graph graph = Read($"VERTEX_SE2 9 0 0 0\nVERTEX_SE2 4 0 0 0\n{Scan}\nEDGE_SE2 4 9 1 0 0 {Unit2}");
        Assert.Equal(0, Assert.Single(graph.Scans).Pose);
        LidarScan scan = RobotLaserParser.Parse(graph, graph.Scans[0]);
        Point2[] hits = [.. scan.Points().Select((new Pose2(1, 2, 0) * scan.Mount).ToWorld)];
        Assert.Equal(2, hits.Length);
        Assert.Equal(new Point2(3.6, 2), hits[1]);
    }

    [Fact]
    public void SpatialPriorsFindTheirOffsets()
    {
        Graph graph = Read(Spatial);
        Assert.Equal([new Pose3(new(0.1, 0, 0.2), new(0, 0, 0.6, 0.8))], graph.OtherEdges[0].Offsets!);
        Assert.Equal([1, 0, 0.1, 1.2, 1.1, 0.3], graph.OtherEdges[1].Measurements);
        Assert.Equal(1, graph.Relative.MeasurementsAs<Pose3>()[1].Rotation.Norm, 1e-15);
    }

    [Fact]
    public void ToroMatricesAreReordered()
    {
        Assert.Equal([20, 1, 2, 30, 3, 40], Read(Toro).Relative.InformationOf(0));
        Graph stated = Read("EDGE_SE2 0 1 1 0 0 20 1 30 40 2 3", new(InformationOrder: InformationOrder.Toro));
        Assert.Equal([20, 1, 2, 30, 3, 40], stated.Relative.Information);
        stated = Read("EDGE2 0 1 1 0 0 9 1 2 8 1 7", new(InformationOrder: InformationOrder.G2o));
        Assert.Equal([9, 1, 2, 8, 1, 7], stated.Relative.Information);
    }

    [Fact]
    public void CovariancesAndDeviationsAreInverted()
    {
        double[] expected = [0.09 / 0.0035, -0.01 / 0.0035, 0, 0.04 / 0.0035, 0, 100];
        Graph graph = Read(SampleGraphs.Covariances);
        Assert.All(expected.Index(), entry => Assert.Equal(entry.Item, graph.Relative.Information[entry.Index], 1e-12));
        Assert.Equal([4, 0, 2], graph.OtherEdges[0].InformationOf(0));
        Assert.Equal([false, false], graph.Relative.IsLoop);
        Assert.Equal([4, 0, 16], Read($"{Bearings}BR 1 1 0 1 0.5 0.25").OtherEdges[0].InformationOf(2));
    }

    [Fact]
    public void IdsUseAllSixtyFourBits()
    {
        Graph graph = Read(
            "EDGE_ODO 18446744073709551615 18446744073709551614 1 0 0\nEDGE_ODO 0 18446744073709551614 1 0 0");
        Assert.Equal([0, ulong.MaxValue - 1, ulong.MaxValue], graph.PoseIds);
        Assert.Equal([2, 0], graph.Relative.From);
    }

    [Theory]
    [InlineData("EDGE_SE2 0 1 1 0 0 1 0 3 2 0 4", 3)]
    [InlineData("EDGE_SE3:QUAT 0 1 1 0 0 0 0 0 1 1 0 0 9 0 0 2 0 0 7 0 3 1 0 0 4 0 0 5 0 6", 6)]
    public void TooStrongACouplingLosesItsNegativeEigenvalues(string line, int order)
    {
        double[] given = [.. line.Split(' ')[^UpperTriangle.Length(order)..].Select(double.Parse)];
        var diagnostics = new Diagnostics();
        double[] repaired = Read(line, default, diagnostics).Relative.Information;
        var parts = Full(given).Evd(Symmetricity.Symmetric);
        Matrix<double> expected = parts.EigenVectors * parts.D.PointwiseMaximum(0) * parts.EigenVectors.Transpose();
        Assert.True((expected - Full(repaired)).FrobeniusNorm() < 1e-12);
        Assert.StartsWith("in:1: the information matrix is indefinite", Assert.Single(diagnostics.Warnings).ToString());

        Matrix<double> Full(double[] upper) =>
            Matrix<double>.Build.Dense(order, order, (row, column) => upper[UpperTriangle.Index(order, row, column)]);
    }

    [Fact]
    public void ASingularMatrixPrintedWithSixDigitsIsOrdinary()
    {
        // The outer product of (1, 2/3, 0) with itself, rounded so that it is slightly indefinite.
        double[] matrix = Read("EDGE_SE2 0 1 1 0 0 1 0.666667 0 0.444444 0 0").Relative.Information;
        Assert.Equal(0, matrix[0] * matrix[3] - matrix[1] * matrix[1], 1e-15);
        Assert.Equal(4 / 9.0, matrix[3], 1e-5);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    public void DefinitenessAgreesWithTheEigenvalues(int order)
    {
        var random = new Random(order);
        for (int trial = 0; trial < 2000; trial++)
        {
            double[] upper =
                [.. new double[UpperTriangle.Length(order)].Select(_ => random.Next(2) * (random.NextDouble() - 0.5))];
            for (int row = 0; row < order; row++)
            {
                upper[UpperTriangle.Index(order, row, row)] = random.NextDouble() - 0.05;
            }

            double least = Matrix<double>.Build.Dense(
                order, order, (row, column) => upper[UpperTriangle.Index(order, row, column)])
                .Evd(Symmetricity.Symmetric).D.Diagonal().Minimum();
            Assert.Equal(least > 0, UpperTriangle.IsPositiveDefinite(order, upper));
        }
    }
}
