using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robust;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Tests.IO;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Evaluation;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Tests.Robust;

public class RobustSolveTests
{
    [Theory]
    [InlineData(2, 0, 1)]
    [InlineData(2, 0.5, 2)]
    [InlineData(2, 0.9, 3)]
    [InlineData(3, 0, 4)]
    [InlineData(3, 0.2, 5)]
    [InlineData(3, 0.8, 6)]
    public void AutoRejectsExactlyTheFalseLoopsAndEndsAtTheCleanOptimum(int dimension, double share, int seed)
    {
        (GeneratedGraph spoiled, Solution clean) = Spoil(dimension, share, seed);

        Solution solution = Solve(spoiled.Graph);

        Assert.Equal(spoiled.FalseLoops, solution.RejectedLoops);
        Assert.Equal(clean.Cost, solution.Cost, 1e-6);
        Assert.InRange(solution.Robust!.NoiseScale, 0.6, 1.5);
    }

    /// <summary>Under the loosest of these, every false loop would pass a plain χ² test.</summary>
    [Theory]
    [InlineData(0.001, 0.001, 1)]
    [InlineData(1, 1, 1)]
    [InlineData(1e4, 1e4, 1)]
    [InlineData(1e6, 1e6, 1)]
    [InlineData(1, 1e5, 1)]
    [InlineData(1, 4, 100)]
    [InlineData(1, 4, 0.01)]
    public void NeitherTheScaleOfTheWeightsNorGammaMatters(double translation, double rotation, double gamma)
    {
        GeneratedGraph spoiled = Spoil(2, 0.5, seed: 7).Spoiled;

        Solution solution = Solve(spoiled.Graph, weighting: new Weighting(gamma, [translation, translation, rotation]));

        Assert.Equal(spoiled.FalseLoops, solution.RejectedLoops);
    }

    /// <summary>Cauchy's pull fades slowly, so false loops still bend the map a little.</summary>
    [Theory]
    [InlineData("Gnc", 2, 1e-6)]
    [InlineData("Gnc", 3, 1e-6)]
    [InlineData("Dcs", 2, 0.02)]
    [InlineData("Dcs", 3, 0.02)]
    [InlineData("Cauchy", 2, 0.05)]
    [InlineData("Cauchy", 3, 1)]
    public void TheOtherMethodsEndNearTheCleanOptimum(string method, int dimension, double metres)
    {
        (GeneratedGraph spoiled, Solution clean) = Spoil(dimension, 0.1, seed: 8);

        Solution solution = Solve(spoiled.Graph, new RobustSettings(Enum.Parse<RobustMethod>(method)));

        Assert.True(solution.Converged);
        Assert.Equal(spoiled.FalseLoops, solution.RejectedLoops);
        Assert.InRange(
            PoseErrors.Distances(solution.Estimate.Poses, clean.Estimate.Poses, Alignment.Rigid).Rmse, 0, metres);
    }

    /// <summary>
    /// Two unit springs and a loop that is 10 too long: the loop pulls with δ, so each spring gives δ.
    /// </summary>
    [Fact]
    public void HuberMeetsItsClosedForm()
    {
        Graph line = GraphText.Read("EDGE_ODO 0 1 1 0 0\nEDGE_ODO 1 2 1 0 0\nEDGE_LOOP 0 2 12 0 0\n");

        Solution solution = Solve(line, new RobustSettings(RobustMethod.Huber, Width: 0.5));

        Assert.Equal(3, solution.Estimate.Poses.Planar[2].X, 1e-4);
        Assert.Equal(0.25 + 0.25 + (2 * 0.5 * 9 - 0.25), solution.Cost, 1e-6);
        Assert.Equal(0.5 / 9, solution.Robust!.Weights[0][2], 1e-4);
    }

    /// <summary>From the odometry, a kernel that is narrow beside the drift cannot close the loops.</summary>
    [Fact]
    public void ANamedMethodDoesNotBorrowTheAnswerOfAuto()
    {
        Graph graph = Spoil(2, 0, seed: 8).Spoiled.Graph;
        var options = new SolverOptions { Robust = new(RobustMethod.Dcs, Width: 0.1), Init = StartKind.Odometry };

        Assert.Empty(Solve(graph).RejectedLoops);
        Assert.NotEmpty(WeightedSolve.Of(graph, null, new Weighting(), options).Solution.RejectedLoops);
    }

    [Fact]
    public void SolvesThatDifferOnlyInGammaShareOneSelection()
    {
        Graph graph = Spoil(2, 0.3, seed: 8).Spoiled.Graph;
        var judgements = new Judgements(graph);
        int trials = 0;
        var options = new SolverOptions { Robust = new(), Observer = step => trials += step.Stage == "trial" ? 1 : 0 };

        int[] counts =
            Array.ConvertAll([new Weighting(1), new Weighting(10), new Weighting(10, [1, 1, 4])], weighting =>
        {
            trials = 0;
            WeightedSolve.Of(graph, null, weighting, options, judgements);
            return Math.Sign(trials);
        });

        Assert.Equal([1, 0, 1], counts);
    }

