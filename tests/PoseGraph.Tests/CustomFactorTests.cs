using Example;
using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Tests;

/// <summary>Variables and factors that the library has never seen, against closed forms and built-in twins.</summary>
public class CustomFactorTests
{
    private static readonly double[] Full = [9, 1, -1, 7, 2, 30];

    [Fact]
    public void TheWheelScaleIsRecoveredWithAnyNumberOfThreads()
    {
        (FactorGraph graph, Trajectory truth) = new Drives(3).WithWrongWheels(poses: 4000);
        OptimizeResult one = graph.Optimize(new OptimizeOptions { Threads = 1 });
        OptimizeResult many = graph.Optimize(new OptimizeOptions { Threads = 4 });

        double sigma = Math.Sqrt(one.Covariance(Key.Of<WheelScale>(0))[0, 0]);
        Assert.InRange(sigma, 1e-5, 1e-3);
        Assert.Equal(Drives.TrueWheelScale, one.Get<WheelScale>(0).Value, 4 * sigma);
        Assert.InRange(one.Trajectory.CompareWith(truth).Ate.Rmse, 0, 0.05);
        Assert.Equal(Pose2.Identity, one.GetPose2(0));
        Assert.Equal(one.Trajectory.Poses.Values, many.Trajectory.Poses.Values);
    }

    [Fact]
    public void AGraphWithoutPosesClosesItsLoops()
    {
        (FactorGraph graph, Sim3[] truth, Sim3[] drifted) = new Drives(2).WithOneCamera();
        OptimizeResult result = graph.Optimize();

        Assert.True(result.Converged);
        Assert.InRange(drifted[^1].Scale, 0, 0.6);
        Assert.All(truth.Index(), camera => Assert.Equal(1, result.Get<Sim3>((ulong)camera.Index).Scale, 0.03));
        Assert.Equal(truth[0], result.Get<Sim3>(0));
    }

    [Fact]
    public void ACopyOfABuiltInEdgeGivesTheSameAnswerAndCovariance()
    {
        FactorGraphBuilder own = new(), custom = new();
        var random = new Random(4);
        for (ulong id = 0; id < 8; id++)
        {
            var step = new Pose2(1 + 0.3 * random.NextDouble(), 0.1, Math.Tau / 8 + 0.1 * random.NextDouble());
            own.AddEdge(id, (id + 1) % 8, step, Full, Loss.Cauchy(1));
            custom.Add(new Between(id, (id + 1) % 8, step), Full, Loss.Cauchy(1));
            custom.SetStart(id, new Pose2(Math.Sin(0.8 * id), 1 - Math.Cos(0.8 * id), 0.8 * id));
        }
        var exact = new OptimizeOptions { Tolerance = 1e-15 };
        OptimizeResult expected = own.Build().Optimize(exact), actual = custom.Build().Optimize(exact);

        Assert.Equal(expected.Cost, actual.Cost, 1e-9);
        Assert.Equal(expected.GetPose2(4).X, actual.GetPose2(4).X, 1e-6);
        Assert.Contains(expected.Edges, edge => edge.Weight < 1);
        Key[] keys = [Key.Of<Pose2>(2), Key.Of<Pose2>(6)];
        AssertClose(expected.Covariance(keys), actual.Covariance(keys), 1e-5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5e6)]
    public void AFactorThatFixesTheFrameFreesTheFirstPose(double east)
    {
        OptimizeResult result = new FactorGraphBuilder()
            .AddEdge(0, 1, new Pose2(2, 0, 0))
            .SetStart(0, new Pose2(east, 0, 1))
            .Add(new Fix(0, new Point2(east + 10, 0)))
            .Add(new Fix(1, new Point2(east + 10, 2.3)))
            .Build().Optimize();

        Assert.Equal(0.03, result.Cost, 1e-6);
        Assert.Equal(0.1, result.GetPose2(0).Y, 1e-4);
        Assert.Equal(Math.PI / 2, result.GetPose2(0).Theta, 1e-3);
    }

    [Fact]
    public void WhatALoneFixLeavesFreeStaysAsItWasGiven()
    {
        OptimizeResult result = new FactorGraphBuilder()
            .AddEdge(0, 1, new Pose2(2, 0, 0)).SetStart(0, new Pose2(0, 0, 0.5)).Add(new Fix(1, new Point2(7, 7)))
            .Build().Optimize();

        Assert.Equal(0, result.Cost, 1e-12);
        Assert.Equal(0.5, result.GetPose2(0).Theta, 1e-6);
        Assert.Equal(7, result.GetPose2(1).X, 1e-6);
    }

    /// <summary>
    /// A linear problem in blocks of 1, 2, 3 and 7 numbers, with up to five ends, against dense algebra.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AnySizesAndEndsMatchDenseLeastSquares(int seed)
    {
        var random = new Random(seed);
        var builder = new FactorGraphBuilder();
        List<Key> keys = [];
        for (ulong id = 0; id < 5; id++)
        {
            builder.SetStart(id, new WheelScale(0)).SetStart(id, default(Point2)).SetStart(id, default(Point3));
            builder.SetStart(id, default(Seven));
            keys.AddRange(Key.Of<WheelScale>(id), Key.Of<Point2>(id), Key.Of<Point3>(id), Key.Of<Seven>(id));
        }
        List<double[]> rows = [];
        for (int factor = 0; factor < 80; factor++)
        {
            Key[] ends = [.. keys.OrderBy(_ => random.Next()).Take(1 + factor % 5)];
            int width = ends.Sum(key => key.Kind.TangentSize);
            double[][] own = [.. Enumerable.Range(0, 1 + factor % 8).Select(_ => Draw(width + 1))];
            builder.Add(new Linear(ends, own));
            rows.AddRange(own.Select(row => Spread(ends, row)));
        }
        OptimizeResult result = builder.Build().Optimize();

        Matrix<double> all = Matrix<double>.Build.DenseOfRowArrays(rows), slopes = all.RemoveColumn(65);
        Vector<double> best = slopes.QR().Solve(all.Column(65));
        Assert.Equal(Math.Pow((slopes * best - all.Column(65)).L2Norm(), 2), result.Cost, 1e-8);
        Assert.Equal(best[^1], result.Get<Seven>(4).Numbers[6], 1e-8);
        Matrix<double> covariance = slopes.TransposeThisAndMultiply(slopes).Inverse();
        AssertClose(covariance.ToArray(), result.Covariance([.. keys]), 1e-8);
        AssertClose(covariance.SubMatrix(58, 7, 58, 7).ToArray(), result.Covariance(keys[^1]), 1e-8);

        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];

