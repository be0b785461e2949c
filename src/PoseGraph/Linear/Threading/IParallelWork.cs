namespace PoseGraph.Linear.Threading;

/// <summary>Numbered items that may run in any order, on any thread.</summary>
internal interface IParallelWork
{
    /// <param name="item">Each runs exactly once.</param>
    /// <param name="worker">Below the thread count, and unique among the items running at this moment.</param>
    void Run(int item, int worker);
}
