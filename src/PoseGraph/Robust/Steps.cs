using PoseGraph.Geometry;
using PoseGraph.Model;

namespace PoseGraph.Robust;

/// <summary>
/// How the robot usually moves from one pose to the next. A slip leaves a step unlike any other, and the step that the
/// rest of the map implies in its place is an ordinary one.
/// </summary>
internal sealed class Steps
{
    /// <summary>A step is as ordinary as its distance from this many others allows.</summary>
    private const int Neighbours = 3;

    /// <summary>Steps that differ by less, in step lengths plus radians, are not told apart.</summary>
    private const double Resolution = 0.1;

    private readonly EdgeSet edges;
    private readonly PoseList measured;
    private readonly int[] sampled;
    private readonly Pose3[] samples;
    private readonly double length;

    /// <summary>Nine steps in ten are at most this novel.</summary>
    private readonly double usualNovelty = Resolution;

    /// <param name="graph">Its odometry gives the steps.</param>
    /// <param name="length">This is the usual length of an edge.</param>
    public Steps(Graph graph, double length)
    {
        this.length = length;
        edges = graph.Relative;
        measured = new PoseList(graph.Dimension, edges.Measurements);
        Edges = [.. graph.EdgesOf(loops: false).OrderBy(LaterEndOf)];
        sampled = [.. Sample.Evenly(Edges.Length).Select(index => Edges[index])];
        samples = Array.ConvertAll(sampled, edge => this[edge]);
        if (sampled.Length > 0)
        {
            usualNovelty = Sample.Quantile(Array.ConvertAll(sampled, NoveltyOf), 0.9);
        }
    }

    /// <summary>These are the odometry edges, along the path.</summary>
    public int[] Edges { get; }

    /// <summary>Gives an edge's measurement from its earlier pose to its later one.</summary>
    public Pose3 this[int edge] => edges.From[edge] < edges.To[edge] ? measured[edge] : measured[edge].Inverse();

    public int EarlierEndOf(int edge) => Math.Min(edges.From[edge], edges.To[edge]);

    public int LaterEndOf(int edge) => Math.Max(edges.From[edge], edges.To[edge]);

    /// <summary>Tells whether a loop passes over an odometry edge.</summary>
    public bool Spans(int loop, int edge) =>
        EarlierEndOf(loop) <= EarlierEndOf(edge) && LaterEndOf(edge) <= LaterEndOf(loop);

    /// <summary>Gives the edges that are this many times as novel as usual.</summary>
    public int[] Odd(double factor) => Array.FindAll(Edges, edge => NoveltyOf(edge) > factor * usualNovelty);

    /// <summary>Tells how many times as novel an edge's measurement is as another step in its place.</summary>
    public double Improvement(int edge, in Pose3 implied) => NoveltyOf(edge) / NoveltyOf(edge, implied);

    private double NoveltyOf(int edge) => NoveltyOf(edge, this[edge]);

    /// <summary>Gives the distance of a step from those of the other edges, but at least the usual one.</summary>
    private double NoveltyOf(int edge, in Pose3 step)
    {
        Span<double> nearest = stackalloc double[Neighbours];
        nearest.Fill(double.MaxValue);
        for (int other = 0; other < samples.Length && nearest[^1] > usualNovelty; other++)
        {
            double distance = (samples[other].Position - step.Position).Length / length;
            if (distance < nearest[^1] && sampled[other] != edge)
            {
                distance += (samples[other].Rotation.Inverse() * step.Rotation).Angle;
                nearest[^1] = Math.Min(nearest[^1], distance);
                nearest.Sort();
            }
        }
        return Math.Max(usualNovelty, nearest[^1]);
    }
}
