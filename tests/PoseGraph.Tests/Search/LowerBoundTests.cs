using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Search;
using PoseGraph.Search.Proof;
using PoseGraph.Solving;
using PoseGraph.Tests.IO;
using PoseGraph.Workflows;

namespace PoseGraph.Tests.Search;

public class LowerBoundTests
{
    /// <summary>Noise from slight to senseless; round, uneven and singular Ω; γ, FIX, parts and both frames.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void NoStartEndsBelowTheBound(int dimension)
    {
        int proved = 0;
        for (int seed = 0; seed < 1000; seed++)
        {
            var random = new Random(seed);
            Graph graph = RandomGraph(random, dimension, hasOthers: seed % 3 == 0);
            WeightedSolve solve = Solve(graph);
            Optimality proof = solve.Solution.Proof!;
            double least = Enumerable.Range(0, 6)
                .Select(_ => new SolverOptions { Start = Scatter(random, graph, 5), MaxIterations = 60 })
                .Min(options => Optimizer.Solve(solve.Problem, options).Cost);

            Assert.InRange(proof.LowerBound!.Value, 0, least);
            proved += proof.IsProved && proof.LowerBound > 0 ? 1 : 0;
        }

        Assert.InRange(proved, 400, 999);
    }

    /// <summary>The multipliers of a point that is no minimum can sum to far more than the optimum.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void MultipliersFromAnyEstimateProveNothingFalse(int dimension)
    {
        int bounds = 0;
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            WeightedSolve best = Solve(RandomGraph(random, dimension, hasOthers: seed % 3 == 0));
            foreach (double spread in (double[])[1e-4, 1e-2, 0.3, 3])
            {
                State wrong = Near(random, best, spread);
                var descent = new Descent(best.Problem, wrong, new SolverOptions());
                foreach (LiftedForm form in FormsOf(best.Problem))
                {
                    foreach (Surrogate surrogate in (Surrogate[])[Surrogate.Tangent, Surrogate.ChordalBelow])
                    {
                        double? bound =
                            new Certificate(form, descent).Bound(wrong, surrogate, seed % 2 * best.Solution.Cost);
                        Assert.False(bound > best.Solution.Cost);
                        bounds += bound > 0.5 * best.Solution.Cost ? 1 : 0;
                    }
                }
            }
        }

