namespace PoseGraph.Sparse.Ordering;

/// <summary>Chooses the elimination order.</summary>
internal static class FillReduction
{
    public static EliminationTree BestTree(BlockPattern pattern, int blockSize, int threads) =>
        new(pattern, MinimumDegree.Order(pattern));
}
