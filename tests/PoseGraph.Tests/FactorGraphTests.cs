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
}