        Assert.InRange(bounds, 100, int.MaxValue);
    }

    /// <summary>
    /// The form, evaluated densely at other estimates, touches the cost at its own and never passes it.
    /// </summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheTangentFormTouchesTheCostFromBelow(int dimension)
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            WeightedSolve solve = Solve(RandomGraph(random, dimension, hasOthers: seed % 2 == 0));

            // A descent can end on a residual of exactly half a turn, where rounding chooses between two costs.
            State here = Near(random, solve, 1e-9 + seed % 3);
            foreach (LiftedForm form in FormsOf(solve.Problem))
            {
                var matrix = new BlockMatrix(form.Layout);
                form.Assemble(here, Surrogate.Tangent, matrix);
                Assert.Equal(solve.Problem.Cost(here), form.Value, 1e-11 * form.Value + 1e-20);
                foreach (double spread in (double[])[1e-3, 0.1, 0.5, 1, 2, 3, 3, 3, 3])
                {
                    State there = Near(random, solve, spread, here.Estimate);
                    double cost = solve.Problem.Cost(there);
                    Assert.True(Evaluate(form, matrix, here, there) <= cost * (1 + 1e-10), $"seed {seed}");
                }
            }
        }
    }

    [Fact]
    public void TheChordsCurvatureHoldsOnTheWholeTurnAndIsNearlyTheBest()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            double kappa = trial % 5 == 0 ? 0 : random.NextDouble(), angle = (2 * random.NextDouble() - 1) * 3;
            double slope = Math.Pow(10, 4 * random.NextDouble() - 3) * (trial % 2 == 0 ? 1 : -1);
            double best = Enumerable.Range(0, 1001).Select(step => (step / 500.0 - 1) * Math.PI - angle)
                .Where(delta => Math.Abs(delta) > 1e-4)
                .Min(delta => (kappa * delta * delta + slope * (delta - Math.Sin(delta))) / (1 - Math.Cos(delta)));
            double given = PlanarTerms.ChordCurvature(kappa, slope, angle);

            Assert.True(given <= best + 1e-7);
            Assert.True(Math.Abs(slope) > kappa || given > best - 0.05 * kappa);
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
            Graph seSync = graph with { Relative = graph.Relative.WithRotationWeights(2 * (dimension - 1)) };
            Assert.Equal(1, ValueOf(seSync, Surrogate.ChordalMean) / SeSyncCost(graph, anywhere), 1e-9);
            Assert.True(ValueOf(graph, Surrogate.ChordalBelow) <= Residuals.Cost(graph, anywhere) * (1 + 1e-14));

            double ValueOf(Graph weighted, Surrogate surrogate)
            {
                var form = new RowForm(Problem.Of(weighted, new ProblemStructure(weighted)), 1);
                form.Assemble(new State(anywhere), surrogate, new BlockMatrix(form.Layout));
                return form.Value;
            }
        }
    }

    /// <summary>
    /// Four turns on the spot that miss a full one by 0.4: each takes 0.1.
    /// </summary>
    [Fact]
    public void ALoopOfTurnsHasItsClosedForm()
    {
        WeightedSolve solve = Solve(GraphText.Read(string.Concat(
            Enumerable.Range(0, 4).Select(
                pose => $"EDGE_ODO {pose} {(pose + 1) % 4} 0 0 {Math.PI / 2 + 0.1}\n")), diagnostics: new()));
        Assert.InRange(solve.Solution.Proof!.LowerBound!.Value, 0.04 * (1 - 1e-9), 0.04);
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
            Optimality proof = solve.Solution.Proof!;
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
                Fill(matrix, 1);
                fooled += new SparseCholesky(layout).Factorize(matrix) ? 1 : 0;
                Assert.False(Passes(1));
                Assert.True(Passes(1 + 1e-12));
            }

            DefinitenessTest NewTest() =>
                new(new SparseCholesky(layout), new double[layout.Size], new double[layout.Size]);

            bool Passes(double raise) => NewTest().Passes((own, margins, finish) =>
            {
                Fill(own, raise);
                Array.Clear(margins);
                finish(0, 1);
            });

            void Fill(BlockMatrix own, double raise)
            {
                own.Clear();
                own.Add(0, 0, [raise * scale, coupling, coupling, raise * corner]);
            }
        }

        Assert.True(fooled > 0, "the plain factorization was never wrong, so this shows nothing");
    }

    [Theory]

    [InlineData(SampleGraphs.Bearings, "bearing")]
    [InlineData(
        $"EDGE_SE2 0 1 1 0 0 {SampleGraphs.Unit2}\nVERTEX_SWITCH 5 1\nEDGE_SWITCH_PRIOR 5 1 1\n"
            + $"EDGE_SE2_SWITCHABLE 0 1 5 9 0 0 {SampleGraphs.Unit2}",
        "switchable")]
    public void ThereIsNoBoundWhereTheArgumentDoesNotApply(string text, string obstacle)
    {
        WeightedSolve solve = Solve(GraphText.Read(text, diagnostics: new()));
        Optimality proof = solve.Solution.Proof!;
        Assert.Equal((null, null, false), (proof.LowerBound, proof.Gap, proof.IsProved));
        Assert.Contains(obstacle, proof.Obstacle);
    }

    [Theory]
    [InlineData("EDGE_SE2 0 1 1 0 0 100 0 0 1 0 1\nEDGE_SE2 0 1 1.2 0 0 100 0 0 1 0 1")]
    [InlineData("EDGE_ODO 0 1 0 0 1\nEDGE_LOOP 0 1 0 0 -1")]
    [InlineData(
        $"VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 2 0 0\nFIX 0 1\nEDGE_SE2 0 1 1 0 0 {SampleGraphs.Unit2}")]
    [InlineData("EDGE_ODO 0 1 1000 0 0\nEDGE_LOOP 0 1 1000.001 0 0")]
    public void WhatTheChordalBoundLeftOpenIsProved(string text) =>
        Assert.InRange(Solve(GraphText.Read(text)).Solution.Proof!.Gap!.Value, 0, 1e-6);

    [Theory]
    [InlineData("EDGE_ODO 0 1 1000 0 0\nEDGE_LOOP 0 1 1000.000000001 0 0", "Rounding")]
    [InlineData("EDGE_ODO 0 1 0 0 1.5\nEDGE_LOOP 0 1 0 0 -1.5", "LargeAngles")]
    public void ALooseBoundSaysWhy(string text, string cause) =>
        Assert.Equal(cause, $"{Assert.Single(Solve(GraphText.Read(text)).Solution.Proof!.Causes)}");

    [Fact]
    public void LandmarksAreCovered()
    {
        WeightedSolve solve = Solve(GraphText.Read($"""
            EDGE_SE2 0 1 1 0 0.1 {SampleGraphs.Unit2}
            EDGE_SE2_XY 0 7 2 1 4 0 4
            EDGE_SE2_XY 1 7 1.2 0.8 4 0 4
            """));
        Optimality proof = solve.Solution.Proof!;
        Assert.InRange(proof.LowerBound!.Value, 0.999 * solve.Solution.Cost, solve.Solution.Cost);
    }

    private static WeightedSolve Solve(Graph graph) =>
        WeightedSolve.Of(graph, new ProblemStructure(graph), new Weighting(), new SolverOptions { Proves = true });

    private static LiftedForm[] FormsOf(Problem problem) =>
        problem.Graph.Dimension == 2
            ? [new RowForm(problem, 1), new ComplexForm(problem, 1)]
            : [new RowForm(problem, 1)];

    /// <summary>Moves the free vertices at random, away from the solution or from another estimate.</summary>
    private static State Near(Random random, WeightedSolve solve, double spread, Estimate? about = null)
    {
        var state = new State((about ?? solve.Solution.Estimate).Copy());
        double[] step =
            [.. Enumerable.Range(0, solve.Problem.Structure.Layout.Size).Select(_ => 2 * random.NextDouble() - 1)];
        Retraction.AlongLines(solve.Problem, state, step, spread, state);
        state.RefreshRotations();
        return state;
    }

    /// <summary>Gives value + Σ (2hᵀδ + δᵀMδ), for the departure of one estimate from the form's own.</summary>
    private static double Evaluate(LiftedForm form, BlockMatrix matrix, State here, State there)
    {
        double value = form.Value;
        int dimension = here.Poses.Dimension;
        foreach ((int side, double[] gradient) in form.Gradients.Index())
        {
            double[] departure = new double[gradient.Length], product = new double[gradient.Length];
            foreach ((int vertex, int column) in form.Problem.Structure.Columns.Index().Where(each => each.Item >= 0))
            {
                Point3 shift = Point3.Of(there.Estimate.ValueOf(vertex)[..dimension])
                    - Point3.Of(here.Estimate.ValueOf(vertex)[..dimension]);
                Matrix3 turn = vertex >= here.Poses.Count ? default
                    : (there.Poses[vertex].Rotation * here.Poses[vertex].Rotation.Inverse())
                    .ToMatrix() - Matrix3.Identity;
                double[] block = form is ComplexForm
                    ? [shift.X, shift.Y, turn.X.X, turn.Y.X]
                    : [shift[side], turn[side].X, turn[side].Y, turn[side].Z];
                block[..form.BlockSize].CopyTo(departure, column * form.BlockSize);
            }
            matrix.Multiply(departure, product);
            value += 2 * Vectors.Dot(gradient, departure) + Vectors.Dot(departure, product);
        }
        return value;
    }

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

    private static Graph RandomGraph(Random random, int dimension, bool maySingular = true, bool hasOthers = false)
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

        for (int other = 0; hasOthers && other < 3; other++)
        {
            int pose = random.Next(truth.Count);
            Pose3 offset = dimension == 3 ? RandomPose(random, dimension, 1) : Pose3.Identity;
            seen[0] = truth[pose] * offset * RandomPose(random, dimension, noise);
            FactorKind kind = random.Next(2) == 0 ? builder.Space.PosePrior : builder.Space.PositionPrior;
            int edge = builder.AddEdge(kind, [(ulong)pose], seen.Values.AsSpan(0, kind.MeasurementSize), OmegaOf(kind));
            builder.ColumnsOf(kind).SetOffset(edge, kind == builder.Space.PosePrior ? offset : Pose3.Identity);

            kind = builder.Space.Sighting;
            (truth[pose] * offset * RandomPose(random, dimension, noise)).ToBody(default).CopyTo(seen.Values);
            edge = builder.AddEdge(
                kind, [(ulong)pose, (ulong)(pose / count)], seen.Values.AsSpan(0, dimension), OmegaOf(kind));
            builder.ColumnsOf(kind).SetOffset(edge, offset);
        }

        Graph graph =
            builder.Build() with { Frame = dimension == 2 ? (ResidualFrame)random.Next(2) : ResidualFrame.Local };
        return new Weighting(random.GetItems<double>([maySingular ? 0 : 1, 0.1, 1, 1, 30], 1)[0]).ApplyTo(graph);

        double[] OmegaOf(FactorKind kind)
        {
            Matrix<double> whole = UpperTriangle.ToMatrix(RandomOmega(random, dimension, isRound, 2 * order));
            int size = kind.ResidualSize;
            return [.. whole.SubMatrix(0, size, 0, size).EnumerateRows().SelectMany((row, index) => row.Skip(index))];
        }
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
