using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Solving;
using PoseGraph.Tests.IO;
using PoseGraph.Workflows;
using PoseGraph.Workflows.Generation;

namespace PoseGraph.Tests.Robust;

/// <summary>Wrong odometry, bad priors and false links between runs, each planted in a generated graph.</summary>
public class WrongEdgeTests
{
    private const string Weights = "2500 0 0 2500 0 10000";

    [Theory]
    [InlineData(2, 0, 1)]
    [InlineData(2, 40, 2)]
    [InlineData(3, 0, 3)]
    public void SlipsAreRejectedAndTheResultIsThatOfTheGraphWithoutThem(int dimension, int falseLoops, int seed)
    {
        GeneratedGraph made = Generate(dimension, loopRate: 1, seed, falseLoops);
        int[] loops = [.. made.Graph.EdgesOf(loops: true).Except(made.FalseLoops)];
        int[] wrong = Array.ConvertAll([1, 2], third => StepBefore(made.Graph, loops[third * loops.Length / 3]));
        Graph clean = EdgeMask.All(made.Graph).With([.. wrong, .. made.FalseLoops], kept: false).ApplyTo(made.Graph);

        WeightedSolve solve = Solve(Slip(made.Graph, new Pose2(1, -1.5, 1.2), wrong));

        Assert.Equal(wrong, solve.Solution.Robust!.RejectedOdometry);
        Assert.Equal(made.FalseLoops, solve.Solution.RejectedLoops);
        Assert.Equal(clean.Relative.Lines, solve.Problem.Graph.Relative.Lines);
        Assert.Equal(Optimizer.Solve(clean, new SolverOptions()).Cost, solve.Solution.Cost, 1e-6);
    }

    /// <summary>Each step of a straight corridor could be the one that lost five metres.</summary>
    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void OneLoopCannotConvictTheOdometryButTwoThatAgreeCan(int loops, bool isRejected)
    {
        string text =
            string.Concat(Enumerable.Range(0, 60).Select(pose => $"EDGE_SE2 {pose} {pose + 1} 1 0 0 {Weights}\n"))
            + string.Concat(
                ((string[])["0 35 40", "25 60 40"]).Take(loops).Select(loop => $"EDGE_SE2 {loop} 0 0 {Weights}\n"));

        RobustOutcome outcome = Solve(GraphText.Read(text)).Solution.Robust!;

        Assert.Equal(isRejected ? 0 : 1, outcome.RejectedLoops.Length);
        Assert.Equal(isRejected ? 1 : 0, outcome.RejectedOdometry.Length);
        Assert.All(outcome.OdometryFaults, fault =>
            Assert.Equal(Enumerable.Range(25, 10), fault.Alternatives.Append(fault.Edge).Order()));
    }

    [Theory]
    [InlineData(0, 0, false)]
    [InlineData(0, 1, false)]
    [InlineData(0, 4, false)]
    [InlineData(0.3, 4, false)]
    [InlineData(0, 0, true)]
    [InlineData(0, 3, true)]
    public void RunsOfBadFixesAreRejectedWithOrWithoutASlip(double loopRate, int run, bool slips)
    {
        GeneratedGraph made = Generate(2, loopRate, seed: 4);
        int[] wrong = slips ? [Array.IndexOf(made.Graph.Relative.From, 312)] : [];
        var random = new Random(5);
        int[] bad = [.. Enumerable.Range(0, 120).Where(fix => (fix + 15) % 25 < run)];
        string text = GraphText.Write(Slip(made.Graph, new Pose2(2, 1, 1), wrong));
        for (int fix = 0; fix < 120; fix++)
        {
            Point3 place = made.Truth.Position(5 * fix) + new Point3(bad.Contains(fix) ? 12 : 0, 0, 0);
            place += new Point3(random.NextDouble() - 0.5, random.NextDouble() - 0.5, 0);
            text += $"EDGE_PRIOR_SE2_XY {5 * fix} {place.X} {place.Y} 12 0 12\n";
        }

        WeightedSolve solve = Solve(GraphText.Read(text));

        Assert.Equal(bad, solve.Solution.Robust!.RejectedPriors.Select(prior => prior.Edge));
        Assert.Equal(wrong, solve.Solution.Robust.RejectedOdometry);
        Assert.Empty(solve.Solution.RejectedLoops);
        Assert.Equal(120 - bad.Length, solve.Problem.Graph.OtherEdges[0].Count);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("EDGE_PRIOR_SE2 2 2 0 0 W", 1)]
    public void APriorIsRejectedOnlyByAMajority(string third, int rejected)
    {
        string text =
            "EDGE_SE2 0 1 1 0 0 W\nEDGE_SE2 1 2 1 0 0 W\nEDGE_PRIOR_SE2 0 0 0 0 W\nEDGE_PRIOR_SE2 1 1 9 0 W\n" + third;

        RobustOutcome outcome =
            Solve(GraphText.Read(text.Replace("W", Weights, StringComparison.Ordinal))).Solution.Robust!;

        Assert.Equal(Enumerable.Repeat(1, rejected), outcome.RejectedPriors.Select(prior => prior.Edge));
        Assert.Empty(outcome.RejectedOdometry);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 0)]
    [InlineData(3, 2)]
    public void AFalseLinkBetweenRunsIsRejectedWhereTwoTrueOnesAgree(int dimension, int wrong)
    {
        Graph graph = Generate(dimension, loopRate: 0.5, seed: 6).Graph;
        ILookup<bool, int> crossing = Enumerable.Range(0, graph.Relative.Count)
            .ToLookup(edge => graph.Relative.From[edge] < 300 != graph.Relative.To[edge] < 300);
        int[] links = [.. crossing[true].Where(edge => graph.Relative.IsLoop[edge])];
        int[] edges = [links[0], links[links.Length / 2], links[^1], .. crossing[false]];
        graph = graph with { Relative = graph.Relative.Subset(edges) };

        RobustOutcome outcome = Solve(Slip(graph, new Pose2(8, -5, 2), [wrong])).Solution.Robust!;

        Assert.Equal([new EdgeIndex(0, wrong)], outcome.Mask.Excluded);
    }

    private static GeneratedGraph Generate(int dimension, double loopRate, int seed, int falseLoops = 0) =>
        GraphGenerator.Generate(new GeneratorOptions(dimension == 2 ? World.Building : World.Garage)
        {
            Poses = 600,
            LoopRate = loopRate,
            FalseLoops = falseLoops,
            Seed = seed,
        });

    /// <summary>Gives the odometry edge that leads to the later end of a loop.</summary>
    private static int StepBefore(Graph graph, int loop) => graph.EdgesOf(loops: false)
        .Single(edge => graph.Relative.To[edge] == Math.Max(graph.Relative.From[loop], graph.Relative.To[loop]));

    private static Graph Slip(Graph graph, Pose2 error, int[] edges)
    {
        var measured = new PoseList(graph.Dimension, [.. graph.Relative.Measurements]);
        Array.ForEach(edges, edge => measured[edge] *= error.Lift());
        return graph with { Relative = graph.Relative with { Measurements = measured.Values } };
    }

    private static WeightedSolve Solve(Graph graph) =>
        WeightedSolve.Of(graph, null, new Weighting(), new SolverOptions { Robust = new() });
}
