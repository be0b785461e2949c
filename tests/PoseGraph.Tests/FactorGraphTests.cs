using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Tests;

/// <summary>The public surface, used as a program outside this repository would use it.</summary>
public class FactorGraphTests
{
    private static readonly Edge<Pose2>[] Line =
        [new(10, 20, new(1, 0, 0)), new(20, 30, new(1, 0, 0)), new(10, 30, new(2.6, 0, 0), [2, 1, 1])];

    [Fact]
    public void EdgesFromCodeAreSolvedUnderTheGivenWeights()
    {
        OptimizeResult result = FactorGraph.FromEdges(Line).Optimize(new OptimizeOptions { Gamma = 0.5 });
        Assert.True(result.Converged);
        Assert.Equal(0.12, result.Cost, 1e-9);
        Assert.Equal([10, 20, 30], result.PoseIds);
        Assert.Equal(2.4, result.GetPose2(30).X, 1e-9);
        Assert.Equal(2.4, result.GetPose3(30).Position.X, 1e-9);
        Assert.Throws<KeyNotFoundException>(() => result.GetPose2(15));
    }

    [Fact]
    public void SpatialEdgesCompose()
    {
        var step = new Pose3(new Point3(1, 2, 3), new Rotation3(0, 0.6, 0, 0.8));
        Pose3 end = FactorGraph.FromEdges([new Edge<Pose3>(0, 1, step), new(1, 2, step)]).Optimize().GetPose3(2);
        Assert.Equal(0, (end.Position - (step * step).Position).Length, 1e-9);
    }

    [Fact]
    public void ASavedResultReloadsAtItsCost()
    {
        string path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.g2o");
        OptimizeResult result =
            FactorGraph.Load(Repository.File("data/building.txt")).Optimize(new OptimizeOptions { Omega = [2, 2, 30] });
        result.Save(path);
        Assert.Equal(result.Cost, FactorGraph.Load(path).Optimize().Cost, 1e-8);
        File.Delete(path);
    }

    [Fact]
    public void ARobustSolveNamesTheFalseLoop()
    {
        IEnumerable<Edge<Pose2>> edges =
            from first in Enumerable.Range(0, 40)
            from span in new[] { 1, 3 }
            let step = new Pose2(span + 0.01 * Math.Sin(7 * first + span), 0, 0)
            select new Edge<Pose2>((ulong)first, (ulong)(first + span), step, [1e4, 1e4, 1e4]);
        FactorGraph graph = FactorGraph.FromEdges([.. edges, new(2, 30, new(1, 1, 2), [1e4, 1e4, 1e4])]);
        Assert.Equal([(2UL, 30UL)], graph.Optimize(new OptimizeOptions { Robust = true }).RejectedLoops);
    }

    [Fact]
    public void FaultsAreWarnedOfOrRefused()
    {
        Assert.Contains(
            "2 parts",
            Assert.Single(FactorGraph.FromEdges([.. Line, new(50, 60, default)]).Warnings),
            StringComparison.Ordinal);
        Assert.StartsWith(
            "edges:4:",
            Refusal(() => FactorGraph.FromEdges([.. Line, new(30, 40, new(double.NaN, 0, 0))])),
            StringComparison.Ordinal);
        Assert.StartsWith(
            "edges:4:",
            Refusal(() => FactorGraph.FromEdges([.. Line, new(30, 40, default, [1, -1, 1])])),
            StringComparison.Ordinal);
        Assert.StartsWith(
            "edges:4:",
            Refusal(() => FactorGraph.FromEdges([.. Line, new(30, 40, default, [1, 1])])),
            StringComparison.Ordinal);
        Assert.Contains(
            "γ",
            Refusal(() => FactorGraph.FromEdges(Line).Optimize(new OptimizeOptions { Gamma = -1 })),
            StringComparison.Ordinal);
        Assert.Contains("no such file", Refusal(() => FactorGraph.Load("missing.g2o")), StringComparison.Ordinal);

        static string Refusal(Func<object> action) => Assert.Throws<InputException>(action).Message;
    }

