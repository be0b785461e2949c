using MathNet.Numerics.Distributions;

namespace PoseGraph.Robotics.Worlds;

/// <summary>What random numbers are for. Each use has its own stream, so that changing one leaves the rest.</summary>
internal enum RandomStream
{
    World,
    Start,
    Slip,
    Lidar,
    Odometry,
    Sightings,
    LoopClosures,
    Flaws,
    Gyroscope,
}

/// <summary>
/// Steele, Lea and Flood's SplitMix64. Unlike <see cref="Random"/>, it is unrelated for nearby seeds.
/// </summary>
internal sealed class RandomSource
{
    private ulong state;

    public RandomSource(int seed, RandomStream use)
    {
        state = (ulong)(uint)seed << 8 | (uint)use;
        state = Bits();
    }

    public ulong Bits()
    {
        state += 0x9E3779B97F4A7C15;
        ulong bits = state;
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    }

    /// <summary>Uniform, and never at either end.</summary>
    public double Between(double least, double most) => least + (most - least) * (((Bits() >> 12) + 0.5) / (1L << 52));

    /// <summary>Uniform within <paramref name="most"/> of 0.</summary>
    public double Within(double most) => Between(-most, most);

    public int Below(int count) => (int)(Bits() % (ulong)count);

    public double Gaussian(double sigma) => sigma * Normal.InvCDF(0, 1, Between(0, 1));
}
