using System.Numerics;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Online;

/// <summary>Lends runs of numbers that never move and start on a vector's boundary. They come uncleared.</summary>
internal sealed class NumberPool
{
    private const int SmallestSlab = 1 << 14;
    private const int LargestSlab = 1 << 20;
    private const int SmallestRun = 16;

    private readonly Stack<ArraySegment<double>>?[] returned = new Stack<ArraySegment<double>>?[128];
    private ArraySegment<double> unused = ArraySegment<double>.Empty;
    private int slabLength = SmallestSlab;

    public ArraySegment<double> Rent(int length)
    {
        (int size, int rounded) = SizeClassOf(length);
        if (returned[size] is { Count: > 0 } stack)
        {
            return stack.Pop();
        }
        if (unused.Count < rounded)
        {
            int count = Math.Max(slabLength, rounded);
            double[] slab = LargeArray.Reuse(null, count);
            unused = new ArraySegment<double>(slab, LargeArray.AlignedIndex(slab), count);
            slabLength = Math.Min(2 * slabLength, LargestSlab);
        }
        ArraySegment<double> run = unused[..rounded];
        unused = unused[rounded..];
        return run;
    }

    public void Return(ArraySegment<double> run)
    {
        int size = SizeClassOf(run.Count).Size;
        returned[size] ??= new Stack<ArraySegment<double>>();
        returned[size]!.Push(run);
    }

    /// <summary>There are four classes to each doubling, so at most a fifth of a run is wasted.</summary>
    private static (int Size, int Length) SizeClassOf(int length)
    {
        int last = Math.Max(length, SmallestRun + 1) - 1;
        int shift = BitOperations.Log2((uint)last) - 2;
        int quarters = last >> shift;
        return (4 * shift + quarters - 4, checked((quarters + 1) * (1 << shift)));
    }
}
