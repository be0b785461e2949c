using PoseGraph;
using PoseGraph.Geometry;

namespace Example;

/// <summary>Two simulated drives round a circle, as graphs with their truth.</summary>
internal sealed class Drives(int seed)
{
    public const double TrueWheelScale = 1.07;

    private const int Lap = 60;

    private readonly Random random = new(seed);

    /// <summary>
    /// A robot whose wheels are larger than it thinks sees four posts, which give it the true distances.
    /// </summary>
    public (FactorGraph Graph, Trajectory Truth) WithWrongWheels(int poses)
    {
        Pose2[] truth = [.. Enumerable.Range(0, poses).Select(OnCircle)];
        Point2[] posts = [new(4, 4), new(-4, 4), new(-4, 16), new(4, 16)];
        FactorGraphBuilder builder = new FactorGraphBuilder("wheels").SetStart(0, new WheelScale(1));
        Pose2 guess = truth[0];
        for (ulong id = 0; id < (ulong)poses; id++)
        {
            if (id > 0)
            {
                (double x, double y, double theta) = truth[id - 1].Between(truth[id]);
                var reported = new Pose2(x / TrueWheelScale + Noise(0.01), y / TrueWheelScale, theta + Noise(0.005));
                builder.Add(new WheelOdometry(id - 1, id, reported), [1e4, 1e4, 4e4]);
                guess *= reported;
            }
            builder.SetStart(id, guess);
            if (id % 2 == 0)
            {
                ulong post = id / 2 % 4;
                Point2 seen = truth[id].ToBody(posts[post]) + new Point2(Noise(0.02), Noise(0.02));
                builder.AddSighting(id, post, seen, [2500, 2500]);
            }
        }
        return (builder.Build(), Trajectory.FromPoses(truth));
    }

    /// <summary>
    /// A single camera loses half a percent of its scale at every step, and closes loops on its second lap.
    /// </summary>
    public (FactorGraph Graph, Sim3[] Truth, Sim3[] Drifted) WithOneCamera()
    {
        Sim3[] truth = [.. Enumerable.Range(0, 2 * Lap).Select(CameraAt)];
        Sim3[] drifted = [.. truth];
        FactorGraphBuilder builder = new FactorGraphBuilder("camera").SetStart(0, truth[0]).Hold(Key.Of<Sim3>(0));
        for (ulong id = 1; id < (ulong)truth.Length; id++)
        {
            Sim3 step = Blur(truth[id - 1].Between(truth[id]), drift: -0.005);
            drifted[id] = drifted[id - 1] * step;
            builder.SetStart(id, drifted[id]).Add(new Sim3Edge(id - 1, id, step), [1e5, 1e5, 1e5, 1e5, 1e5, 1e5, 1e3]);
            if (id >= Lap && id % 4 == 0)
            {
                Sim3 loop = Blur(truth[id - Lap].Between(truth[id]), drift: 0);
                builder.Add(new Sim3Edge(id - Lap, id, loop), [1e5, 1e5, 1e5, 1e5, 1e5, 1e5, 1e5]);
            }
        }
        return (builder.Build(), truth, drifted);
    }

    private static Pose2 OnCircle(int step)
    {
        double angle = Math.Tau * step / Lap;
        return new Pose2(10 * Math.Sin(angle), 10 - 10 * Math.Cos(angle), angle);
    }

    private static Sim3 CameraAt(int step)
    {
        (double x, double y, double theta) = OnCircle(step);
        return new Sim3(new Pose3(new Point3(x, y, Math.Sin(3 * theta)), Rotation3.Exp(new Point3(0, 0, theta))), 1);
    }

    private Sim3 Blur(Sim3 exact, double drift) =>
        exact.Retract([.. Enumerable.Range(0, 6).Select(_ => Noise(0.002)), drift + Noise(0.001)]);

    /// <summary>The noise is uniform, with this standard deviation.</summary>
    private double Noise(double sigma) => sigma * Math.Sqrt(12) * (random.NextDouble() - 0.5);
}
