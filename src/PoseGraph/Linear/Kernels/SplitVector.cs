using System.Runtime.CompilerServices;

namespace PoseGraph.Linear.Kernels;

/// <summary>A vector as a subtree sees it: what it adds to the rows of the trunk goes to a spill instead.</summary>
/// <param name="values">This is the vector itself.</param>
/// <param name="firstSpilled">The spill takes the block rows from this one on.</param>
/// <param name="spill">It has the rows of the trunk alone.</param>
/// <param name="spillOffsets">They tell where each of those block rows begins in it.</param>
internal readonly unsafe struct SplitVector(
    double* values, int firstSpilled = int.MaxValue, double* spill = null, int* spillOffsets = null)
{
    public readonly double* Values = values;

    /// <summary>Gives the place that takes a block row, which begins at this offset in the vector itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* At(nint blockRow, nint offset) =>
        blockRow < firstSpilled ? Values + offset : spill + spillOffsets[blockRow];
}
