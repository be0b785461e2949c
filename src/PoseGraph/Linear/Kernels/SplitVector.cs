using System.Runtime.CompilerServices;

namespace PoseGraph.Linear.Kernels;

/// <summary>A vector as a subtree sees it: what it adds to the rows of the trunk goes to a spill instead.</summary>
/// <param name="values">This is the vector itself.</param>
/// <param name="spill">It is laid out like the vector.</param>
/// <param name="firstSpilled">The spill takes the block rows from this one on.</param>
internal readonly unsafe struct SplitVector(double* values, double* spill = null, int firstSpilled = int.MaxValue)
{
    public readonly double* Values = values;

    /// <summary>Gives the start of whichever of the two takes a block row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Holding(nint blockRow) => blockRow < firstSpilled ? Values : spill;
}
