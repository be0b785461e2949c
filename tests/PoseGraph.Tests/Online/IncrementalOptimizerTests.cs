using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Tests.Online;

/// <summary>The batch solver, which shares only the factors, gives the answers.</summary>
public class IncrementalOptimizerTests
{
    private readonly Drive drive = new(seed: 5);
    private readonly FactorGraphBuilder batch = new();
    private IncrementalOptimizer online = new();

    [Fact]
    public void TheNewestPlanarPoseAndItsCovarianceFollowTheOptimum()
    {
        for (ulong pose = 1; pose <= 200; pose++)
        {
            Step(pose);
            if (pose % 25 == 0)
            {
                AssertNearOptimum(pose);
            }
        }

        Key[] keys = [Key.Of<Pose2>(200), Key.Of<Pose2>(0), Key.Of<Pose2>(17)];
        AssertClose(Optimum().Covariance(keys), online.Covariance(keys));
    }

    [Fact]
    public void SpatialPosesAndLandmarksFollowTheOptimum()
    {
        for (ulong pose = 1; pose <= 100; pose++)
        {
            foreach (ulong from in Drive.PartnersOf(pose))
            {
                Pose3 measured = drive.MeasureSpatial(from, pose);
                online.AddEdge(from, pose, measured, Drive.SpatialOmega);
                batch.AddEdge(from, pose, measured, Drive.SpatialOmega);
            }
            Point3 seen = Drive.SpatialTruth(pose).ToBody(new Point3(pose % 3, 8, 2 + drive.Noise(0.1)));
            online.AddSighting(pose, pose % 3, seen, [100, 100, 100]);
            batch.AddSighting(pose, pose % 3, seen, [100, 100, 100]);
            online.Update();
        }

        OptimizeResult optimum = Optimum();
        Assert.InRange(online.ComputeCost() / optimum.Cost, 1, 1.01);
        Assert.InRange((online.Get<Pose3>(100).Position - optimum.Get<Pose3>(100).Position).Length, 0, 0.01);
        Key[] keys = [Key.Of<Pose3>(100), Key.Of<Point3>(1)];
        AssertClose(optimum.Covariance(keys), online.Covariance(keys));
    }

