using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Analysis;
using PoseGraph.Model;
using PoseGraph.Solving;
using PoseGraph.Tests.IO;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Studies;

namespace PoseGraph.Tests.Analysis;

/// <summary>Covariances and eigenvalues against dense matrices from numeric derivatives.</summary>
public class DerivativeTests
{
    public static TheoryData<int> Samples => [.. Enumerable.Range(0, SampleGraphs.All.Length)];

    [Theory]
    [MemberData(nameof(Samples))]
    public void MarginalsAreBlocksOfTheDenseInverse(int sample)
    {
        WeightedSolve solve = Solve(SampleGraphs.All[sample]);
        AssertMarginals(solve, Dense(solve, solve.Solution.Estimate), tolerance: 1e-7);
    }

    [Fact]
    public void ADirectionThatPriorsLeaveFreeIsHeldAtTheFirstPose()
    {
        WeightedSolve solve = Solve($"""
            EDGE_SE2 0 1 2 0 1.5 {SampleGraphs.Unit2}
            EDGE_SE2 1 2 2 0.1 1.6 {SampleGraphs.Unit2}
            EDGE_SE2 0 2 2.1 1.9 3 {SampleGraphs.Unit2}
            EDGE_PRIOR_SE2_XY 2 5 7 4 0 4
            """);
        var dense = new DenseModel(solve.Graph, solve.Solution.Estimate, (vertex, axis) => (vertex, axis) == (0, 2));
        AssertMarginals(solve, dense, tolerance: 1e-5);
        Assert.Equal(
            DenseModel.Eigenvalues(dense.GaussNewton())[0], new Study(solve, new()).Conditioning!.Least, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void PredictedResidualsHaveTheDenseCovariance(int sample)
    {
        WeightedSolve solve = Solve(SampleGraphs.All[sample]);
        DenseModel dense = Dense(solve, solve.Solution.Estimate);
        Marginals marginals = Marginals.Of(solve.Problem, solve.Solution.Estimate)!;
        foreach ((int set, EdgeSet edges) in solve.Graph.EdgeSets.Index())
        {
            Matrix<double> jacobian = dense.Jacobian(edges);
            Matrix<double> all = jacobian * dense.GaussNewton().Inverse() * jacobian.Transpose();
            var triangle = new double[edges.InformationSize];
            for (int edge = 0, size = edges.ResidualSize; edge < edges.Count; edge++)
            {
                marginals.OfResidual(set, edge, triangle);
                Matrix<double> block = all.SubMatrix(edge * size, size, edge * size, size);
                AssertClose([.. block.EnumerateRows().SelectMany((row, index) => row.Skip(index))], triangle, 1e-7);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void EigenvaluesAreThoseOfTheDenseMatrices(int sample)
    {
        WeightedSolve solve = Solve(SampleGraphs.All[sample]);
        var study = new Study(solve, new());
        DenseModel dense = Dense(solve, solve.Solution.Estimate);
        double[] normal = DenseModel.Eigenvalues(dense.GaussNewton());
        AssertClose([normal[0], normal[^1]], [study.Conditioning!.Least, study.Conditioning.Largest], 1e-6);
        AssertClose([DenseModel.Eigenvalues(dense.Hessian())[0]], [study.Conditioning.LeastCurvature], 1e-4);
        AssertClose(
            [DenseModel.Eigenvalues(Dense(solve, solve.Odometry).Hessian())[0]], [study.Convexity!.LeastCurvature],
            1e-4);
    }

    [Fact]
    public void ANegativeCurvatureShowsInTheCostAlongItsDirection()
    {
        WeightedSolve solve = Solve("EDGE_ODO 0 1 5 0 0\nEDGE_ODO 1 2 5 0 0\nEDGE_ODO 2 3 5 0 0\nEDGE_LOOP 3 0 2 1 0");
        Convexity convexity = new Study(solve, new()).Convexity!;
        Assert.True(convexity.LeastCurvature < -1);
        AssertClose(
            [DenseModel.Eigenvalues(Dense(solve, solve.Odometry).Hessian())[0]], [convexity.LeastCurvature], 1e-4);
        (int middle, double[] costs) = (convexity.Costs.Length / 2, convexity.Costs);
        Assert.True(costs[0] < convexity.Cost + convexity.Steps[0] * convexity.Slope);
        double step = convexity.Steps[middle + 1];
        double bend = costs[middle + 1] - 2 * costs[middle] + costs[middle - 1];
        AssertClose([convexity.LeastCurvature], [bend / step / step], 0.01);
        AssertClose([convexity.Slope], [(costs[middle + 1] - costs[middle - 1]) / 2 / step], 0.01);
    }

    [Fact]
    public void FillIsCountedAsEliminationMakesIt()
    {
        // A star whose hub comes first fills in completely, and not at all with the hub last.
        string spokes = string.Concat(Enumerable.Range(2, 9).Select(leaf => $"EDGE_LOOP 1 {leaf} {leaf} 0 0\n"));
        var sparsity = new Sparsity(Solve($"EDGE_ODO 0 1 1 0 0\n{spokes}").Problem.Structure);
        Assert.Equal((19, 19L, 55L), (sparsity.MatrixBlocks, sparsity.FactorBlocks, sparsity.FactorBlocksById));
        Assert.All(sparsity.ById[..10], Assert.True);
        Assert.Equal(19, sparsity.Factor.Count(cell => cell));
    }

    private static WeightedSolve Solve(string text)
    {
        Graph graph = GraphText.Read(text, diagnostics: new());
        return WeightedSolve.Of(graph, new ProblemStructure(graph), new Weighting(), new SolverOptions());
    }

    private static DenseModel Dense(WeightedSolve solve, Estimate estimate) =>
        new(solve.Graph, estimate, (vertex, _) => solve.Problem.Structure.IsHeld(vertex));

    private static void AssertMarginals(WeightedSolve solve, DenseModel dense, double tolerance)
    {
        Matrix<double> covariance = dense.GaussNewton().Inverse();
        Marginals marginals = Marginals.Of(solve.Problem, solve.Solution.Estimate)!;
        for (int vertex = 0, poses = solve.Graph.PoseCount; vertex < poses + solve.Graph.LandmarkCount; vertex++)
        {
            double[] actual = vertex < poses ? marginals.OfPose(vertex) : marginals.OfLandmark(vertex - poses);
            AssertClose(dense.Triangle(covariance, vertex), actual, tolerance);
        }
    }

    private static void AssertClose(double[] expected, double[] actual, double tolerance) => Assert.Equal(
        expected, actual, (one, other) => Math.Abs(one - other) <= tolerance * Math.Max(1, Math.Abs(one)));
}
