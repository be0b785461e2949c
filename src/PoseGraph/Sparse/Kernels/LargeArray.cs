using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PoseGraph.Sparse.Kernels;

/// <summary>Uninitialized arrays that never move, so kernels may keep pointers into them.</summary>
internal static unsafe partial class LargeArray
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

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
        PreferHugePages(array);
        return array;
    }

    /// <summary>The first cache line that lies within the array.</summary>
    public static double* AlignedStart(double[] pinned) => (double*)((Address(pinned) + CacheLine - 1) & -CacheLine);

    /// <summary>The index of <see cref="AlignedStart"/>.</summary>
    public static int AlignedIndex(double[] pinned) => (int)(AlignedStart(pinned) - (double*)Address(pinned));

    private static nint Address(double[] pinned) =>
        (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(pinned));

    /// <summary>
    /// Touching fresh memory a small page at a time costs more than factorizing it. Failure is harmless.
    /// </summary>
    private static void PreferHugePages(double[] pinned)
    {
        nint start = (Address(pinned) + HugePage - 1) & -HugePage;
        nint end = (Address(pinned) + (nint)pinned.Length * sizeof(double)) & -HugePage;
        if (end - start >= 8 * HugePage && OperatingSystem.IsLinux())
        {
            _ = Advise(start, end - start, AdviseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nint length, int advice);
}
