using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search;

/// <summary>
/// Makes a numbered series of short descents for a search. A graph that is too small to share among threads has the
/// next few made ahead, side by side. Each is handed over as if the search's own descent had made it, so the result
/// does not depend on the threads.
/// </summary>
/// <param name="main">This is the search's descent.</param>
/// <param name="start">It sets a descent to the start with a number. Threads may call it at once.</param>
/// <param name="descend">It runs a descent from there, and so may they.</param>
internal sealed class Scouts(Descent main, Action<Descent, int> start, Func<Descent, StopReason> descend)
{
    /// <summary>More would mostly make descents that the search never asks for.</summary>
    public const int MostAhead = 4;

    /// <summary>A graph with more unknowns keeps all threads busy in one descent.</summary>
    private const int MostUnknowns = 12_000;

    private readonly Queue<(Descent Scout, State Start, StopReason Reason)> ready = [];
    private readonly Descent?[] scouts = new Descent[Math.Min(main.Threads, MostAhead)];
    private int next;

    /// <summary>
    /// Leaves the main descent at the end of the next one. It returns where that began, and why it ended.
    /// </summary>
    public (State Start, StopReason Reason) Next()
    {
        int number = next++;

        // The first start is often the only one, and a limit on all steps together must be spent in order.
        bool goesAhead = scouts.Length > 1 && main.Step.Length <= MostUnknowns && main.Options.MaxIterations is null;
        if (number == 0 || !goesAhead)
        {
            return Run(main, number);
        }
        if (ready.Count == 0)
        {
            var results = new (Descent, State, StopReason)[scouts.Length];
            Team.Run(scouts.Length, scouts.Length, index =>
            {
                Descent scout = scouts[index] ??=
                    new Descent(main.Problem, main.Current.Copy(), main.Options with { Threads = 1, Observer = null });
                (State from, StopReason why) = Run(scout, number + index);
                results[index] = (scout, from, why);
            });
            Array.ForEach(results, ready.Enqueue);
        }
        (Descent finished, State began, StopReason reason) = ready.Dequeue();
        main.TakeOver(finished);
        return (began, reason);
    }

    private (State Start, StopReason Reason) Run(Descent descent, int number)
    {
        start(descent, number);
        return (descent.Current.Copy(), descend(descent));
    }
}
