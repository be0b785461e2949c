using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Tests.Solving;

public class OptimizerTests
{
    private const string Planar = "1 0 0 1 0 1", Spatial = "1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1";

    [Theory]
    [InlineData(0.25)]
    [InlineData(1)]
    [InlineData(7)]
    public void AStraightLoopSharesItsErrorByWeight(double gamma)
    {
        // Two springs of stiffness 1 in series, against one of stiffness γ, 0.9 apart.
        Graph graph =
            new Weighting(gamma).ApplyTo(Read("EDGE_ODO 0 1 1 0 0", "EDGE_ODO 1 2 1 0 0", "EDGE_LOOP 0 2 2.9 0 0"));
        Assert.All(Enum.GetValues<Method>(), method =>
        {
            Solution solution =
                Optimizer.Solve(graph, new SolverOptions { Method = method, Init = StartKind.Odometry });
            Assert.True(solution.Converged);
            Assert.Equal(0.81 / (2 + 1 / gamma), solution.Cost, 1e-9);
            Assert.Equal(2 + 0.9 * gamma / (gamma + 0.5), solution.Estimate.Poses.Planar[2].X, 1e-6);
        });
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void EveryMethodAndStartReachesOneMinimumBelowTheTruthsCost(int dimension)
    {
        GeneratedGraph made = Generate(dimension, 300);
        double best = Optimizer.Solve(made.Graph, new SolverOptions()).Cost;
        Assert.InRange(best, 1, Residuals.Cost(made.Graph, new Estimate(made.Truth, [])));
        foreach (Method method in Enum.GetValues<Method>())
        {
            foreach (StartKind init in Enum.GetValues<StartKind>())
            {
                Solution solution = Optimizer.Solve(made.Graph, new SolverOptions { Method = method, Init = init });
                Assert.True(solution.Converged, $"{method} from {init}: {solution.StopReason}");
                Assert.Equal(best, solution.Cost, 1e-8 * best);
            }
        }
    }

    [Theory]
    [InlineData(2, 6000)]
    [InlineData(3, 3000)]
    public void ThreadsDoNotChangeABit(int dimension, int poses)
    {
        Graph graph = Generate(dimension, poses).Graph;
        Solution alone = Optimizer.Solve(graph, new SolverOptions { Threads = 1, Proves = true });
        Solution shared = Optimizer.Solve(graph, new SolverOptions { Threads = 4, Proves = true });

        Assert.True(new ProblemStructure(graph).SliceCount > 1);
        Assert.Equal(alone.Estimate.Poses.Values, shared.Estimate.Poses.Values);
        Assert.Equal(alone.Proof!.LowerBound, shared.Proof!.LowerBound);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void IterationsAllocateNothing(int dimension)
    {
        Graph graph = Generate(dimension, 300).Graph;
        var options = new SolverOptions { Init = StartKind.Odometry, Threads = 1 };
        Descent descent = Optimizer.Prepare(Problem.Of(graph, new ProblemStructure(graph)), options);
        State start = descent.Current.Copy();
        descent.Minimize();
        start.CopyTo(descent.Current);
        (long bytes, int iterations) = (GC.GetAllocatedBytesForCurrentThread(), descent.Iterations);
        descent.Minimize();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - bytes);
        Assert.True(descent.Iterations > iterations + 2);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AFarOriginCostsNoAccuracy(int dimension)
    {
        Graph near = Generate(dimension, 200).Graph;
        Estimate vertices = near.Vertices.Copy();
        var far = new Point3(4.1e6, -5.3e6, dimension == 3 ? 3.7e6 : 0);
        vertices.Poses[0] = vertices.Poses[0] with { Position = far };
        Solution expected = Optimizer.Solve(near, new SolverOptions());
        Solution moved = Optimizer.Solve(near with { Vertices = vertices }, new SolverOptions());
        Assert.True(moved.Converged);
        Assert.Equal(expected.Cost, moved.Cost, 1e-8 * expected.Cost);
        Assert.Equal(
            0, (moved.Estimate.Poses.Position(199) - far - expected.Estimate.Poses.Position(199)).Length, 1e-5);
    }

    [Fact]
    public void ALimitOnIterationsKeepsTheBestEstimateAndSaysSo()
    {
        Graph graph = Generate(2, 300).Graph;
        Assert.All(Enum.GetValues<Method>(), method =>
        {
            Solution solution = Optimizer.Solve(
                graph, new SolverOptions { Method = method, Init = StartKind.Odometry, MaxIterations = 1 });
            Assert.Equal(
                (1, StopReason.MaxIterations, false), (solution.Iterations, solution.StopReason, solution.Converged));
            Assert.True(solution.Cost <= Residuals.Cost(graph, OdometryChain.Of(graph)));
        });
    }

    [Fact]
    public void AChainUnderCompressionBucklesInsteadOfRestingOnTheSaddle()
    {
        // Straight, the cost is 36 / 3 = 12. Folded, it is less.
        Solution solution = Optimizer.Solve(
            Read("EDGE_ODO 0 1 3 0 0", "EDGE_ODO 1 2 3 0 0", "EDGE_LOOP 0 2 0 0 0"), new SolverOptions());
        Assert.InRange(solution.Cost, 0, 11);
    }

    [Fact]
    public void TheAnswerIsNeverWorseThanTheFilesVertices()
    {
        // The headings say that the ring of 400 steps does not turn; the positions say that it turns once.
        const int Steps = 400;
        var builder = new GraphBuilder("ring", 2);
        Pose2[] ring = [.. Enumerable.Range(0, Steps).Select(step => Pose2.Exp(new(step, 0), Math.Tau * step / Steps))];
        for (int from = 0; from < Steps; from++)
        {
            builder.AddPose((ulong)from, ring[from]);
            Pose2 seen = ring[from].Between(ring[(from + 1) % Steps]) with { Theta = 0 };
            builder.AddRelative((ulong)from, (ulong)(from + 1) % Steps, seen, [1, 0, 0, 1, 0, 1000]);
        }

        Graph graph = builder.Build();
        Assert.InRange(Optimizer.Solve(graph, new SolverOptions()).Cost, 0, 1000 * Math.Tau * Math.Tau / Steps + 1e-6);
        Assert.Equal(Steps, Optimizer.Solve(graph, new SolverOptions { Init = StartKind.Chordal }).Cost, 0.01 * Steps);
    }

    [Fact]
    public void OnePositionPriorLeavesTheFirstHeadingAsInTheFile()
    {
        Solution solution = Solve(
            "VERTEX_SE2 0 0 0 1",
            $"EDGE_SE2 0 1 2 0 0.3 {Planar}",
            $"EDGE_SE2 0 1 2 0 0.5 {Planar}",
            "EDGE_PRIOR_SE2_XY 1 50 60 1 0 1");
        AssertPose(new Pose2(50 - 2 * Math.Cos(1), 60 - 2 * Math.Sin(1), 1).Lift(), solution, 0);
        AssertPose(new Pose2(50, 60, 1.4).Lift(), solution, 1);
        Assert.Equal([0], solution.HeldPoses);
    }

    [Fact]
    public void TwoPositionPriorsHoldNothingInThePlaneEvenHalfATurnAway()
    {
        Solution solution =
            Solve($"EDGE_SE2 0 1 2 0 0 {Planar}", "EDGE_PRIOR_SE2_XY 0 7 1 1 0 1", "EDGE_PRIOR_SE2_XY 1 5 1 1 0 1");
        AssertPose(new Pose2(7, 1, Math.PI).Lift(), solution, 0);
        Assert.Empty(solution.HeldPoses);
    }

    [Fact]
    public void TwoPositionPriorsInSpaceLeaveTheRollAsInTheFile()
    {
        Solution solution = Solve(
            "VERTEX_SE3:QUAT 0 0 0 0 0.6 0 0 0.8",
            $"EDGE_SE3:QUAT 0 1 2 0 0 0 0 0 1 {Spatial}",
            "EDGE_SE3_PRIORXYZ 0 1 2 3 1 0 0 1 0 1",
            "EDGE_SE3_PRIORXYZ 1 3.3 2 3 1 0 0 1 0 1");
        AssertPose(new Pose3(new Point3(1.1, 2, 3), new Rotation3(0.6, 0, 0, 0.8)), solution, 0);
        Assert.Equal(0.03, solution.Cost, 1e-9);
    }

    [Fact]
    public void ACompassLeavesTheFirstPositionAsInTheFile()
    {
        Solution solution =
            Solve("VERTEX_SE2 0 4 5 0", $"EDGE_SE2 0 1 2 0 0.5 {Planar}", "EDGE_PRIOR_SE2 1 99 99 2 0 0 0 0 0 1");
        AssertPose(new Pose2(4, 5, 1.5).Lift(), solution, 0);
    }

    [Fact]
    public void FixedLandmarksPlaceTheMap()
    {
        Solution solution = Solve(
            "VERTEX_XY 8 10 11", "VERTEX_XY 9 9 10", "FIX 8 9", $"EDGE_SE2 0 1 1 0 0 {Planar}",
            "EDGE_SE2_XY 0 8 1 0 1 0 1", "EDGE_SE2_XY 1 9 -1 1 1 0 1");
        AssertPose(new Pose2(10, 10, Math.PI / 2).Lift(), solution, 0);
    }

    [Fact]
    public void TwoSharedLandmarksJoinPosesWithNoOdometry()
    {
        Solution solution = Solve(
            "EDGE_SE2_XY 0 8 1 0 1 0 1", "EDGE_SE2_XY 0 9 1 2 1 0 1",
            "EDGE_SE2_XY 1 8 2 0 1 0 1", "EDGE_SE2_XY 1 9 2 -2 1 0 1");
        AssertPose(new Pose2(3, 0, Math.PI).Lift(), solution, 1);
    }

    [Fact]
    public void SingularEdgesThatTogetherFixAPoseAreEnough() => AssertPose(
        new Pose2(1, 2, 0.5).Lift(), Solve("EDGE_SE2 0 1 1 2 0 1 0 0 1 0 0", "EDGE_SE2 0 1 9 9 0.5 0 0 0 0 0 1"), 1);

    [Theory]
    [InlineData(
        "pose 2", $"EDGE_SE2 0 1 1 0 0 {Planar}", "EDGE_SE2 1 2 1 0 0 1 0 0 1 0 0", $"EDGE_SE2 2 3 1 0 0 {Planar}")]
    [InlineData("pose 1", "EDGE_SE2 0 1 1 0 0.4 1 1 0 1 0 1")]
    [InlineData("pose 1", "EDGE_SE2_XY 0 8 1 0 1 0 1", "EDGE_SE2_XY 1 8 2 1 1 0 1")]
    [InlineData("landmark 8", $"EDGE_SE2 0 1 1 0 0 {Planar}", "EDGE_SE2_XY 1 8 2 1 1 0 0")]
    [InlineData("pose 1", "EDGE_SE3:QUAT 0 1 2 0 0 0 0.6 0 0.8 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 0 0 1")]
    public void AVertexThatCanStillMoveIsNamed(string name, params string[] lines) =>
        Assert.Contains(
            $"leave {name} undetermined",
            Assert.Throws<InputException>(() => Solve(lines)).Message,
            StringComparison.Ordinal);

    private static Graph Read(params string[] lines) =>
        GraphReader.Read(
            Encoding.UTF8.GetBytes(string.Join('\n', lines)), "test", new ReadOptions(), new Diagnostics());

    private static Solution Solve(params string[] lines) => Optimizer.Solve(Read(lines), new SolverOptions());

    private static GeneratedGraph Generate(int dimension, int poses) =>
        GraphGenerator.Generate(new GeneratorOptions(dimension == 2 ? World.Building : World.Garage) { Poses = poses });

    private static void AssertPose(Pose3 expected, Solution solution, int pose)
    {
        Pose3 error = expected.Between(solution.Estimate.Poses[pose]);
        Assert.True(
            solution.Converged && error.Position.Length + error.Rotation.Angle < 1e-6,
            $"{solution.StopReason}: {solution.Estimate.Poses[pose]}");
    }
}
