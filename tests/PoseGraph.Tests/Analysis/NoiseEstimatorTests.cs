using PoseGraph.Analysis;
using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Tests.IO;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Tests.Analysis;

public class NoiseEstimatorTests
{
    [Theory]
    [InlineData(2, 0.02, 0.01)]
    [InlineData(2, 0.1, 0.02)]
    [InlineData(2, 0.01, 0.03)]
    [InlineData(2, 0.05, 0.005)]
    [InlineData(3, 0.05, 0.005)]
    [InlineData(3, 0.02, 0.01)]
    public void GeneratedSigmasAreRecovered(int dimension, double translation, double rotation)
    {
        for (int seed = 1; seed <= 3; seed++)
        {
            var options = new GeneratorOptions(dimension == 2 ? World.Building : World.Garage)
            {
                Poses = dimension == 2 ? 2000 : 1000,
                Sigma = PoseSpace.Of(dimension).Diagonal(translation, rotation),
                Seed = seed,
            };
            NoiseEstimate noise = Estimate(GraphGenerator.Generate(options).Graph, new Weighting());
            Assert.Equal(NoiseVerdict.Settled, noise.Verdict);
            Assert.InRange(noise.Translation.Sigma / translation, 0.85, 1.15);
            Assert.InRange(noise.Rotation.Sigma / rotation, 0.85, 1.15);
        }
    }

    [Fact]
    public void GammaAndTheLoopsOwnOmegaAreTakenAsKnown()
    {
        var options = new GeneratorOptions { Poses = 3000, Sigma = [0.04, 0.04, 0.02], LoopSigma = [0.02, 0.02, 0.01] };
        Graph graph = GraphGenerator.Generate(options).Graph;
        Assert.All([new Weighting(Gamma: 4), new Weighting(LoopOmega: [2500, 2500, 10000])], weighting =>
        {
            NoiseEstimate noise = Estimate(graph, weighting);
            Assert.InRange(noise.Translation.Sigma / 0.04, 0.85, 1.15);
            Assert.InRange(noise.Rotation.Sigma / 0.02, 0.85, 1.15);
        });
    }

    /// <summary>Repeats of one step: the estimate is the sample variance, with n − 1 below it.</summary>
    [Fact]
    public void RepeatedMeasurementsGiveTheSampleVariance()
    {
        NoiseEstimate noise = Estimate(Repeats(shift: 0.3, turn: 0.02), new Weighting());
        Assert.Equal((14, 7), (Math.Round(noise.Translation.Redundancy, 6), Math.Round(noise.Rotation.Redundancy, 6)));
        Assert.Equal(Math.Sqrt(8 * 0.09 / 14), noise.Translation.Sigma, 1e-4);
        Assert.Equal(Math.Sqrt(8 * 0.0004 / 7), noise.Rotation.Sigma, 1e-5);
    }

    [Fact]
    public void TheLibraryGivesTheInverseOfThatVariance()
    {
        var builder = new FactorGraphBuilder();
        foreach (int sign in (int[])[1, -1, 1, -1, 1, -1, 1, -1])
        {
            builder.AddEdge(0, 1, new Pose2(1 + sign * 0.3, 0, 0.5 + sign * 0.02));
        }

        var estimating = new OptimizeOptions { EstimateOmega = true };
        Assert.Equal(
            [14 / (8 * 0.09), 14 / (8 * 0.09), 7 / (8 * 0.0004)],
            builder.Build().Optimize(estimating).EstimatedOmega!,
            (expected, found) => Math.Abs(found / expected - 1) < 0.01);
        Assert.Null(builder.Build().Optimize().EstimatedOmega);
        Assert.Null(new FactorGraphBuilder().AddEdge(0, 1, Pose2.Identity).Build().Optimize(estimating).EstimatedOmega);
    }

    [Fact]
    public void WhatCannotBeEstimatedIsSaid()
    {
        Assert.Equal(NoiseVerdict.TooFewLoops, Estimate(GraphText.Read(SampleGraphs.Course), new Weighting()).Verdict);
        Assert.Equal(NoiseVerdict.TooFewLoops, Estimate(Repeats(0.3, 0.02), new Weighting(Gamma: 0)).Verdict);
        Assert.Equal(NoiseVerdict.NoNoise, Estimate(Repeats(0, 0), new Weighting()).Verdict);
        Assert.Equal(NoiseVerdict.Rough, Estimate(Repeats(0.3, 0), new Weighting()).Verdict);
    }

    private static Graph Repeats(double shift, double turn) => GraphText.Read(string.Concat(
        from index in Enumerable.Range(0, 8)
        let sign = index % 2 * 2 - 1
        select $"{(index == 0 ? "EDGE_ODO" : "EDGE_LOOP")} 0 1 {1 + sign * shift} 0 {0.5 + sign * turn}\n"));

    private static NoiseEstimate Estimate(Graph graph, Weighting weighting) =>
        NoiseEstimator.Estimate(graph, weighting, new ProblemStructure(graph), new SolverOptions());
}
