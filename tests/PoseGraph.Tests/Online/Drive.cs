using PoseGraph.Geometry;

namespace PoseGraph.Tests.Online;

/// <summary>
/// A robot that drives laps of 40 poses round a widening circle, and matches each pose with the lap before.
/// </summary>
internal sealed class Drive(int seed, double noise = 1)
{
    public const int Lap = 40;

    public static readonly double[] PlanarOmega = [2500, 2500, 10000];
    public static readonly double[] SpatialOmega = [2500, 2500, 2500, 40000, 40000, 40000];

    private readonly Random random = new(seed);

    public static Pose2 Truth(ulong pose)
    {
        double angle = Math.Tau * pose / Lap;
        return new Pose2(0, 8, 0) * new Pose2(0, 0, angle) * new Pose2(0, -8 - 0.01 * pose, 0);
    }

    public static Pose3 SpatialTruth(ulong pose) =>
        Truth(pose).Lift() * new Pose3(
            new Point3(0, 0, 0.02 * pose), Rotation3.Exp(new Point3(0.3 * Math.Sin(pose), 0, 0)));

    /// <summary>Gives the earlier ends of the edges that arrive with a pose.</summary>
    public static ulong[] PartnersOf(ulong pose) => pose >= Lap ? [pose - 1, pose - Lap] : [pose - 1];

    public Pose2 Measure(ulong from, ulong to) =>
        Truth(from).Between(Truth(to)).Retract([Noise(0.02), Noise(0.02), Noise(0.01)]);

    public Pose3 MeasureSpatial(ulong from, ulong to) => SpatialTruth(from).Between(SpatialTruth(to))
        .Retract([Noise(0.02), Noise(0.02), Noise(0.02), Noise(0.01), Noise(0.01), Noise(0.01)]);

    public double Noise(double deviation) => noise * deviation * Math.Sqrt(12) * (random.NextDouble() - 0.5);
}
