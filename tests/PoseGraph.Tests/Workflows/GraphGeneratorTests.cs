using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Tests.Workflows;

public class GraphGeneratorTests
{
    /// <summary>
    /// The sigmas are large and unequal, so that noise in the wrong frame or to first order would show.
    /// </summary>
    [Theory]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(3, false)]
    public void ResidualsAtTheTruthHaveTheStatedSigmas(int dimension, bool worldFrame)
    {
        double[] sigma = dimension == 2 ? [0.3, 0.01, 0.4] : [0.3, 0.01, 0.1, 0.15, 0.002, 0.05];
        double[] loopSigma = [.. sigma.Select(value => value / 3)];
        GeneratedGraph made = GraphGenerator.Generate(Options(dimension) with
        {
            Poses = 8000,
            Sigma = sigma,
            LoopSigma = loopSigma,
            LoopRate = 1,
            Frame = worldFrame ? ResidualFrame.World : ResidualFrame.Local,
        });
        EdgeSet edges = made.Graph.Relative;

        foreach (IGrouping<bool, int> kind in Enumerable.Range(0, edges.Count).GroupBy(edge => edges.IsLoop[edge]))
        {
            double[] expected = kind.Key ? loopSigma : sigma;
            double[][] residuals = [.. kind.Select(edge => Residual(made, edge))];
            for (int axis = 0; axis < sigma.Length; axis++)
            {
                double weight = edges.InformationOf(kind.Last())[UpperTriangle.Index(sigma.Length, axis, axis)];
                double cost = residuals.Sum(residual => weight * residual[axis] * residual[axis]);
                Assert.Equal(1, weight * expected[axis] * expected[axis], 1e-12);
                Assert.InRange(ChiSquared.CDF(residuals.Length, cost), 1e-4, 1 - 1e-4);
            }
        }

        Assert.InRange(made.Graph.LoopCount, 1500, 8000);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void FalseLoopsAreFarOffAndChangeNothingElse(int dimension)
    {
        GeneratedGraph clean = GraphGenerator.Generate(Options(dimension));
        GeneratedGraph spoilt = GraphGenerator.Generate(Options(dimension) with { FalseLoops = 40 });
        int[] others = [.. Enumerable.Range(0, spoilt.Graph.Relative.Count).Except(spoilt.FalseLoops)];

        Assert.Equal(clean.Graph.LoopCount + 40, spoilt.Graph.LoopCount);
        Assert.Equal(clean.Graph.Relative.Measurements, spoilt.Graph.Relative.Subset(others).Measurements);
        Assert.All(spoilt.FalseLoops, edge => Assert.True(Residual(spoilt, edge).Sum(value => value * value) > 9));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void EverySizeAndSeedGivesAWholeDrive(int dimension)
    {
        foreach (int poses in (int[])[2, 3, 17, 150, 391, 700, 2500])
        {
            GeneratedGraph made = GraphGenerator.Generate(Options(dimension) with { Poses = poses, Seed = poses });

            Assert.Equal(poses, made.Graph.PoseCount);
            Assert.Equal(poses - 1, made.Graph.Relative.Count - made.Graph.LoopCount);
            Assert.Equal(Pose3.Identity, made.Truth[0]);
            Assert.All(
                Enumerable.Range(1, poses - 1),
                pose => Assert.InRange(made.Truth[pose - 1].ToBody(made.Truth.Position(pose)).Length, 0.01, 2.001));
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheVerticesAreTheDriftingOdometry(int dimension)
    {
        GeneratedGraph made = GraphGenerator.Generate(Options(dimension));
        PoseList chained = made.Graph.Vertices.Poses;

        Assert.Equal(0, Residual(made with { Truth = chained }, edge: 700).Max(Math.Abs), 1e-9);
        Assert.True(PoseErrors.Absolute(chained, made.Truth).Translation.Max > 2);
    }

    private static GeneratorOptions Options(int dimension) => new(dimension == 2 ? World.Building : World.Garage);

    /// <summary>Straight from the definitions of the three costs.</summary>
    private static double[] Residual(GeneratedGraph made, int edge)
    {
        EdgeSet edges = made.Graph.Relative;
        Pose3 from = made.Truth[edges.From[edge]], to = made.Truth[edges.To[edge]];
        Pose3 measured = new PoseList(PoseSpace.Of(edges).Dimension, [.. edges.MeasurementOf(edge)])[0];
        Pose3 error = measured.Inverse() * from.Inverse() * to;
        Point3 shift = made.Graph.Frame == ResidualFrame.World
            ? to.Position - from.ToWorld(measured.Position)
            : error.Position;
        Point3 turn = error.Rotation.Canonical().Vector;
        return PoseSpace.Of(edges).Dimension == 2
            ? [shift.X, shift.Y, error.Rotation.Yaw]
            : [shift.X, shift.Y, shift.Z, turn.X, turn.Y, turn.Z];
    }
}
