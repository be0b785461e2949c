using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Tests.Search;

/// <summary>Clean but noisy graphs, on which the chordal start ends in a local minimum.</summary>
public class GlobalSearchTests
{
    [Theory]
    [InlineData(2, 3000, 0.1, 0.1, 8)]
    [InlineData(2, 1000, 0.2, 0.02, 6)]
    [InlineData(3, 100, 0.2, 0.05, 221)]
    public void TheSearchEndsNoHigherThanADescentFromTheTruth(
        int dimension, int poses, double noise, double loops, int seed)
    {
        PoseSpace space = PoseSpace.Of(dimension);
        GeneratedGraph made = GraphGenerator.Generate(
            new GeneratorOptions(dimension == 2 ? World.Building : World.Garage)
            {
                Poses = poses,
                Sigma = space.Diagonal(0.02, noise / space.RadiansPerResidual),
                LoopRate = loops,
                Seed = seed,
            });
        double fromTruth = Optimizer.Solve(made.Graph, new SolverOptions { Start = new Estimate(made.Truth, []) }).Cost;
        Solution local = Optimizer.Solve(made.Graph, new SolverOptions { Init = StartKind.Chordal, Proves = true });
        Solution searched = Optimizer.Solve(made.Graph, new SolverOptions { Proves = true, Threads = 1 });

        Assert.InRange(searched.Cost, searched.Proof!.LowerBound!.Value, fromTruth * (1 + 1e-6));
        Assert.True(local.Cost > 1.01 * fromTruth);
        Assert.Equal(Slack.LowerCostFound, local.Proof!.Causes[0]);
        Assert.InRange(local.Proof.LowerBound!.Value, 0, searched.Cost);
        Assert.Equal(
            searched.Estimate.Poses.Values,
            Optimizer.Solve(made.Graph, new SolverOptions { Proves = true, Threads = 3 }).Estimate.Poses.Values);
    }

    [Fact]
    public void TheSearchSoonEndsWhereFalseLoopsLetNoPosesFit()
    {
        GeneratedGraph made =
            GraphGenerator.Generate(new GeneratorOptions(World.Building) { Poses = 3000, FalseLoops = 10 });
        Solution solution = Optimizer.Solve(made.Graph, new SolverOptions { Proves = true });

        Assert.Contains(Slack.Relaxation, solution.Proof!.Causes);
        Assert.InRange(solution.Starts, 2, 8);
    }
}
