using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PoseGraph.Linear.Kernels;

/// <summary>Uninitialized arrays that never move, so kernels may keep pointers into them.</summary>
internal static unsafe partial class LargeArray
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14, AdvisePopulate = 23;

    /// <summary>Room to align the start, and for a vector load that runs past the last number.</summary>
    private const int Slack = 2 * CacheLine / sizeof(double);

    /// <summary>The offered array if it can hold <paramref name="length"/> numbers, else a new one.</summary>
    public static double[] Reuse(double[]? offered, int length)
    {
        if (offered?.Length >= length + Slack)
        {
            return offered;
        }

        double[] array = GC.AllocateUninitializedArray<double>(length + Slack, pinned: true);

        // Touching fresh memory a small page at a time costs more than factorizing it. Failure is harmless.
        Advise(Address(array), Address(array) + (nint)array.Length * sizeof(double), HugePage, AdviseHugePages);
        return array;
    }

    /// <summary>The first cache line that lies within the array.</summary>
    public static double* AlignedStart(double[] pinned) => (double*)((Address(pinned) + CacheLine - 1) & -CacheLine);

    /// <summary>The index of <see cref="AlignedStart"/>.</summary>
    public static int AlignedIndex(double[] pinned) => (int)(AlignedStart(pinned) - (double*)Address(pinned));

    /// <summary>
    /// Jobs that have the system back the first numbers with memory, a huge page to a call instead of a fault for each
    /// small one. They change no number, so other threads may be writing there. Failure is harmless.
    /// </summary>
    public static IEnumerable<Action> Populating(double[] pinned, int length)
    {
        nint start = Address(pinned), end = start + (nint)length * sizeof(double);
        for (nint next = start & -HugePage; next < end; next += HugePage)
        {
            (nint from, nint to) = (Math.Max(start, next), Math.Min(end, next + HugePage));
            yield return () => Advise(from, to, Environment.SystemPageSize, AdvisePopulate);
        }
    }

    private static nint Address(double[] pinned) =>
        (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(pinned));

    /// <summary>Advises on the whole pages within a range, if there are enough to be worth a call.</summary>
    private static void Advise(nint start, nint end, int page, int advice)
    {
        (start, end) = ((start + page - 1) & -page, end & -page);
        if (end - start >= 8 * page && OperatingSystem.IsLinux())
        {
            _ = Advise(start, end - start, advice);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nint length, int advice);
}
