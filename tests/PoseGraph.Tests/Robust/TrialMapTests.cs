using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Tests.Robust;

/// <summary>A loop's misfit is what it adds to the optimum, which two plain solves measure independently.</summary>
public class TrialMapTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AMisfitIsTheCostThatTheLoopAddsWhetherOrNotItIsKept(int dimension)
    {
        Graph graph = Quiet(dimension);
        int[] loops = graph.EdgesOf(loops: true);
        TrialMap whole = MapOf(graph, loops);
        foreach (int loop in Sample.Evenly(loops.Length, 6).Select(index => loops[index]))
        {
            int[] others = [.. loops.Except([loop])];
            double added = CostOf(graph, loops) - CostOf(graph, others);
            TrialMap without = MapOf(graph, others);
            (Misfit inside, Misfit outside) = (whole.Test(loop), without.Test(loop));

            Assert.Equal(1, inside.Square / added, 0.02);
            Assert.Equal(1, outside.Square / added, 0.02);
            Assert.Equal(whole.LogStiffness - without.LogStiffness, outside.Dilution, 0.02);
            Assert.Equal(outside.LogVolume, inside.LogVolume, 0.02);
            Assert.InRange(without.Test(loop, gate: 0).Square, 1e-9, outside.Square);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void ACycleWithOdometryIsTheCostOfThatLoopAlone(int dimension)
    {
        Graph graph = Quiet(dimension);
        var cycles = new Cycles(graph, new EdgeNoise(graph.Relative), EdgeMask.All(graph).Relative);
        TrialMap chain = MapOf(graph, []);
        foreach (int loop in graph.EdgesOf(loops: true).Where(loop => loop % 9 == 0))
        {
            Assert.Equal(1, cycles.Test(loop).Square / CostOf(graph, [loop]), 0.02);
            Assert.Equal(chain.Test(loop).LogVolume, cycles.Test(loop).LogVolume, 0.02);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheCyclesOfNeighbouringLoopsAreChiSquared(int dimension)
    {
        Graph graph = Quiet(dimension, poses: 3000);
        var cycles = new Cycles(graph, new EdgeNoise(graph.Relative), EdgeMask.All(graph).Relative);
        double[] squares =
        [
            .. graph.EdgesOf(loops: true).Chunk(2)
                .Where(pair => Math.Abs(graph.Relative.From[pair[0]] - graph.Relative.From[pair[^1]]) is > 0 and < 10)
                .Select(pair => cycles.Test(pair[0], pair[1]).Square),
        ];

        int size = graph.Relative.ResidualSize;
        Assert.True(squares.Length > 200);
        Assert.Equal(size, squares.Average(), 4 * Math.Sqrt(2.0 * size / squares.Length));
    }

    /// <summary>A true loop's exact square is far below this gate, so nearly all of these tests are sampled.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void SampledMisfitsAreNearTheExactOnes(int dimension)
    {
        Graph graph = Quiet(dimension, poses: 1000);
        int[] loops = graph.EdgesOf(loops: true);
        TrialMap map = MapOf(graph, loops[..20]);

        double[] ratios = [.. loops[20..].Select(loop => map.Test(loop, gate: 1000).Square / map.Test(loop).Square)];

        Assert.Contains(ratios, ratio => ratio != 1);
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.4, 3));

        // The inverse of a covariance of order p from n samples is too large by n / (n − p − 1). All loops share the
        // samples, so their mean still scatters as one variance does, by a quarter.
        double samples = 4 * CovarianceSampler.Packs;
        Assert.InRange(ratios.Average() * (samples - graph.Relative.ResidualSize - 1) / samples, 0.75, 1.25);
    }

    /// <summary>Noise so small that the problem is linear, and unequal so that a wrong frame would show.</summary>
    private static Graph Quiet(int dimension, int poses = 300) => GraphGenerator.Generate(
        new GeneratorOptions(dimension == 2 ? World.Building : World.Garage)
        {
            Poses = poses,
            LoopRate = 1,
            Sigma = dimension == 2 ? [3e-4, 1e-4, 5e-5] : [3e-4, 1e-4, 2e-4, 1e-5, 3e-5, 2e-5],
        }).Graph;

    private static bool[] With(Graph graph, int[] loops) =>
        [.. graph.Relative.IsLoop.Select((isLoop, edge) => !isLoop || loops.Contains(edge))];

    private static double CostOf(Graph graph, int[] loops) =>
        Optimizer.Solve(graph.Keeping(With(graph, loops)), new SolverOptions()).Cost;

    private static TrialMap MapOf(Graph graph, int[] loops) =>
        new(new Measurements(graph), EdgeMask.All(graph).WithRelative(With(graph, loops)), null, new SolverOptions());
}
