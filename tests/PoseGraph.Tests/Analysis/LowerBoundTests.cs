using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Search.Proof;
using PoseGraph.Solving;
using PoseGraph.Tests.IO;
using PoseGraph.Workflows;

namespace PoseGraph.Tests.Analysis;

public class LowerBoundTests
{
    /// <summary>Noise from slight to senseless; round, uneven and singular Ω; γ, FIX, parts and both frames.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void NoStartEndsBelowTheBound(int dimension)
    {
        int proved = 0;
        for (int seed = 0; seed < 120; seed++)
        {
            var random = new Random(seed);
            Graph graph = RandomGraph(random, dimension);
            WeightedSolve solve = Solve(graph);
            Optimality proof = Optimality.Of(solve.Problem, solve.Solution, new SolverOptions());
            double least = Enumerable.Range(0, 6)
                .Select(_ => Optimizer.Solve(solve.Problem, new() { Start = Scatter(random, graph, 5) }).Cost)
                .Append(solve.Solution.Cost).Min();
            Assert.InRange(proof.LowerBound!.Value, 0, least);
            Assert.InRange(proof.Chordal!.Bound, 0, proof.Chordal.Cost);
            proved += proof.IsProved && proof.LowerBound > 0 ? 1 : 0;
        }

        Assert.True(proved >= 10, $"only {proved} were proved");
    }

