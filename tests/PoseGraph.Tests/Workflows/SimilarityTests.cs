using PoseGraph.Geometry;
using PoseGraph.Workflows.Evaluation;

namespace PoseGraph.Tests.Workflows;

public class SimilarityTests
{
    private static readonly Pose3 Tilt = new(new Point3(4, -7, 2), Rotation3.Exp(new Point3(1, -2, 0.5)));

    [Theory]
    [InlineData(2, 1)]
    [InlineData(2, 0.25)]
    [InlineData(3, 1)]
    [InlineData(3, 3)]
    public void AKnownChangeOfFrameIsFound(int dimension, double scale)
    {
        var change = new Similarity(dimension == 2 ? new Pose2(5e5, 4e6, 3).Lift() : Tilt, scale);
        PoseList path = Cloud(dimension, seed: 1), moved = change.Apply(path);

        var found = Similarity.Fit(path, moved, scale == 1 ? Alignment.Rigid : Alignment.Scale);

        Assert.Equal(dimension, moved.Dimension);
        Assert.Equal(scale, found.Scale, 1e-9);
        Assert.Equal(0, change.Motion.Between(found.Motion).Position.Length, 1e-8);
        Assert.Equal(0, change.Motion.Between(found.Motion).Rotation.Angle, 1e-9);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void NoNearbyChangeFitsBetter(int dimension)
    {
        PoseList path = Cloud(dimension, seed: 2), target = Cloud(dimension, seed: 3);
        var best = Similarity.Fit(path, target, Alignment.Scale);
        double least = PoseErrors.Absolute(best.Apply(path), target).Translation.Rmse;
        PoseList nudges = Cloud(dimension, seed: 4);
        for (int index = 0; index < nudges.Count; index++)
        {
            Pose3 nudge = Pose3.Exp(1e-4 * nudges.Position(index), 1e-4 * nudges[index].Rotation.Log());
            var nearby = new Similarity(nudge * best.Motion, best.Scale + 1e-4 * (index % 3 - 1));
            Assert.True(PoseErrors.Absolute(nearby.Apply(path), target).Translation.Rmse > least);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AMirrorImageIsNoMatch(int dimension)
    {
        PoseList path = Cloud(dimension, seed: 5), mirrored = path.Clone();
        for (int index = 0; index < path.Count; index++)
        {
            mirrored.Numbers(index)[0] *= -1;
        }

        Assert.True(PoseErrors.Absolute(mirrored, path, Alignment.Rigid).Translation.Rmse > 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void OrientationsSettleAStillOrStraightPath(double step)
    {
        PoseList path =
            PoseList.Of([.. Enumerable.Range(0, 9).Select(index => new Pose2(step * index, 0, 0.1 * index).Lift())]);

        PoseErrors errors = PoseErrors.Absolute(path, new Similarity(Tilt, 1).Apply(path), Alignment.Scale);

        Assert.Equal(0, errors.Translation.Max, 1e-6);
        Assert.Equal(0, errors.Rotation.Max, 1e-6);
    }

    [Fact]
    public void ErrorsOfAStretchedPathHaveClosedForms()
    {
        PoseList truth = PoseList.Of([.. Enumerable.Range(0, 4).Select(index => new Pose2(index, 0, 0))]);
        PoseList estimate =
            PoseList.Of([.. Enumerable.Range(0, 4).Select(index => new Pose2(2 * index, 0, index == 3 ? -0.5 : 0))]);

        ErrorSeries absolute = PoseErrors.Absolute(estimate, truth).Translation;

        Assert.Equal(
            [Math.Sqrt(3.5), 1.5, 1.5, 3], [absolute.Rmse, absolute.Mean, absolute.Median, absolute.Max], Close);
        Assert.Equal(
            [1.5, 0.5, 0.5, 1.5], PoseErrors.Absolute(estimate, truth, Alignment.Rigid).Translation.Values, Close);
        Assert.Equal(0, PoseErrors.Absolute(estimate, truth, Alignment.Scale).Translation.Max, 1e-12);
        Assert.Equal([0, 0, 0.5], PoseErrors.Relative(estimate, truth, Ends(1)).Rotation.Values, Close);
        Assert.Equal([2], PoseErrors.Relative(estimate, truth, Ends(2)).Translation.Values, Close);
        Assert.Equal(0, PoseErrors.Relative(estimate, truth, Ends(4)).Count);

        int[] Ends(int delta) => new Delta(delta).Ends(truth, times: null);
    }

    private static bool Close(double expected, double actual) => Math.Abs(expected - actual) < 1e-12;

    private static PoseList Cloud(int dimension, int seed)
    {
        var random = new Random(seed);
        var poses = PoseList.Identities(dimension, 40);
        for (int index = 0; index < poses.Count; index++)
        {
            poses[index] = new Pose3(10 * Draw(), Rotation3.Exp(3 * Draw()));
        }

        return poses;

        Point3 Draw() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
    }
}
