using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Robotics.Wheels;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Robotics.Simulation;

/// <summary>
/// The pose graph of a run. Odometry edges come from the encoders. Loop closures stand in for a scan matcher: they
/// join poses that are near and in view of each other, and are the truth plus noise.
/// </summary>
/// <param name="Graph">Its vertices are the chained odometry.</param>
/// <param name="Truth">The true poses, by their ids.</param>
internal sealed record RunGraph(Graph Graph, Trajectory Truth)
{
    /// <summary>A pose is kept after this much driving or turning, in metres and radians.</summary>
    private const double Spacing = 0.2, TurnSpacing = 0.8;

    private const double LoopReach = 1, LoopSigma = 0.01, LoopTurnSigma = 0.01;

    /// <summary>A pose is not matched to the few just before it.</summary>
    private const int LeastLoopGap = 4;

    /// <summary>Keeps an edge's weights finite when nothing slips.</summary>
    private const double LeastVariance = 1e-8;

    public static RunGraph Of(Recording run)
    {
        var builder = new GraphBuilder("graph", 2);
        var random = new RandomSource(run.Seed, RandomStream.LoopClosures);
        List<Pose2> kept = [run.Truth[0]];
        Pose2 chained = run.Truth[0];
        builder.AddPose(0, chained);
        Motion motion = default;
        for (int cycle = 1; cycle < run.Truth.Count; cycle++)
        {
            motion = motion.Then(Step(run, run.Turns[cycle]));
            if (motion.Move.Position.Length < Spacing && Math.Abs(motion.Move.Theta) < TurnSpacing
                && cycle < run.Truth.Count - 1)
            {
                continue;
            }

            ulong id = (ulong)kept.Count;
            Matrix3 covariance = motion.Covariance + Matrix3.Diagonal(LeastVariance);
            chained *= motion.Move;
            builder.AddPose(id, chained);
            builder.AddRelative(id - 1, id, motion.Move, covariance.Inverse().UpperTriangle());
            if (Match(run.Arena, kept, run.Truth[cycle]) is >= 0 and int earlier)
            {
                var noise =
                    new Pose2(random.Gaussian(LoopSigma), random.Gaussian(LoopSigma), random.Gaussian(LoopTurnSigma));
                double[] information = UpperTriangle.FromDiagonal(
                    Array.ConvertAll([LoopSigma, LoopSigma, LoopTurnSigma], sigma => 1 / sigma / sigma));
                builder.AddRelative((ulong)earlier, id, kept[earlier].Between(run.Truth[cycle]) * noise, information);
            }

            kept.Add(run.Truth[cycle]);
            motion = default;
        }

        Graph graph = builder.Build();
        return new RunGraph(graph, new Trajectory(PoseList.Of([.. kept]), graph.PoseIds));
    }

    private static Motion Step(Recording run, WheelPair turns)
    {
        DifferentialDrive drive = run.Robot.Drive;
        double variance = run.Robot.SlipVariance(turns.Left * drive.LeftRadius)
            + run.Robot.SlipVariance(turns.Right * drive.RightRadius);
        return Motion.WithVariances(drive.Step(turns), variance / 4, 0, variance / (drive.Track * drive.Track));
    }

    /// <summary>The earliest pose that can be matched, which closes the longest loop, or -1.</summary>
    private static int Match(Arena arena, List<Pose2> kept, Pose2 pose) => kept.FindIndex(
        0,
        Math.Max(kept.Count - LeastLoopGap + 1, 0),
        other => new Segment(other.Position, pose.Position) is { Length: < LoopReach } sight
            && arena.PassageOf(sight).Clearance > 0);
}
