using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace PoseGraph.Linear.Kernels;

/// <summary>Asks the processor for memory that will soon be needed. That never faults, and changes no result.</summary>
internal static unsafe class Prefetch
{
    /// <summary>Asks for the two cache lines that hold a small block. A larger one draws the rest along.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Block(ref double first)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref first));
            Sse.Prefetch0((double*)Unsafe.AsPointer(ref first) + 8);
        }
    }
}