    /// <summary>With 0.1 rad of noise on each step, a linear test wrongs some true loops.</summary>
    [Theory]
    [InlineData(5)]
    [InlineData(8)]
    public void ACleanGraphWithHeavyDriftKeepsEveryEdge(int seed)
    {
        var options = new GeneratorOptions { Poses = 3000, Sigma = [0.02, 0.02, 0.1], LoopRate = 0.1, Seed = seed };

        Assert.Empty(EdgeSelection.Of(GraphGenerator.Generate(options).Graph, new SolverOptions()).Mask.Excluded);
    }

    [Fact]
    public void GapsInTheOdometryAreNotBridgedByFalseLoops()
    {
        GeneratedGraph spoiled = Spoil(2, 0.5, seed: 9).Spoiled;
        Graph cut =
            spoiled.Graph.Keeping([.. spoiled.Graph.Relative.From.Select((_, edge) => edge is not (200 or 400))]);

        Assert.Equal(spoiled.FalseLoops.Select(loop => loop - 2), Solve(cut).RejectedLoops);
    }

    /// <summary>
    /// As when two corridors look alike: each run of false loops agrees with itself and with odometry.
    /// </summary>
    [Fact]
    public void FalseLoopsThatAgreeWithEachOtherAreRejectedTogether()
    {
        GeneratedGraph made = Spoil(2, 0, seed: 10).Spoiled;
        const string Weights = "2500 0 0 2500 0 10000";
        Pose2[] truth = [.. made.Truth.Planar];
        string text = GraphText.Write(made.Graph);
        foreach ((int first, int second) in ((int, int)[])[(20, 350), (100, 520), (260, 430)])
        {
            for (int step = 0; step < 8; step++)
            {
                Pose2 seen =
                    truth[first].Between(truth[first + step]).Between(truth[second].Between(truth[second + step]));
                text += $"EDGE_SE2 {first + step} {second + step} {seen.X} {seen.Y} {seen.Theta} {Weights}\n";
            }
        }

        Assert.Equal(Enumerable.Range(made.Graph.Relative.Count, 24), Solve(GraphText.Read(text)).RejectedLoops);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("EDGE_SE2 3 0 2 0 1.5708 W", 0)]
    [InlineData("EDGE_SE2 3 0 2.1 0.1 1.5 W", 0)]
    [InlineData("EDGE_SE2 0 2 0 0 0.3 W", 1)]
    [InlineData("EDGE_SE2 3 0 2 0 1.5708 W\nEDGE_SE2 0 2 0 0 0.3 W", 1)]
    [InlineData("EDGE_SE2 3 0 2 0 1.5708 W\nEDGE_SE2 0 2 2.05 2 3.1 W\nEDGE_SE2 1 3 9 0 0 W", 1)]
    public void ASquareWithALoopOrTwoIsJudgedByItsWeights(string loops, int rejected)
    {
        string text = "EDGE_SE2 0 1 2 0 1.5708 W\nEDGE_SE2 1 2 2 0 1.5708 W\nEDGE_SE2 2 3 2 0 1.5708 W\n" + loops;
        Graph graph = GraphText.Read(text.Replace("W", "100 0 0 100 0 400", StringComparison.Ordinal));

        Assert.Equal(Enumerable.Range(graph.Relative.Count - rejected, rejected), Solve(graph).RejectedLoops);
    }

    [Fact]
    public void EveryKindOfRecordIsSolvedAsPlainlyWhenNoLoopIsFalse()
    {
        foreach (Graph graph in Testing.SampleGraphs.All.Select(text => GraphText.Read(text)))
        {
            Assert.Equal(Optimizer.Solve(graph, new SolverOptions()).Cost, Solve(graph).Cost);
        }
    }

    private static Solution Solve(Graph graph, RobustSettings? settings = null, Weighting? weighting = null) =>
        WeightedSolve.Of(graph, null, weighting ?? new(), new SolverOptions { Robust = settings ?? new() }).Solution;

    private static (GeneratedGraph Spoiled, Solution Clean) Spoil(int dimension, double share, int seed)
    {
        var options = new GeneratorOptions(dimension == 2 ? World.Building : World.Garage)
        {
            Poses = 600,
            LoopRate = 0.5,
            Seed = seed,
        };
        Graph clean = GraphGenerator.Generate(options).Graph;
        return (
            GraphGenerator.Generate(options with { FalseLoops = (int)(clean.LoopCount * share / (1 - share)) }),
            Optimizer.Solve(clean, new SolverOptions()));
    }
}
