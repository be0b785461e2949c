using System.Runtime.ExceptionServices;

namespace PoseGraph.Linear.Threading;

/// <summary>
/// Fork and join for work of microseconds. Unlike <see cref="Parallel"/>, a call allocates nothing, and helpers spin
/// briefly between calls instead of sleeping. A caller that finds the team busy does all of its items itself.
/// </summary>
internal static class Team
{
    /// <summary>
    /// A helper waits about a millisecond for more work, since waking it takes longer than many calls do. Meanwhile it
    /// keeps offering its processor to other programs.
    /// </summary>
    private const int SpinsBeforeSleep = 30_000, SpinsBeforeYield = 500;
    private static readonly object Alarm = new();
    private static int busy;
    private static int helpers;
    private static int sleepers;
    private static int round;

    // The round in the high half and the unclaimed items in the low, so that a late helper cannot claim stale work.
    private static long tickets;
    private static int unfinished;
    private static int itemCount;
    private static int threadLimit;
    private static IParallelWork? current;
    private static Exception? failure;

    /// <summary>How many threads a request for <paramref name="threads"/> gets; null asks for all.</summary>
    public static int Size(int? threads) => Math.Clamp(threads ?? int.MaxValue, 1, Environment.ProcessorCount);

    /// <summary>Runs items 0 to <paramref name="count"/> − 1, lowest first, and returns when all are done.</summary>
    public static void Run(IParallelWork work, int count, int threads)
    {
        if (threads == 1 || count <= 1 || Interlocked.Exchange(ref busy, 1) == 1)
        {
            for (int item = 0; item < count; item++)
            {
                work.Run(item, 0);
            }

            return;
        }

        (current, itemCount, unfinished, threadLimit, failure) = (work, count, count, threads, null);
        Interlocked.Exchange(ref tickets, (long)++round << 32 | (uint)count);
        Wake(threads - 1);
        Help(0);
        for (var wait = default(SpinWait); Volatile.Read(ref unfinished) > 0;)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        Exception? thrown = failure;
        current = null;
        Volatile.Write(ref busy, 0);
        if (thrown is not null)
        {
            ExceptionDispatchInfo.Throw(thrown);
        }
    }

    /// <summary>Runs independent jobs side by side.</summary>
    public static void Run(int threads, params Action[] jobs) => Run(jobs.Length, threads, item => jobs[item]());

    /// <summary>Runs one job for each item from 0 to <paramref name="count"/> − 1, side by side.</summary>
    public static void Run(int count, int threads, Action<int> job) => Run(new Jobs(job), count, threads);

    private static void Wake(int wanted)
    {
        while (helpers < wanted)
        {
            new Thread(Serve) { IsBackground = true }.UnsafeStart(++helpers);
        }

        if (Volatile.Read(ref sleepers) > 0)
        {
            lock (Alarm)
            {
                Monitor.PulseAll(Alarm);
            }
        }
    }

    private static void Serve(object? worker)
    {
        while (true)
        {
            long served = Help((int)worker!);
            for (int spin = 0; spin < SpinsBeforeSleep && Volatile.Read(ref tickets) >> 32 == served; spin++)
            {
                Thread.SpinWait(1);
                if (spin % SpinsBeforeYield == SpinsBeforeYield - 1)
                {
                    Thread.Yield();
                }
            }

            lock (Alarm)
            {
                Interlocked.Increment(ref sleepers);
                while (Volatile.Read(ref tickets) >> 32 == served)
                {
                    Monitor.Wait(Alarm);
                }

                Interlocked.Decrement(ref sleepers);
            }
        }
    }

    /// <summary>Claims items until none is left, and returns the round that it saw last.</summary>
    private static long Help(int worker)
    {
        while (true)
        {
            long seen = Volatile.Read(ref tickets);
            if ((int)seen == 0 || worker >= Volatile.Read(ref threadLimit))
            {
                return seen >> 32;
            }

            if (Interlocked.CompareExchange(ref tickets, seen - 1, seen) == seen)
            {
                try
                {
                    current!.Run(itemCount - (int)seen, worker);
                }
                catch (Exception thrown)
                {
                    failure ??= thrown;
                }

                Interlocked.Decrement(ref unfinished);
            }
        }
    }

    private sealed class Jobs(Action<int> job) : IParallelWork
    {
        public void Run(int item, int worker) => job(item);
    }
}
