using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PoseGraph.Linear.Kernels;

/// <summary>Moves one block's worth of numbers, without a loop for the usual sizes.</summary>
internal static unsafe class ShortRun
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(double* from, double* to, int count)
    {
        if (count == 3)
        {
            Vector128.Load(from).Store(to);
            to[2] = from[2];
        }
        else if (count == 6)
        {
            Vector256.Load(from).Store(to);
            Vector128.Load(from + 4).Store(to + 4);
        }
        else
        {
            for (int index = 0; index < count; index++)
            {
                to[index] = from[index];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(double* from, double* to, int count)
    {
        if (count == 3)
        {
            (Vector128.Load(to) + Vector128.Load(from)).Store(to);
            to[2] += from[2];
        }
        else if (count == 6)
        {
            (Vector256.Load(to) + Vector256.Load(from)).Store(to);
            (Vector128.Load(to + 4) + Vector128.Load(from + 4)).Store(to + 4);
        }
        else if (count == 2)
        {
            (Vector128.Load(to) + Vector128.Load(from)).Store(to);
        }
        else if (count == 4)
        {
            (Vector256.Load(to) + Vector256.Load(from)).Store(to);
        }
        else
        {
            for (int index = 0; index < count; index++)
            {
                to[index] += from[index];
            }
        }
    }
}
