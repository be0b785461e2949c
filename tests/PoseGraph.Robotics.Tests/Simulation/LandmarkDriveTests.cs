using MathNet.Numerics.Statistics;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Scenarios;
using PoseGraph.Robotics.Simulation;
using PoseGraph.Robotics.Slam;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Tests.Simulation;

public class LandmarkDriveTests
{
    private static LandmarkCase Ring =>
        new("ring", new LandmarkWorld { Laps = 1.2 }, new SlamNoise(), 3, new SlamOptions());

    [Fact]
    public void TheLogsHaveTheStatedNoise()
    {
        var drive = new LandmarkDrive(Rig.Thymio, Ring with { World = new LandmarkWorld { Laps = 4 } }, seed: 1);
        List<Pose2> truth = drive.Run.Recording!.Truth;
        (Sighting Seen, Point2 Real)[] sightings =
        [
            .. drive.Log.Sightings.Select(
                seen => (seen, truth[(int)(50 * seen.Time)].ToBody(drive.Truth.Landmarks![seen.Landmark]))),
        ];
        Assert.InRange(sightings.Max(pair => pair.Real.Length), 2.95, 3);
        Assert.Equal(0.15, sightings.Select(pair => pair.Seen.Range - pair.Real.Length).RootMeanSquare(), 0.01);
        Assert.Equal(
            0.03,
            sightings.Select(pair => Angle.Wrap(pair.Seen.Bearing - pair.Real.Direction)).RootMeanSquare(),
            0.002);

        // A reading is the mean over a tenth of a second.
        TwistReading[] steady = drive.Log.Odometry[10..^10];
        Assert.Equal(0.01, steady.Select(reading => reading.Twist.Speed).StandardDeviation() * Math.Sqrt(0.1), 0.0005);
        Assert.Equal(
            0.05, steady.Select(reading => reading.Twist.TurnRate).StandardDeviation() * Math.Sqrt(0.1), 0.0025);
    }

    [Fact]
    public void EachVariationHasTheEffectThatTheoryGives()
    {
        Dictionary<string, LandmarkScore[]> scores = Ring.Variations().Take(5).ToDictionary(
            setting => setting.Name,
            setting => Enumerable.Range(1, 8).Select(seed => new LandmarkDrive(Rig.Thymio, setting, seed))
                .Select(drive => drive.Score(SlamMethod.Ekf, drive.Solve(SlamMethod.Ekf))).ToArray());
        Assert.InRange(scores["ring"].Average(score => score.Covered), 0.75, 1);
        Assert.InRange(Ratio("noise ×3", score => score.Ellipse), 2.5, 3.5);
        Assert.InRange(Ratio("noise ×3", score => score.PathError), 2, 5);

        // The filter softens the sightings that misfit, so it learns a little less than it would from the true noise.
        Assert.InRange(Ratio("noise ×3, not assumed", score => score.Ellipse), 0.9, 1.4);
        Assert.InRange(Ratio("noise ×3, not assumed", score => score.Covered), 0, 0.5);
        Assert.InRange(Ratio("half the range", score => score.Ellipse), 1.5, 5);
        Assert.InRange(scores["tight gate"].Average(score => score.Rejected), 0.55, 1);

        double Ratio(string name, Func<LandmarkScore, double> figure) =>
            scores[name].Average(figure) / scores["ring"].Average(figure);
    }

    [Theory]
    [InlineData("Ekf")]
    [InlineData("Fastslam")]
    [InlineData("Graph")]
    public void TheEllipsesHoldTheTruthAsOftenAsTheySay(string name)
    {
        SlamMethod method = Enum.Parse<SlamMethod>(name);
        LandmarkCase ring = Ring with { Options = new SlamOptions { Particles = 50 } };
        LandmarkScore[] scores =
        [
            .. Enumerable.Range(1, 25).Select(seed => new LandmarkDrive(Rig.Thymio, ring, seed))
                .Select(drive => drive.Score(method, drive.Solve(method))),
        ];
        Assert.InRange(scores.Average(score => score.PosesCovered), 0.9, 0.99);
        Assert.InRange(scores.Average(score => score.Covered), 0.88, 0.995);
    }

    [Fact]
    public void AWallHidesALandmarkButNotItsOwnEnd()
    {
        var arena = new Arena([new Wall(new Segment(new(1, -1), new(1, 1)), 0.02)]);
        var sensor =
            new SightingSensor(arena, [new(2, 0), new(1, 1), new(-2, 0), new(-4, 0)], 3, new SlamNoise(), seed: 1);
        Assert.Equal([2UL, 3UL], sensor.Look(0, default).Select(seen => seen.Landmark));
    }
}
