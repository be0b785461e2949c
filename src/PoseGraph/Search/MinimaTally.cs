namespace PoseGraph.Search;

/// <summary>Counts where the descents from random starts have ended, which tells when more would find nothing new.</summary>
internal sealed class MinimaTally
{
    /// <summary>A minimum that has come up more often than this is well known.</summary>
    public const int Repeats = 5;

    /// <summary>Costs that differ by less than this share are those of one minimum.</summary>
    private const double Sameness = 1e-4;

    private readonly List<double> costs = [];
    private int distinct;

    /// <summary>Whether most descents ended in the lowest minimum. Stray ones above it then say little.</summary>
    public bool HasConsensus => 2 * Lowest > costs.Count;

    /// <summary>Whether the minima are well known on average, or most descents agree on a well-known lowest one.</summary>
    public bool IsComplete => costs.Count > Repeats * distinct || (HasConsensus && Lowest > Repeats);

    private int Lowest => costs.Count == 0 ? 0 : CountOf(costs.Min());

    public void Add(double cost)
    {
        distinct += CountOf(cost) == 0 ? 1 : 0;
        costs.Add(cost);
    }

    private int CountOf(double cost) => costs.Count(known => Math.Abs(known - cost) <= Sameness * known);
}
