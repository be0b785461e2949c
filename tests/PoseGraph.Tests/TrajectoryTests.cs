using PoseGraph.Geometry;
using PoseGraph.Input;

namespace PoseGraph.Tests;

/// <summary>Uses trajectories through the public surface alone.</summary>
public class TrajectoryTests
{
    private static readonly Pose2[] Square = [new(0, 0, 0), new(2, 0, 1), new(2, 2, 2), new(0, 2, 3)];

    [Theory]
    [InlineData(PoseFormat.Csv)]
    [InlineData(PoseFormat.G2o)]
    [InlineData(PoseFormat.Tum)]
    [InlineData(PoseFormat.Kitti)]
    public void SavedPosesLoadAgain(PoseFormat format)
    {
        using var stream = new MemoryStream();
        Trajectory.FromPoses(Square).WithTimestamps([0.5, 1, 1.5, 2]).Save(stream, format);
        stream.Position = 0;
        Trajectory loaded = Trajectory.Load(stream, "saved");

        Assert.Equal(4, loaded.Count);
        Assert.Empty(loaded.Warnings);
        Assert.Equal(format is PoseFormat.Csv or PoseFormat.Tum ? 1.5 : null, loaded.Timestamps?[2]);
        Assert.Equal(2, loaded.Pose3At(3).Position.Y);
        Assert.Equal(3, loaded.Pose2At(3).Theta, 1e-12);
    }

    [Fact]
    public void ASquareOfTwiceTheSizeFitsOnlyWithAScale()
    {
        Trajectory truth = Trajectory.FromPoses(Square);
        Trajectory large = Trajectory.FromPoses(Square.Select(pose => new Pose2(2 * pose.X, 2 * pose.Y, pose.Theta)));

        TrajectoryErrors rigid = large.CompareWith(truth);
        TrajectoryErrors scaled = large.CompareWith(truth, new CompareOptions { AlignScale = true });

        Assert.Equal(Math.Sqrt(2), rigid.Ate.Rmse, 1e-12);
        Assert.Equal(2, rigid.Rpe.Mean, 1e-12);
        Assert.Equal(0.5, scaled.Scale, 1e-12);
        Assert.Equal(0, scaled.Ate.Max, 1e-12);
    }

    /// <summary>The positions are right, so aligning turns nothing. The third heading passes π.</summary>
    [Fact]
    public void RotationErrorsAreThoseOfTheHeadingsAndOfTheirChanges()
    {
        double[] errors = [0.1, -0.2, 1.4, 0];
        TrajectoryErrors found = Trajectory
            .FromPoses(Square.Zip(errors, (pose, error) => new Pose2(pose.X, pose.Y, pose.Theta + error)))
            .CompareWith(Trajectory.FromPoses(Square));

        Assert.Equal(Math.Sqrt((0.01 + 0.04 + 1.96) / 4), found.AteRotation.Rmse, 1e-12);
        Assert.Equal(1.4, found.AteRotation.Max, 1e-12);
        Assert.Equal((0.3 + 1.6 + 1.4) / 3, found.RpeRotation.Mean, 1e-12);
        Assert.Equal(1.6, found.RpeRotation.Max, 1e-12);
    }

    /// <summary>Quarter turns about two axes at right angles make a third of a turn.</summary>
    [Fact]
    public void RotationErrorsInSpaceAreAnglesInRadians()
    {
        Point3[] places = [new(0, 0, 0), new(2, 0, 0), new(0, 1, 3)];
        double half = Math.Sqrt(0.5);
        Rotation3[] turns = [Rotation3.Identity, new(half, 0, 0, half), new(0, half, 0, half)];
        TrajectoryErrors found = Trajectory.FromPoses(places.Zip(turns, (place, turn) => new Pose3(place, turn)))
            .CompareWith(Trajectory.FromPoses(places.Select(place => new Pose3(place, Rotation3.Identity))));

        Assert.Equal(Math.PI / 3, found.AteRotation.Mean, 1e-9);
        Assert.Equal(Math.Tau / 3, found.RpeRotation.Max, 1e-9);
        Assert.Equal((Math.PI / 2 + Math.Tau / 3) / 2, found.RpeRotation.Mean, 1e-9);
    }

    [Theory]
    [InlineData(100, 100, 1, 1)]
    [InlineData(100, 100, 20, 1)]
    [InlineData(5, 101, 1, 0.05)]
    [InlineData(20, 70, 1, 0.5)]
    public void CoverageLeavesOutALostTrackButNotSparsePoses(int lost, int found, int step, double expected)
    {
        int[] all = [.. Enumerable.Range(0, 101)];
        int[] kept = Array.FindAll(all, time => time % step == 0 && (time <= lost || time >= found));

        Assert.Equal(expected, Along(kept).CompareWith(Along(all)).Coverage, 1e-12);

        static Trajectory Along(int[] times) => Trajectory.FromPoses(times.Select(time => new Pose2(time, 0, 0)))
            .WithTimestamps(times.Select(time => (double)time));
    }

    [Fact]
    public void UnusableValuesAreRefused()
    {
        Trajectory path = Trajectory.FromPoses(Square);

        Assert.Throws<InputException>(() => Trajectory.FromPoses([default(Pose3)]));
        Assert.Throws<InputException>(() => path.WithPoseIds([0, 2, 1, 3]));
        Assert.Throws<InputException>(() => path.WithTimestamps([0, 1]));
        Assert.Throws<InputException>(() => path.CompareWith(path, new CompareOptions { Delta = 0 }));
        Assert.Throws<ArgumentOutOfRangeException>(() => path.Pose2At(4));
    }
}