    /// <summary>The multipliers of a point that is no minimum can sum to far more than the optimum.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void MultipliersFromAnyEstimateProveNothingFalse(int dimension)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            Graph round = RoundWeights.Below(RandomGraph(random, dimension));
            ChordalOptimum best = new Relaxation(round, new SolverOptions()).Solve(round);
            foreach (double spread in (double[])[1e-4, 1e-2, 0.3, 3])
            {
                Estimate wrong = Scatter(random, round, spread, best.Estimate);
                Assert.InRange(
                    DualBound.Of(new ChordalForm(round, ChordalForm.LayOut(round), wrong), 1), 0, best.Cost);
            }
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheChordalCostIsSeSyncsAndTheRoundOneIsNeverAboveOurs(int dimension)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            Graph graph = RandomGraph(random, dimension, maySingular: false);
            Estimate anywhere = Scatter(random, graph, 3);
            var relaxation = new Relaxation(graph, new SolverOptions());
            Assert.Equal(
                1, relaxation.Cost(RoundWeights.OfSeSync(graph), anywhere) / SeSyncCost(graph, anywhere), 1e-9);
            Assert.True(
                relaxation.Cost(RoundWeights.Below(graph), anywhere) <= Residuals.Cost(graph, anywhere) * (1 + 1e-14));
        }
    }

    /// <summary>
    /// Four turns on the spot that miss a full one by 0.4: each takes 0.1, whose chord is 2 sin 0.05.
    /// </summary>
    [Fact]
    public void ALoopOfTurnsHasItsClosedForm()
    {
        WeightedSolve solve = Solve(GraphText.Read(string.Concat(
            Enumerable.Range(0, 4).Select(
                pose => $"EDGE_ODO {pose} {(pose + 1) % 4} 0 0 {Math.PI / 2 + 0.1}\n")), diagnostics: new()));
        double chords = 4 * Math.Pow(2 * Math.Sin(0.05), 2);
        Assert.InRange(
            Optimality.Of(solve.Problem, solve.Solution, new()).LowerBound!.Value, chords * (1 - 1e-7), chords);
    }

    /// <summary>Two measurements of one step that differ by 2δ cost 2δ², however long the step.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(1 << 10)]
    [InlineData(1 << 20)]
    public void RoundingNeverLiftsTheBoundOverAnExactOptimum(double length)
    {
        for (double miss = 1; miss > 1e-9; miss /= 8)
        {
            WeightedSolve solve =
                Solve(GraphText.Read($"EDGE_ODO 0 1 {length + miss} 3 0.7\nEDGE_LOOP 0 1 {length - miss} 3 0.7"));
            Optimality proof = Optimality.Of(solve.Problem, solve.Solution, new());
            Assert.InRange(proof.LowerBound!.Value, miss > 1e-4 * length ? miss * miss : 0, 2 * miss * miss);
        }
    }

    [Fact]
    public void AMatrixThatOnlyRoundingMakesDefiniteFails()
    {
        var layout = new BlockLayout(SymbolicFactor.Analyse(BlockPattern.FromPairs(1, [], []), 2), _ => 2);
        var random = new Random(1);
        int fooled = 0;
        for (int trial = 0; trial < 500; trial++)
        {
            // Fused multiply-adds give the exact sign of the determinant.
            double coupling = 1 + random.NextDouble(), scale = 1 + random.Next(1 << 20);
            double corner = coupling * coupling / scale, product = coupling * coupling;
            if (Math.FusedMultiplyAdd(scale, corner, -product) < Math.FusedMultiplyAdd(coupling, coupling, -product))
            {
                var matrix = new BlockMatrix(layout);
                matrix.Clear();
                matrix.Add(0, 0, [scale, coupling, coupling, corner]);
                fooled += new SparseCholesky(layout).Factorize(matrix) ? 1 : 0;
                Assert.False(new DefinitenessTest(matrix, 1).Passes([0, 0]));
                Assert.True(new DefinitenessTest(matrix, 1).Passes([1e-13 * scale, 1e-13 * corner]));
            }
        }

        Assert.True(fooled > 0, "the plain factorization was never wrong, so this shows nothing");
    }

    [Theory]
    [InlineData(SampleGraphs.Planar, "priors")]
    [InlineData(SampleGraphs.Spatial, "priors")]
    [InlineData(SampleGraphs.Bearings, "bearing")]
    [InlineData(
        $"EDGE_SE2 0 1 1 0 0 {SampleGraphs.Unit2}\nVERTEX_SWITCH 5 1\nEDGE_SWITCH_PRIOR 5 1 1\n"
            + $"EDGE_SE2_SWITCHABLE 0 1 5 9 0 0 {SampleGraphs.Unit2}",
        "switchable")]
    public void ThereIsNoBoundWhereTheArgumentDoesNotApply(string text, string obstacle)
    {
        WeightedSolve solve = Solve(GraphText.Read(text, diagnostics: new()));
        Optimality proof = Optimality.Of(solve.Problem, solve.Solution, new());
        Assert.Equal((null, null, false), (proof.LowerBound, proof.Gap, proof.IsProved));
        Assert.Contains(obstacle, proof.Obstacle);
    }

    [Theory]
    [InlineData("EDGE_SE2 0 1 1 0 0 100 0 0 1 0 1\nEDGE_SE2 0 1 1.2 0 0 100 0 0 1 0 1", "UnevenWeights")]
    [InlineData("EDGE_ODO 0 1 0 0 1\nEDGE_LOOP 0 1 0 0 -1", "LargeAngles")]
    [InlineData(
        $"VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 2 0 0\nFIX 0 1\nEDGE_SE2 0 1 1 0 0 {SampleGraphs.Unit2}", "HeldVertices")]
    [InlineData("EDGE_ODO 0 1 1000 0 0\nEDGE_LOOP 0 1 1000.000001 0 0", "Rounding")]
    public void ALooseBoundSaysWhy(string text, string cause)
    {
        WeightedSolve solve = Solve(GraphText.Read(text));
        Assert.Equal(cause, $"{Assert.Single(Optimality.Of(solve.Problem, solve.Solution, new()).Causes)}");
    }

    [Fact]
    public void LandmarksAreCovered()
    {
        WeightedSolve solve = Solve(GraphText.Read($"""
            EDGE_SE2 0 1 1 0 0.1 {SampleGraphs.Unit2}
            EDGE_SE2_XY 0 7 2 1 4 0 4
            EDGE_SE2_XY 1 7 1.2 0.8 4 0 4
            """));
        Optimality proof = Optimality.Of(solve.Problem, solve.Solution, new());
        Assert.InRange(proof.LowerBound!.Value, 0.999 * solve.Solution.Cost, solve.Solution.Cost);
    }

    private static WeightedSolve Solve(Graph graph) =>
        WeightedSolve.Of(graph, new ProblemStructure(graph), new Weighting(), new SolverOptions());

    private static Pose3 RandomPose(Random random, int dimension, double spread)
    {
        return dimension == 2
            ? new Pose2(Draw(), Draw(), Draw()).Lift()
            : new Pose3(new(Draw(), Draw(), Draw()), Rotation3.Exp(new(Draw(), Draw(), Draw())));

        double Draw() => spread * (2 * random.NextDouble() - 1);
    }

    private static Estimate Scatter(Random random, Graph graph, double spread, Estimate? about = null)
    {
        Estimate estimate = (about ?? graph.Vertices).Copy();
        for (int pose = 0; pose < graph.PoseCount; pose++)
        {
            estimate.Poses[pose] *= RandomPose(random, graph.Dimension, spread);
        }

        return estimate;
    }

    private static double[] RandomOmega(Random random, int dimension, bool isRound, int rank)
    {
        int order = 3 * (dimension - 1);
        Matrix<double> root = Matrix<double>.Build.Dense(rank, order, (_, _) => random.NextDouble() - 0.5);
        return isRound
            ? UpperTriangle.FromDiagonal(PoseSpace.Of(dimension).Diagonal(1 + random.Next(5), 1 + random.Next(100)))
            : [.. root.TransposeThisAndMultiply(root).EnumerateRows().SelectMany((row, index) => row.Skip(index))];
    }

    private static Graph RandomGraph(Random random, int dimension, bool maySingular = true)
    {
        (int count, int parts, int order) = (2 + random.Next(7), 1 + random.Next(2), 3 * (dimension - 1));
        (double noise, bool isRound) = (random.GetItems<double>([0.01, 0.05, 0.5, 3], 1)[0], random.Next(3) > 0);
        var builder = new GraphBuilder("random", dimension);
        PoseList truth = PoseList.Identities(dimension, count * parts), seen = PoseList.Identities(dimension, 1);
        for (int pose = 0; pose < truth.Count; pose++)
        {
            truth[pose] = RandomPose(random, dimension, 3);
            builder.AddPose((ulong)pose, truth.Numbers(pose));
            if (random.Next(12) == 0)
            {
                builder.FixPose((ulong)pose);
            }
        }

        for (int edge = 0; edge < parts * (count + 2); edge++)
        {
            (int part, int index) = Math.DivRem(edge, count + 2);
            bool isLoop = index >= count - 1;
            int from = isLoop ? random.Next(count) : index, to = (from + (isLoop ? random.Next(1, count) : 1)) % count;
            (from, to) = (part * count + from, part * count + to);
            seen[0] = truth[from].Between(truth[to]) * RandomPose(random, dimension, noise);
            double[] omega =
                RandomOmega(random, dimension, isRound, isLoop && maySingular ? random.Next(1, 9) : 2 * order);
            if (dimension == 2)
            {
                builder.AddRelative((ulong)from, (ulong)to, seen.Planar[0], omega, isLoop);
            }
            else
            {
                builder.AddRelative((ulong)from, (ulong)to, seen.Spatial[0], omega, isLoop);
            }
        }

        Graph graph =
            builder.Build() with { Frame = dimension == 2 ? (ResidualFrame)random.Next(2) : ResidualFrame.Local };
        return new Weighting(random.GetItems<double>([maySingular ? 0 : 1, 0.1, 1, 1, 30], 1)[0]).ApplyTo(graph);
    }

    /// <summary>Σ κ ‖Rⱼ − RᵢR̃‖² + τ ‖tⱼ − tᵢ − Rᵢt̃‖², as the paper writes it.</summary>
    private static double SeSyncCost(Graph graph, Estimate estimate)
    {
        (EdgeSet edges, int size) = (graph.Relative, graph.Dimension);
        var measured = new PoseList(size, edges.Measurements);
        return Enumerable.Range(0, edges.Count).Sum(edge =>
        {
            int order = edges.ResidualSize;
            Matrix<double> omega = Matrix<double>.Build.Dense(
                order, order, (row, column) => edges.InformationOf(edge)[UpperTriangle.Index(order, row, column)]);
            double tau = size / omega.SubMatrix(0, size, 0, size).Inverse().Trace();
            double kappa = size == 2 ? omega[2, 2] : 3 / (2 * omega.SubMatrix(3, 3, 3, 3).Inverse().Trace());
            (Pose3 predicted, Pose3 to) =
                (estimate.Poses[edges.From[edge]] * measured[edge], estimate.Poses[edges.To[edge]]);
            return kappa * (to.Rotation.ToMatrix() - predicted.Rotation.ToMatrix()).NormSquared
                + tau * (to.Position - predicted.Position).LengthSquared;
        });
    }
}
