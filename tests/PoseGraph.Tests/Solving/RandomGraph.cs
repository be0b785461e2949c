using PoseGraph.Geometry;
using PoseGraph.Model;
using PoseGraph.Model.Factors;

namespace PoseGraph.Tests.Solving;

/// <summary>A small graph with every kind of edge, full weights and large residuals. Pose 1 is held.</summary>
internal static class RandomGraph
{
    private const int Poses = 6;

    public static Graph Make(int seed, int dimension, ResidualFrame frame)
    {
        var random = new Random(seed);
        var builder = new GraphBuilder("random", dimension);
        PoseSpace space = builder.Space;
        int order = space.TangentSize;
        for (ulong pose = 0; pose < Poses; pose++)
        {
            builder.AddPose(pose, Pose());
            builder.AddVertex(new Key(space.Point, pose), [.. Numbers(dimension).Select(number => 3 + number)]);
            builder.AddEdge(space.Relative, [pose, (pose + 1) % Poses], Pose(), Omega(order));
            builder.AddEdge(space.Relative, [(pose + 2) % Poses, pose], Pose(), Omega(order));
            builder.AddEdge(space.PosePrior, [pose], Pose(), Omega(order));
            builder.AddEdge(space.PositionPrior, [pose], Numbers(dimension), Omega(dimension));
            builder.AddEdge(space.Sighting, [pose, (pose + 1) % Poses], Numbers(dimension), Omega(dimension));
            if (dimension == 2)
            {
                builder.AddEdge(PlanarSightingKind.BearingRange, [pose, pose], [Numbers(1)[0], 2], Omega(2));
            }
        }

        builder.FixPose(1);
        Graph graph = builder.Build();
        return graph with
        {
            Frame = frame,
            Relative = graph.Relative with
            {
                Losses =
                [
                    .. graph.Relative.IsLoop.Select(
                        (loop, edge) => loop && edge % 3 == 0 ? Loss.GemanMcClure(2) : default),
                ],
            },
            OtherEdges =
            [
                .. graph.OtherEdges.Select(edges => dimension == 3 && edges.Kind != space.PositionPrior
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
