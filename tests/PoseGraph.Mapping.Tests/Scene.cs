using MathNet.Numerics.Distributions;
using PoseGraph.Geometry;
using PoseGraph.Recordings;

namespace PoseGraph.Mapping.Tests;

/// <summary>Walls, a drive among them, and a noisy lidar and odometry, with no code of the mapper.</summary>
internal sealed record Scene((Point2 From, Point2 To)[] Walls, Pose2[] Truth)
{
    private const double Period = 0.2;
    private const int Beams = 240;

    public int Seed { get; init; } = 1;

    public double Range { get; init; } = 6;

    public double Noise { get; init; } = 0.01;

    public Pose2 Mount { get; init; }

    /// <summary>
    /// The share of the time between scans that a sweep takes. If negative, the last beam is the first.
    /// </summary>
    public double Sweep { get; init; }

    /// <summary>Laps of a corridor round a block of 16 × 8 m, with cupboards at random along its walls.</summary>
    public static Scene Ring(double laps, int seed = 1, double scale = 1, double turn = 0.15)
    {
        var random = new Random(seed);
        List<(Point2, Point2)> walls = [.. Box(new(-1.2, -1.2), new(19.2, 11.2)), .. Box(new(1, 1), new(17, 9))];
        for (double x = 1; x < 17; x += 1 + 2 * random.NextDouble())
        {
            walls.AddRange(Box(new(x, -1.2), new(x + 0.5, -0.8)));
            walls.AddRange(Box(new(17.5 - x, 8.9), new(18 - x, 9.3)));
            walls.AddRange(Box(new(-1.2, 0.6 * x), new(-0.8, 0.6 * x + 0.3)));
            walls.AddRange(Box(new(18.8, 10 - 0.6 * x), new(19.2, 10.3 - 0.6 * x)));
        }

        int turnSteps = (int)Math.Ceiling(Math.PI / 2 / turn);
        Pose2[] lap =
        [
            .. ((int[])[120, 67, 120, 67]).SelectMany(steps => Enumerable
                .Repeat(new Pose2(scale * (steps > 100 ? 18.0 : 10.0) / steps, 0, 0), steps)
                .Concat(Enumerable.Repeat(new Pose2(0, 0, Math.PI / 2 / turnSteps), turnSteps))),
        ];
        return new Scene(
            [.. walls.Select(wall => (scale * wall.Item1, scale * wall.Item2))],
            Chain(Enumerable.Range(0, (int)(laps * lap.Length)).Select(step => lap[step % lap.Length])))
        {
            Seed = seed,
            Range = 6 * scale,
            Noise = 0.01 * scale,
        };
    }

    /// <summary>Twenty metres along two bare walls, whose ends are out of sight.</summary>
    public static Scene Corridor() => new(
        [(new(-50, 1), new(70, 1)), (new(-50, -1.2), new(70, -1.2))],
        Chain(Enumerable.Repeat(new Pose2(0.1, 0, 0), 200)));

    public static Pose2[] Chain(IEnumerable<Pose2> steps)
    {
        List<Pose2> poses = [Pose2.Identity];
        foreach (Pose2 step in steps)
        {
            poses.Add(poses[^1] * step);
        }

        return [.. poses];
    }

    public static IEnumerable<(Point2, Point2)> Box(Point2 low, Point2 high)
    {
        Point2[] corners = [low, new(high.X, low.Y), high, new(low.X, high.Y)];
        return corners.Select((corner, index) => (corner, corners[(index + 1) % 4]));
    }

    public static LaserMap Map(RecordedScan[] scans, bool hasMount = true, int threads = 1) => new Mapper(
        new ScanSource("scene", scans.Length, scans)
        {
            HasMount = hasMount,
            OdometryTopic = scans[0].Odometry is null ? null : "/odom",
        },
        threads).Run();

    /// <summary>The odometry overrates turns by 3%, veers, and is noisy.</summary>
    public RecordedScan[] Record(bool hasOdometry = true)
    {
        var noise = new Normal(0, 1, new Random(Seed));
        Pose2[] odometry = Chain(Truth.Zip(Truth.Skip(1), (from, to) => from.Between(to)).Select(step => new Pose2(
            step.X * (1 + 0.02 * noise.Sample()), 0, 1.03 * step.Theta + 0.01 * step.X + 0.003 * noise.Sample())));
        return [.. Truth.Select((_, at) => new RecordedScan(Scan(at, noise), hasOdometry ? odometry[at] : null))];
    }

    /// <summary>The largest distance of the path from the truth. Both begin at the origin.</summary>
    public double WorstError(LaserMap map) =>
        Truth.Select((pose, scan) => (pose.Position - map.Path.Poses.Planar[scan].Position).Length).Max();

    private LidarScan Scan(int index, Normal noise)
    {
        int next = Math.Min(index + 1, Truth.Length - 1);
        Point3 motion = Truth[next].Minus(Truth[Math.Max(0, next - 1)]);
        var ranges = new double[Beams];
        for (int beam = 0; beam < Beams; beam++)
        {
            double share = Math.Abs(Sweep) * (Sweep < 0 ? Beams - 1 - beam : beam) / Beams;
            Pose2 lidar = Truth[index].Shifted(share * motion) * Mount;
            double range = Cast(lidar.Position, Point2.FromPolar(1, lidar.Theta - Math.PI + beam * Math.Tau / Beams));
            ranges[beam] = range < Range ? range + Noise * noise.Sample() : double.PositiveInfinity;
        }

        return new LidarScan(index * Period, -Math.PI, Math.Tau / Beams, ranges)
        {
            Mount = Mount,
            BeamInterval = Math.Abs(Sweep) * Period / Beams,
        };
    }

    private double Cast(Point2 origin, Point2 direction)
    {
        double nearest = double.PositiveInfinity;
        foreach ((Point2 from, Point2 to) in Walls)
        {
            double slant = 1 / direction.Cross(to - from);
            double range = (from - origin).Cross(to - from) * slant;
            if (range > 0 && range < nearest && (from - origin).Cross(direction) * slant is >= 0 and <= 1)
            {
                nearest = range;
            }
        }

        return nearest;
    }
}
