namespace PoseGraph.Search;

/// <summary>
/// Counts where the descents from random starts have ended, which tells when more would find nothing new.
/// </summary>
internal sealed class MinimaTally
{
    /// <summary>A minimum that has come up more often than this is well known.</summary>
    public const int Repeats = 5;

    /// <summary>Costs that differ by less than this share are those of one minimum.</summary>
    private const double Sameness = 1e-4;

    private readonly List<double> costs = [];

    /// <summary>The distinct minima so far.</summary>
    public int Minima { get; private set; }

    /// <summary>
    /// Whether the minima are well known on average, or most descents ended in a well-known lowest one. Stray minima
    /// above it then say little.
    /// </summary>
    public bool IsComplete => costs.Count > Repeats * Minima || (Lowest > Repeats && 2 * Lowest > costs.Count);

    private int Lowest => costs.Count == 0 ? 0 : CountOf(costs.Min());

    public void Add(double cost)
    {
        Minima += CountOf(cost) == 0 ? 1 : 0;
        costs.Add(cost);
    }

    private int CountOf(double cost) => costs.Count(known => Math.Abs(known - cost) <= Sameness * known);
}
