using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Model.Factors;
using PoseGraph.Solving;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Tests.Solving;

/// <summary>
/// The short ways against the general kernel, which <see cref="DerivativeTests"/> holds to differences.
/// </summary>
public class RelativeBatchTests
{
    [Theory]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(3, false)]
    public void TheShortWaysEqualTheGeneralKernelInEverySlice(int dimension, bool inWorld)
    {
        Graph graph = GraphGenerator.Generate(
            new GeneratorOptions(dimension == 2 ? World.Building : World.Garage) { Poses = 6000 }).Graph;
        var random = new Random(1);
        double[] coupled = Array.ConvertAll(graph.Relative.Information, entry => entry + random.NextDouble());
        graph = graph with { Relative = graph.Relative with { Information = coupled } };
        var structure = new ProblemStructure(graph);
        var quick = Problem.Of(graph, structure, inWorld ? ResidualFrame.World : ResidualFrame.Local);
        Problem general = quick.With((batch, _) =>
            dimension == 3 ? new KernelBatch<SpatialRelativeFactor>(batch.Edges, batch.MeasuredRotations)
            : inWorld ? new KernelBatch<WorldRelativeFactor>(batch.Edges, batch.MeasuredRotations)
            : new KernelBatch<PlanarRelativeFactor>(batch.Edges, batch.MeasuredRotations));
        double[] direction = [.. Enumerable.Range(0, structure.Layout.Size).Select(_ => random.NextDouble() - 0.5)];
        State state = structure.Odometry.Copy();
        Retraction.AlongLines(quick, state, direction, 1, state);

        Assert.True(structure.SliceCount > 1);
        Assert.Equal(1, quick.Cost(state) / general.Cost(state), 1e-12);
        foreach ((bool hasMatrix, double curvature, bool isMeasured) in
            ((bool, double, bool)[])[(false, 0, false), (true, 0, false), (true, 0.7, false), (true, 0, true)])
        {
            double[][] expected = Assemble(general), actual = Assemble(quick);
            foreach ((double[] wanted, double[] found) in expected.Zip(actual))
            {
                double tolerance = 1e-12 * Vectors.LargestMagnitude(wanted);
                Assert.Equal(wanted, found, (one, other) => Math.Abs(one - other) <= tolerance);
            }

            double[][] Assemble(Problem problem)
            {
                double[] gradient = new double[direction.Length], product = new double[direction.Length];
                BlockMatrix? matrix = hasMatrix ? new BlockMatrix(structure.Layout) : null;
                double cost =
                    problem.Assemble(state, new Assembly(structure.Layout, gradient, matrix, curvature, isMeasured));
                matrix?.Multiply(direction, product);
                return [[cost], gradient, product];
            }
        }
    }
}
