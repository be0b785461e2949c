using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Benchmarks;

/// <summary>Gives a graph the faults that a robust solve is to find.</summary>
internal static class Spoiling
{
    /// <summary>
    /// Appends loops between random poses, as <c>spoil.py</c> does, until this share of all is false.
    /// </summary>
    public static Graph WithFalseLoops(Graph graph, double share, int seed)
    {
        var random = new Random(seed);
        int[] loops = graph.EdgesOf(loops: true);
        int count = graph.Relative.Count;
        int[] models = random.GetItems(loops, (int)Math.Round(loops.Length * share / (1 - share)));
        EdgeSet edges = graph.Relative.Subset([.. Enumerable.Range(0, count), .. models]);
        var measured = new PoseList(graph.Dimension, edges.Measurements);
        for (int edge = count; edge < edges.Count; edge++)
        {
            int first = random.Next(graph.PoseCount);
            int second = (first + random.Next(2, graph.PoseCount - 1)) % graph.PoseCount;
            edges.From[edge] = Math.Min(first, second);
            edges.To[edge] = Math.Max(first, second);
            measured[edge] = new Pose3(Shift(random), Rotate(graph, random, Math.PI * random.NextDouble()));
        }
        return graph with { Relative = edges };
    }

    /// <summary>
    /// Appends runs of five false loops that agree with each other, as when two corridors look alike.
    /// </summary>
    public static Graph WithAliasedRuns(Graph graph, int runs, int seed)
    {
        const int Length = 5;
        var random = new Random(seed);
        int count = graph.Relative.Count;
        int[] models = random.GetItems(graph.EdgesOf(loops: true), runs * Length);
        EdgeSet edges = graph.Relative.Subset([.. Enumerable.Range(0, count), .. models]);
        var measured = new PoseList(graph.Dimension, edges.Measurements);
        PoseList poses = OdometryChain.Of(graph).Poses;
        for (int start = count; start < edges.Count; start += Length)
        {
            int first = random.Next(graph.PoseCount - 4 * Length);
            int second = random.Next(first + 2 * Length, graph.PoseCount - Length);
            for (int step = 0; step < Length; step++)
            {
                edges.From[start + step] = first + step;
                edges.To[start + step] = second + step;
                Pose3 along = poses[first].Between(poses[first + step]);
                var noise = new Pose3(0.03 * Shift(random), Rotate(graph, random, 0.01 * Gauss(random)));
                measured[start + step] = along.Between(poses[second].Between(poses[second + step])) * noise;
            }
        }
        return graph with { Relative = edges };
    }

    /// <summary>
    /// Moves odometry edges by 1 to 3 m and 0.6 to 2.5 rad, each within a few poses of a loop's end on both sides.
    /// </summary>
    public static (Graph Graph, int[] Wrong) WithWrongOdometry(Graph graph, int count, int seed)
    {
        var random = new Random(seed);
        EdgeSet edges = graph.Relative with { Measurements = [.. graph.Relative.Measurements] };
        HashSet<int> ends = [.. graph.EdgesOf(loops: true).SelectMany(loop => edges.Ends.Select(end => end[loop]))];
        int[] covered = Array.FindAll(
            graph.EdgesOf(loops: false),
            edge => Enumerable.Range(edges.From[edge] - 9, 10).Any(ends.Contains)
                && Enumerable.Range(edges.To[edge], 10).Any(ends.Contains));
        random.Shuffle(covered);
        var measured = new PoseList(graph.Dimension, edges.Measurements);
        foreach (int edge in covered[..count])
        {
            (double sine, double cosine) = Math.SinCos(Math.Tau * random.NextDouble());
            Point3 shift = (1 + 2 * random.NextDouble()) * new Point3(cosine, sine, 0);
            Rotation3 rotation = Rotate(graph, random, 0.6 + 1.9 * random.NextDouble());
            measured[edge] = new Pose3(measured[edge].Position + shift, measured[edge].Rotation * rotation);
        }
        return (graph with { Relative = edges }, [.. covered[..count].Order()]);
    }

    /// <summary>
    /// Cuts the path in the middle, and leaves three loops between the halves. The last edge is the false one of them.
    /// </summary>
    public static Graph AsTwoRuns(Graph graph, int seed)
    {
        var random = new Random(seed);
        int middle = graph.PoseCount / 2;
        ILookup<bool, int> crossing = Enumerable.Range(0, graph.Relative.Count)
            .ToLookup(edge => graph.Relative.From[edge] < middle != graph.Relative.To[edge] < middle);
        int[] links = [.. crossing[true].Where(edge => graph.Relative.IsLoop[edge])];
        random.Shuffle(links);
        EdgeSet edges = graph.Relative.Subset([.. crossing[false], .. links[..3]]);
        edges.From[^1] = random.Next(middle);
        edges.To[^1] = random.Next(middle + 1, graph.PoseCount);
        return graph with { Relative = edges };
    }

    private static double Gauss(Random random) => Normal.Sample(random, 0, 1);

    private static Point3 Shift(Random random) => new(Gauss(random), Gauss(random), Gauss(random));

    private static Rotation3 Rotate(Graph graph, Random random, double angle)
    {
        Point3 axis = Shift(random);
        axis = graph.Dimension == 2 ? new Point3(0, 0, axis.Z) : axis;
        return Rotation3.Exp(angle / axis.Length * axis);
    }
}
