namespace PoseGraph.Workflows.Generation;

/// <summary>What to simulate. The route depends only on the world, the number of poses and the seed.</summary>
/// <param name="World">Decides the dimension.</param>
internal sealed record GeneratorOptions(World World = World.Building)
{
    /// <summary>At least 2. The world grows with it.</summary>
    public int Poses { get; init; } = 1000;

    /// <summary>
    /// Standard deviations of the odometry's residual: x, y, θ, or x, y, z and the quaternion's x, y, z, which are half
    /// angles. Each edge's Ω is their inverse squares.
    /// </summary>
    public double[] Sigma { get; init; } =
        World == World.Building ? [0.02, 0.02, 0.01] : [0.05, 0.05, 0.05, 0.005, 0.005, 0.005];

    /// <summary>The same for loop closures; null for <see cref="Sigma"/>.</summary>
    public double[]? LoopSigma { get; init; }

    /// <summary>The chance that a pose at a place seen before gets a loop closure.</summary>
    public double LoopRate { get; init; } = 0.3;

    /// <summary>
    /// How many loop closures to add between places that are far apart. The other edges stay the same.
    /// </summary>
    public int FalseLoops { get; init; }

    /// <summary>The frame in which 2D noise has <see cref="Sigma"/>. It matters only when x and y differ.</summary>
    public ResidualFrame Frame { get; init; }

    public int Seed { get; init; } = 1;

    public int Dimension => World == World.Building ? 2 : 3;

    /// <summary>Enough to keep rounding at a thousandth of the smallest noise.</summary>
    public int Decimals => Math.Clamp(3 - (int)Math.Floor(Math.Log10(Sigma.Concat(LoopSigma ?? []).Min())), 6, 15);
}