    [Fact]
    public void PriorsLandmarksAndHeldVariablesFromCodeMatchTheirFile()
    {
        FactorGraph built = new FactorGraphBuilder()
            .AddEdge(0, 1, new Pose2(1, 0, 0.1), [4, 4, 9])
            .AddPrior(0, new Pose2(3, 1, 0.5))
            .AddPositionPrior(1, new Point2(4, 2), [2, 0.5, 3])
            .AddSighting(1, 7, new Point2(1, 1))
            .AddBearingRange(0, 7, 0.6, 2.5, [100, 25])
            .SetStart(7, new Point2(4, 3))
            .Hold(Key.Of<Point2>(7))
            .Build();
        FactorGraph read = FactorGraph.Load(new MemoryStream("""
            EDGE_SE2 0 1 1 0 0.1 4 0 0 4 0 9
            EDGE_PRIOR_SE2 0 3 1 0.5 1 0 0 1 0 1
            EDGE_PRIOR_SE2_XY 1 4 2 2 0.5 3
            EDGE_SE2_XY 1 7 1 1 1 0 1
            BR 0 7 0.6 2.5 0.1 0.2
            VERTEX_XY 7 4 3
            FIX 7
            """u8.ToArray()), "file");
        OptimizeResult result = built.Optimize();

        Assert.Equal(read.Optimize().Cost, result.Cost, 1e-9);
        Assert.Equal(new Point2(4, 3), result.GetLandmark(7));
        Assert.Equal(["odometry", "prior", "prior", "landmark", "landmark"], result.Edges.Select(edge => edge.Kind));
        Assert.Equal(result.Cost, result.Edges.Sum(edge => edge.Cost), 1e-12);
        Assert.Equal(result.GetPose2(1).Y - 2, result.Edges[2].Residual[1], 1e-12);
        Assert.Equal([Key.Of<Pose2>(0), Key.Of<Point2>(7)], result.Edges[4].Keys);
    }

    [Fact]
    public void AChainsCovariancesAddUpAlongTheWorldsAxes()
    {
        // The chain runs along y, so each edge's x variance of 1/4 adds to the world's y.
        OptimizeResult result = new FactorGraphBuilder()
            .SetStart(0, new Pose2(0, 0, Math.PI / 2))
            .AddEdge(0, 1, new Pose2(1, 0, 0), [4, 1, 1]).AddEdge(1, 2, new Pose2(1, 0, 0), [4, 1, 1])
            .Build().Optimize();
        double[,] joint = result.Covariance(Key.Of<Pose2>(0), Key.Of<Pose2>(1), Key.Of<Pose2>(2));

        Assert.Equal(0, joint[1, 1]);
        Assert.Equal(0.25, joint[4, 7], 1e-12);
        Assert.Equal(0.5, joint[7, 7], 1e-12);
        Assert.Equal(3, result.Covariance(Key.Of<Pose2>(2))[0, 0], 1e-12);
    }

    [Fact]
    public void ASolveReportsProgressAndCanBeCancelled()
    {
        using var source = new CancellationTokenSource();
        List<SolverProgress> steps = [];
        var options = new OptimizeOptions
        {
            CancellationToken = source.Token,
            OnProgress = step =>
            {
                steps.Add(step);
                if (step.Iterations == 1)
                {
                    source.Cancel();
                }
            },
        };
        FactorGraph graph = FactorGraph.Load(Repository.File("data/building.txt"));

        Assert.Throws<OperationCanceledException>(() => graph.Optimize(options));
        Assert.Equal([0, 0, 1], steps.Select(step => step.Iterations));
        Assert.Equal(SolverProgress.Ordered, steps[0].Stage);
    }

    [Fact]
    public void FaultsAreDataAndNameNoFlag()
    {
        byte[] text = "EDGE_ODO 0 1 1 0 0\nODD 1 2\nODD 2 3\n"u8.ToArray();
        Fault refused = Assert.Throws<InputException>(() => FactorGraph.Load(new MemoryStream(text), "a.txt")).Fault;
        Assert.Equal(("a.txt", 2), (refused.File, refused.Line));
        Assert.Equal("correct its tag, or skip unknown records", refused.Remedy);

        FactorGraph graph =
            FactorGraph.Load(new MemoryStream(text), "a.txt", new GraphLoadOptions { SkipUnknown = true });
        Assert.Equal(2, Assert.Single(graph.Faults).Count);
    }
}
