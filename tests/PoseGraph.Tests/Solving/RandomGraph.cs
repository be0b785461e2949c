using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Tests.Solving;

/// <summary>A small graph with every kind of edge, full weights and large residuals. Pose 1 is held.</summary>
internal static class RandomGraph
{
    private const int Poses = 6;

    public static Graph Make(int seed, int dimension, ResidualFrame frame)
    {
        var random = new Random(seed);
        var builder = new GraphBuilder("random", dimension);
        int order = 3 * (dimension - 1);
        for (ulong pose = 0; pose < Poses; pose++)
        {
            builder.AddPose(pose, Pose());
            builder.AddEdge(EdgeKind.Relative, pose, (pose + 1) % Poses, Pose(), Omega(order));
            builder.AddEdge(EdgeKind.Relative, (pose + 2) % Poses, pose, Pose(), Omega(order));
            builder.AddEdge(EdgeKind.PosePrior, pose, pose, Pose(), Omega(order));
            builder.AddEdge(EdgeKind.PositionPrior, pose, pose, Numbers(dimension), Omega(dimension));
            if (dimension == 2)
            {
                builder.AddLandmark(pose, new Point2(Numbers(1)[0], 3 + Numbers(1)[0]));
                builder.AddEdge(EdgeKind.LandmarkPosition, pose, (pose + 1) % Poses, Numbers(2), Omega(2));
                builder.AddEdge(EdgeKind.BearingRange, pose, pose, [Numbers(1)[0], 2], Omega(2));
            }
        }

        builder.FixPose(1);
        Graph graph = builder.Build();
        return graph with
        {
            Frame = frame,
            Relative = graph.Relative with
            {
                SwitchWeights = [.. graph.Relative.IsLoop.Select((loop, edge) => loop && edge % 3 == 0 ? 4.0 : 0)],
            },
            OtherEdges =
            [
                .. graph.OtherEdges.Select(edges => edges is { Kind: EdgeKind.PosePrior, Dimension: 3 }
                    ? edges with { Offsets = [.. edges.From.Select(_ => Spatial())] }
                    : edges),
            ],
        };

        double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => 2 * random.NextDouble() - 1)];

        Point3 Point() => Numbers(3) is var numbers ? new Point3(numbers[0], numbers[1], numbers[2]) : default;

        Pose3 Spatial() => new(Point(), Rotation3.Exp(1.5 * Point()));

        double[] Pose() => dimension == 2 ? [.. Numbers(2), 3 * Numbers(1)[0]] : PoseList.Of([Spatial()]).Values;

        double[] Omega(int size) =>
        [
            .. UpperTriangle.FromDiagonal([.. Numbers(size).Select(number => size + 1 + number)])
                .Zip(Numbers(UpperTriangle.Length(size)), (diagonal, other) => diagonal + other / 2),
        ];
    }
}
