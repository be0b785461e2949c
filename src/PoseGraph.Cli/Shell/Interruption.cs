namespace PoseGraph.Cli.Shell;

/// <summary>
/// While one exists, the first signal to stop only cancels its token, so that the command can end in order.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private static Interruption? current;

    /// <summary>It is never disposed, as a signal may cancel it at any time.</summary>
    private readonly CancellationTokenSource source = new();

    public Interruption() => current = this;

    public CancellationToken Token => source.Token;

    /// <summary>For a signal handler. Returns false if nobody is waiting, or if this is the second signal.</summary>
    public static bool TryDeliver()
    {
        Interruption? waiting = Interlocked.Exchange(ref current, null);
        waiting?.source.Cancel();
        return waiting is not null;
    }

    public void Dispose() => Interlocked.CompareExchange(ref current, null, this);
}
