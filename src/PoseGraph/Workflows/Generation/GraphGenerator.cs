using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Generation;

/// <summary>Simulates a drive and its measurements. At the truth, each true edge's cost is χ² distributed.</summary>
internal static class GraphGenerator
{
    public static GeneratedGraph Generate(GeneratorOptions options, string name = "generated")
    {
        // Each part draws from its own stream, so that changing one option leaves the other parts as they were.
        var seeds = new Random(options.Seed);
        Route route = options.World == World.Building
            ? Building.Patrol(options.Poses, Stream())
            : Garage.Tour(options.Poses, Stream());
        PoseList truth = route.Drive(options.Dimension, options.Poses);
        var builder = new GraphBuilder(name, options.Dimension);
        AddOdometry(builder, truth, new Sensor(options.Sigma, options.Frame, Stream()));

        var finder = new LoopFinder(truth, route.Sight);
        Random matches = Stream(), mistakes = Stream();
        double[] loopSigma = options.LoopSigma ?? options.Sigma;
        Sensor right = new(loopSigma, options.Frame, Stream()), wrong = new(loopSigma, options.Frame, Stream());
        (int From, int To, bool IsFalse)[] loops =
        [
            .. finder.Revisits(options.LoopRate, matches).Select(pair => (pair.From, pair.To, IsFalse: false))
                .Concat(
                    finder.Mistakes(options.FalseLoops, mistakes).Select(pair => (pair.From, pair.To, IsFalse: true)))
                .OrderBy(loop => loop.To),
        ];
        foreach ((int from, int to, bool isFalse) in loops)
        {
            Pose3 seen = isFalse ? truth[from] * AnywhereInSight(route.Sight, mistakes) : truth[to];
            AddEdge(builder, truth, (from, to), seen, isFalse ? wrong : right);
        }

        int[] falseLoops =
            [.. loops.Index().Where(loop => loop.Item.IsFalse).Select(loop => truth.Count - 1 + loop.Index)];
        return new GeneratedGraph(builder.Build() with { Frame = options.Frame }, truth, falseLoops);

        Random Stream() => new(seeds.Next());
    }

    private static void AddOdometry(GraphBuilder builder, PoseList truth, Sensor sensor)
    {
        var chained = PoseList.Identities(truth.Dimension, 1);
        builder.ReservePoses(truth.Count);
        builder.AddPose(0, chained.Values);
        for (int pose = 1; pose < truth.Count; pose++)
        {
            chained[0] *= AddEdge(builder, truth, (pose - 1, pose), truth[pose], sensor);
            builder.AddPose((ulong)pose, chained.Values);
        }
    }

    /// <summary>Adds an edge that measures its second pose as if it were at <paramref name="seen"/>.</summary>
    private static Pose3 AddEdge(
        GraphBuilder builder, PoseList truth, (int From, int To) edge, Pose3 seen, Sensor sensor)
    {
        if (truth.Dimension == 2)
        {
            Pose2 planar = sensor.Measure(truth.Planar[edge.From], seen.Flatten());
            builder.AddRelative((ulong)edge.From, (ulong)edge.To, planar, sensor.Information);
            return planar.Lift();
        }

        Pose3 spatial = sensor.Measure(truth[edge.From], seen);
        builder.AddRelative((ulong)edge.From, (ulong)edge.To, spatial, sensor.Information);
        return spatial;
    }

    /// <summary>What a false match claims: a short way off, facing anywhere, as a true one might.</summary>
    private static Pose3 AnywhereInSight(double sight, Random random) => new Pose2(
        Point2.FromPolar(sight * random.NextDouble(), Math.Tau * random.NextDouble()),
        Math.Tau * (random.NextDouble() - 0.5)).Lift();
}