        double[] Spread(Key[] ends, double[] row)
        {
            double[] whole = new double[66];
            int[] columns = [.. ends.SelectMany(key => Enumerable.Range(StartOf(key), key.Kind.TangentSize)), 65];
            Array.ForEach([.. columns.Index()], column => whole[column.Item] = row[column.Index]);
            return whole;
        }

        int StartOf(Key key) => keys.TakeWhile(other => other != key).Sum(other => other.Kind.TangentSize);
    }

    [Fact]
    public void TheJacobianCheckTellsRightFromWrong()
    {
        object[] at = [new Pose2(1, 2, 0.3), new Pose2(2, 3, -1), new WheelScale(1.2)];
        var wheels = new WheelOdometry(0, 1, new Pose2(1, 0.2, 0.1));
        Assert.InRange(wheels.JacobianError(at), 0, 1e-8);
        Assert.InRange(new Fix(0, default, claimsWorldAxes: true).JacobianError(at[0]), 0.1, 1);
        Assert.Throws<InvalidOperationException>(() => new Fix(0, default).JacobianError(at[0]));
        Assert.Throws<ArgumentException>(() => wheels.JacobianError(at[0], at[1], 1.2));
    }

    [Fact]
    public void WhatCannotBeSolvedOrSavedIsRefusedByName()
    {
        FactorGraphBuilder wheels = new FactorGraphBuilder("g").Add(new WheelOdometry(0, 1, new Pose2(1, 0, 0)));
        Assert.Equal("WheelScale 0 has no starting value", Refusal(() => wheels.Build()).Problem);
        wheels.SetStart(0, new WheelScale(1));
        Assert.EndsWith("undetermined", Refusal(() => wheels.Build().Optimize()).Problem, StringComparison.Ordinal);

        OptimizeResult held = wheels.Hold(Key.Of<WheelScale>(0)).Build().Optimize();
        Assert.Equal(1, held.GetPose2(1).X, 1e-9);
        Fault unsaved = Refusal(() => held.Save(Stream.Null, PoseFormat.G2o));
        Assert.Contains("WheelOdometry", unsaved.Problem, StringComparison.Ordinal);
        Assert.Equal(2, Refusal(() => wheels.Add(new WheelOdometry(3, 3, default))).Line);

        static Fault Refusal(Action action) => Assert.Throws<InputException>(action).Fault;
    }

    private static void AssertClose(double[,] expected, double[,] actual, double tolerance) =>
        Assert.Equal(
            expected.Cast<double>(), actual.Cast<double>(), (one, other) => Math.Abs(one - other) <= tolerance);

    [System.Runtime.CompilerServices.InlineArray(7)]
    private struct Seven : IVariable<Seven>
    {
        private double first;

        public static int TangentSize => 7;

        public readonly double[] Numbers => [.. this];

        public readonly Seven Retract(ReadOnlySpan<double> tangent)
        {
            Seven moved = this;
            for (int index = 0; index < 7; index++)
            {
                moved[index] += tangent[index];
            }
            return moved;
        }
    }

    private sealed class Between(ulong from, ulong to, Pose2 measured)
        : Factor(3, Key.Of<Pose2>(from), Key.Of<Pose2>(to))
    {
        public override void Evaluate(FactorValues values, Span<double> residual) =>
            (residual[0], residual[1], residual[2]) =
                measured.Between(values.Get<Pose2>(0).Between(values.Get<Pose2>(1)));
    }

    private sealed class Fix(ulong pose, Point2 place, bool claimsWorldAxes = false) : Factor(2, Key.Of<Pose2>(pose))
    {
        public override void Evaluate(FactorValues values, Span<double> residual) =>
            (residual[0], residual[1]) = values.Get<Pose2>(0).ToWorld(default) - place;

        public override bool TryDifferentiate(FactorValues values, Span<double> jacobian)
        {
            jacobian[0] = jacobian[4] = 1;
            return claimsWorldAxes;
        }
    }

    /// <summary>Each row holds the slopes, and then the measurement.</summary>
    private sealed class Linear(Key[] keys, double[][] rows) : Factor(rows.Length, keys)
    {
        public override void Evaluate(FactorValues values, Span<double> residual)
        {
            List<double> numbers = [];
            for (int end = 0; end < Keys.Count; end++)
            {
                numbers.AddRange(Keys[end].Kind.TangentSize switch
                {
                    1 => [values.Get<WheelScale>(end).Value],
                    2 => [values.Get<Point2>(end).X, values.Get<Point2>(end).Y],
                    3 => [values.Get<Point3>(end).X, values.Get<Point3>(end).Y, values.Get<Point3>(end).Z],
                    _ => values.Get<Seven>(end).Numbers,
                });
            }
            for (int row = 0; row < rows.Length; row++)
            {
                residual[row] = numbers.Zip(rows[row], (number, slope) => number * slope).Sum() - rows[row][^1];
            }
        }
    }
}
