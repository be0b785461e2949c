using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Model.Factors;
using PoseGraph.Solving;

namespace PoseGraph.Tests.Solving;

/// <summary>Every factor against the definitions and against finite differences.</summary>
public class DerivativeTests
{
    public static TheoryData<int, bool> Kinds => new() { { 2, false }, { 2, true }, { 3, false } };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void CostsFollowTheDefinitions(int dimension, bool inWorld)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            (Problem problem, State state) = Make(seed, dimension, inWorld);
            Graph graph = problem.Graph;
            double expected = graph.EdgeSets.Sum(edges => Enumerable.Range(0, edges.Count).Sum(edge =>
            {
                double square = Form(edges, edge, ResidualOf(graph, edges, edge), ResidualOf(graph, edges, edge));
                return edges.Losses?[edge].Width is > 0 and var weight ? weight * square / (weight + square) : square;
            }));
            Assert.Equal(expected, problem.Cost(state), 1e-10);
            Assert.Equal(expected, problem.Evaluate(state, new double[problem.Structure.Layout.Size]), 1e-10);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void GradientsAndExactHessiansMatchDifferences(int dimension, bool inWorld)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            (Problem problem, State state) = Make(seed, dimension, inWorld);
            BlockLayout layout = problem.Structure.Layout;
            (double[] gradient, BlockMatrix matrix, double[] direction) =
                (new double[layout.Size], new(layout), Direction(seed, layout));
            double cost = problem.Assemble(state, new Assembly(layout, gradient, matrix, Curvature: 1));
            const double Step = 1e-4;
            double ahead = problem.Cost(Moved(problem, state, direction, Step));
            double behind = problem.Cost(Moved(problem, state, direction, -Step));
            AssertClose((ahead - behind) / (2 * Step), 2 * Vectors.Dot(gradient, direction));
            AssertClose((ahead - 2 * cost + behind) / (Step * Step), 2 * Curvature(matrix, direction));
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheHessianAlongArcsMatchesDifferences(int dimension)
    {
        Graph graph = RandomGraph.Make(1, dimension, ResidualFrame.Local);
        graph = graph with { FixedOthers = [.. Enumerable.Range(graph.PoseCount, graph.LandmarkCount)] };
        (Problem problem, State state) =
            (Problem.Of(graph, new ProblemStructure(graph)), new State(graph.Vertices.Copy()));
        BlockLayout layout = problem.Structure.Layout;
        (BlockMatrix matrix, double[] direction, State moved) = (new(layout), Direction(2, layout), state.Copy());
        double cost = problem.Linearize(state, new double[layout.Size], matrix, curvature: 1);
        double sum = ((double[])[1e-4, -1e-4]).Sum(step =>
        {
            Retraction.AlongArcs(problem, state, direction, step, moved);
            return problem.Cost(moved);
        });
        AssertClose((sum - 2 * cost) / 1e-8, 2 * Curvature(matrix, direction));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheGaussNewtonMatrixMatchesNumericJacobians(int dimension, bool inWorld)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            (Problem problem, State state) = Make(seed, dimension, inWorld);
            problem = problem.With((batch, _) => batch with { Loss = default });
            (Graph graph, BlockLayout layout) = (problem.Graph, problem.Structure.Layout);
            (BlockMatrix matrix, double[] direction) = (new(layout), Direction(seed, layout));
            problem.Linearize(state, new double[layout.Size], matrix, curvature: 0);
            Graph ahead = graph with { Vertices = Moved(problem, state, direction, 1e-6).Estimate };
            Graph behind = graph with { Vertices = Moved(problem, state, direction, -1e-6).Estimate };
            double expected = graph.EdgeSets.Sum(edges => Enumerable.Range(0, edges.Count).Sum(edge =>
            {
                double[] after = ResidualOf(ahead, edges, edge), before = ResidualOf(behind, edges, edge);
                double[] slope = [.. after.Zip(before, (one, other) => (one - other) / 2e-6)];
                return Form(edges, edge, slope, slope);
            }));
            AssertClose(expected, Curvature(matrix, direction));
        }
    }

    private static (Problem, State) Make(int seed, int dimension, bool inWorld)
    {
        Graph graph = RandomGraph.Make(seed, dimension, inWorld ? ResidualFrame.World : ResidualFrame.Local);
        return (Problem.Of(graph, new ProblemStructure(graph)), new State(graph.Vertices.Copy()));
    }

    private static double[] Direction(int seed, BlockLayout layout)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, layout.Size).Select(_ => random.NextDouble() - 0.5)];
    }

    private static State Moved(Problem problem, State state, double[] direction, double step)
    {
        State moved = state.Copy();
        Retraction.AlongLines(problem, state, direction, step, moved);
        return moved;
    }

    private static double Curvature(BlockMatrix matrix, double[] direction)
    {
        var product = new double[direction.Length];
        matrix.Multiply(direction, product);
        return direction.Zip(product, (one, other) => one * other).Sum();
    }

    private static void AssertClose(double expected, double actual) =>
        Assert.Equal(expected, actual, 2e-5 * (1 + Math.Abs(expected)));

    private static double Form(EdgeSet edges, int edge, double[] left, double[] right)
    {
        double[] omega = [.. edges.InformationOf(edge)];
        return left.Index().Sum(row => right.Index().Sum(
            column => row.Item * omega[UpperTriangle.Index(left.Length, row.Index, column.Index)] * column.Item));
    }

    /// <summary>Straight from docs/formats.md, by the group operations alone.</summary>
    private static double[] ResidualOf(Graph graph, EdgeSet edges, int edge)
    {
        PoseList poses = graph.Vertices.Poses;
        (Pose3 first, double[] measured) = (poses[edges.From[edge]], edges.MeasurementOf(edge).ToArray());
        if (edges.Kind == graph.Space.PositionPrior)
        {
            return [.. measured.Select((value, axis) => first.Position[axis] - value)];
        }

        if (edges.Kind is SightingKind)
        {
            Point3 seen = (first * edges.OffsetOf(edge)).ToBody(Point3.Of(graph.Vertices.ValueOf(edges.To[edge])));
            return edges.Kind == PlanarSightingKind.BearingRange
                ? [Angle.Wrap(Math.Atan2(seen.Y, seen.X) - measured[0]), seen.Length - measured[1]]
                : [.. measured.Select((value, axis) => seen[axis] - value)];
        }

        Pose3 expected = new PoseList(graph.Dimension, measured)[0], second = poses[edges.To[edge]];
        Pose3 predicted = edges.IsPrior ? first * (edges.Offsets?[edge] ?? Pose3.Identity) : first.Inverse() * second;
        Pose3 error = expected.Inverse() * predicted;
        Point3 miss = graph.Frame == ResidualFrame.World && !edges.IsPrior
            ? second.Position - (first * expected).Position
            : error.Position;
        Rotation3 turn = error.Rotation.Canonical();
        return graph.Dimension == 2
            ? [miss.X, miss.Y, error.Flatten().Theta]
            : [miss.X, miss.Y, miss.Z, turn.X, turn.Y, turn.Z];
    }
}