    [Fact]
    public void AUsersOwnVariableIsLearntOnceLoopsDetermineIt()
    {
        online.Add(new Wheels(0, 1, default));
        Assert.Contains("Scale 0 has no starting value", Assert.Throws<InputException>(online.Update).Message);
        online = new IncrementalOptimizer();
        online.SetStart(0, new Scale(1));
        batch.SetStart(0, new Scale(1)).SetStart(0, Pose2.Identity);
        for (ulong pose = 1; pose <= 100; pose++)
        {
            Pose2 measured = drive.Measure(pose - 1, pose);
            var wheels = new Wheels(pose - 1, pose, new Pose2(measured.X / 1.2, measured.Y / 1.2, measured.Theta));
            online.SetStart(pose, pose == 1 ? measured : online.Get<Pose2>(pose - 1) * measured);
            batch.SetStart(pose, Drive.Truth(pose));
            online.Add(wheels, Drive.PlanarOmega);
            batch.Add(wheels, Drive.PlanarOmega);
            if (pose >= 20 && pose % 5 == 0)
            {
                Add(pose - 20, pose);
            }
            online.Update();
        }

        AssertNearOptimum(100);
        Assert.Equal(1.2, online.Get<Scale>(0).Value, 0.02);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3.0)]
    public void LateFixesCarryTheMapIntoTheirFrame(double heading)
    {
        var world = new Pose2(5e5, 4e6, heading);
        for (ulong pose = 1; pose <= 120; pose++)
        {
            if (pose >= 50 && pose % 7 == 0)
            {
                Point2 fix = (world * Drive.Truth(pose)).Position + new Point2(drive.Noise(0.1), drive.Noise(0.1));
                online.AddPositionPrior(pose, fix, [100, 100]);
                batch.AddPositionPrior(pose, fix, [100, 100]);
            }
            Step(pose);
        }

        AssertNearOptimum(120);
    }

    [Fact]
    public void LossesAndHeldPosesCount()
    {
        online.SetStart(60, new Pose2(3, 4, 1));
        batch.SetStart(60, new Pose2(3, 4, 1)).Hold(Key.Of<Pose2>(60));
        for (ulong pose = 1; pose <= 100; pose++)
        {
            if (pose == 70)
            {
                online.Hold(Key.Of<Pose2>(60));
                online.AddEdge(10, 70, new Pose2(1, 1, 1), Drive.PlanarOmega, Loss.Cauchy(2));
                batch.AddEdge(10, 70, new Pose2(1, 1, 1), Drive.PlanarOmega, Loss.Cauchy(2));
            }
            Step(pose);
        }

        AssertNearOptimum(100);
        Assert.Equal(new Pose2(3, 4, 1), online.Get<Pose2>(60));
    }

    [Fact]
    public void ARemovedEdgeLeavesNoTrace()
    {
        Steps(1, 60);
        EdgeHandle wrong =
            online.AddEdge(5, 55, Drive.Truth(5).Between(Drive.Truth(55)) * new Pose2(2, 1, 0.5), Drive.PlanarOmega);
        EdgeHandle prior = online.AddPrior(0, Pose2.Identity);
        Steps(61, 80);
        Assert.True(wrong.IsActive);
        Assert.True(online.ComputeCost() > 2 * Optimum().Cost);

        Assert.True(online.Remove(wrong));
        Assert.False(online.Remove(wrong));
        online.Remove(prior);
        online.Update();

        Assert.False(wrong.IsActive);
        AssertNearOptimum(80);
        Assert.Equal(batch.Build().EdgeCount, online.ToGraph().EdgeCount);
        Assert.Throws<ArgumentException>(() => new IncrementalOptimizer().Remove(wrong));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASecondRunJoinsTheFirst(bool isRobust)
    {
        online = new IncrementalOptimizer { Robust = isRobust };
        Steps(1, 50);
        for (ulong pose = 1011; pose <= 1040; pose++)
        {
            Add(pose - 1, pose);
            if (pose > 1030)
            {
                Add(pose - 1000, pose, Drive.Truth(pose - 1000).Between(Drive.Truth(pose)));
            }
            online.Update();
        }

        AssertNearOptimum(1040);
    }

    [Fact]
    public void ItResumesFromItsOwnSavedGraph()
    {
        Steps(1, 90);
        using var saved = new MemoryStream();
        online.ToGraph().Optimize().Save(saved, PoseFormat.G2o);
        saved.Position = 0;

        online = new IncrementalOptimizer(FactorGraph.Load(saved, "saved"));
        online.Update();
        AssertNearOptimum(90);
        Steps(91, 130);
        AssertNearOptimum(130);
    }

    [Fact]
    public void ALongChainClosesItsLoop()
    {
        const ulong Count = 20_000;
        var step = new Pose2(1, 0, Math.Tau / Count);
        for (ulong pose = 1; pose <= Count; pose++)
        {
            Add(pose - 1, pose, step.Retract([drive.Noise(0.02), drive.Noise(0.02), drive.Noise(0.001)]));
            online.Update();
        }
        Add(0, Count, Pose2.Identity);
        online.Update();

        Assert.InRange(online.Get<Pose2>(Count).Position.Length, 0, 0.01);
        Assert.InRange(online.ComputeCost() / Optimum().Cost, 0.99, 1.01);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.1)]
    [InlineData(1.0)]
    [InlineData(5.0)]
    public void FalseLoopsAreHeldBackWhateverTheWeightsClaim(double noise)
    {
        var noisy = new Drive(seed: 2, noise);
        var random = new Random(3);
        online = new IncrementalOptimizer { Robust = true };
        List<EdgeHandle> wrong = [];
        List<EdgeHandle> right = [];
        for (ulong pose = 1; pose <= 200; pose++)
        {
            right.AddRange(Drive.PartnersOf(pose).Select(from => Add(from, pose, noisy.Measure(from, pose))));
            if (pose > 10)
            {
                var claim = new Pose2(random.NextDouble(), random.NextDouble(), 6 * random.NextDouble());
                wrong.Add(online.AddEdge((ulong)random.Next((int)pose - 2), pose, claim, Drive.PlanarOmega));
            }
            online.Update();
        }

        Assert.DoesNotContain(wrong, edge => edge.IsActive);
        Assert.InRange(right.Count(edge => !edge.IsActive), 0, 3);
        Assert.InRange(
            (online.Get<Pose2>(200).Position - Optimum().Get<Pose2>(200).Position).Length, 0, 0.01 + 0.02 * noise);
    }

    /// <summary>The false loop agrees with the drift of the odometry, so only later loops can expose it.</summary>
    [Fact]
    public void ALoopThatLaterLoopsContradictIsTakenBack()
    {
        online = new IncrementalOptimizer { Robust = true };
        for (ulong pose = 1; pose <= 40; pose++)
        {
            Add(pose - 1, pose, Drive.Truth(pose - 1).Between(Drive.Truth(pose)) * new Pose2(0, 0, 0.004));
            online.Update();
        }
        EdgeHandle wrong = online.AddEdge(0, 40, online.Get<Pose2>(40), Drive.PlanarOmega);
        online.Update();
        Assert.True(wrong.IsActive);

        Add(40, 41);
        EdgeHandle first = Add(1, 41);
        online.Update();
        Assert.False(first.IsActive);
        Steps(42, 50);

        Assert.False(wrong.IsActive);
        Assert.True(first.IsActive);
        AssertNearOptimum(50);
    }

    [Fact]
    public void BadEdgesAreRefusedAndLeaveNoTrace()
    {
        Steps(1, 45);
        Assert.Throws<InputException>(() => online.AddEdge(3, 3, Pose2.Identity));
        Assert.Throws<InputException>(() => online.AddEdge(45, 46, Pose3.Identity));
        Assert.Throws<InputException>(() => online.AddEdge(45, 46, new Pose2(double.NaN, 0, 0)));
        Assert.Throws<KeyNotFoundException>(() => online.Get<Pose2>(46));
        Assert.False(online.Contains(Key.Of<Point2>(1)));
        Steps(46, 50);
        AssertNearOptimum(50);
    }

    private static void AssertClose(double[,] expected, double[,] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int row = 0; row < expected.GetLength(0); row++)
        {
            for (int column = 0; column < expected.GetLength(0); column++)
            {
                double scale = Math.Sqrt(expected[row, row] * expected[column, column]);
                Assert.Equal(expected[row, column], actual[row, column], 0.05 * scale);
            }
        }
    }

    private OptimizeResult Optimum() => batch.Build().Optimize(new OptimizeOptions { Threads = 1 });

    private EdgeHandle Add(ulong from, ulong to, Pose2? given = null)
    {
        Pose2 measured = given ?? drive.Measure(from, to);
        batch.AddEdge(from, to, measured, Drive.PlanarOmega);
        return online.AddEdge(from, to, measured, Drive.PlanarOmega);
    }

    private void Step(ulong pose)
    {
        Array.ForEach(Drive.PartnersOf(pose), from => Add(from, pose));
        online.Update();
    }

    private void Steps(ulong first, ulong last)
    {
        for (ulong pose = first; pose <= last; pose++)
        {
            Step(pose);
        }
    }

    private void AssertNearOptimum(ulong pose)
    {
        OptimizeResult optimum = Optimum();
        Assert.InRange((online.Get<Pose2>(pose).Position - optimum.Get<Pose2>(pose).Position).Length, 0, 0.01);
        Assert.InRange(online.ComputeCost(), optimum.Cost * 0.999 - 1e-9, optimum.Cost * 1.01 + 1e-9);
    }

    private readonly record struct Scale(double Value) : IVariable<Scale>
    {
        public static int TangentSize => 1;

        public Scale Retract(ReadOnlySpan<double> tangent) => new(Value + tangent[0]);
    }

    private sealed class Wheels(ulong from, ulong to, Pose2 reported)
        : Factor(3, Key.Of<Pose2>(from), Key.Of<Pose2>(to), Key.Of<Scale>(0))
    {
        public override void Evaluate(FactorValues values, Span<double> residual)
        {
            Pose2 driven = values.Get<Pose2>(0).Between(values.Get<Pose2>(1));
            residual[0] = driven.X - values.Get<Scale>(2).Value * reported.X;
            residual[1] = driven.Y - values.Get<Scale>(2).Value * reported.Y;
            residual[2] = reported.Between(driven).Theta;
        }
    }
}
