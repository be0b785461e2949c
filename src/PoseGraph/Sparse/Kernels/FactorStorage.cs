namespace PoseGraph.Sparse.Kernels;

/// <summary>The numbers of a factor and the workspace that makes them, in one allocation.</summary>
internal sealed unsafe class FactorStorage
{
    private readonly double[] numbers;
    private readonly int size;

    public FactorStorage(BlockLayout layout, int workspaceLength, FactorStorage? donor)
    {
        size = layout.Size;
        int diagonalLength = BlockLayout.Padded(size);
        numbers = LargeArray.Reuse(donor?.numbers, diagonalLength + layout.FactorLength + workspaceLength);
        InverseDiagonal = LargeArray.AlignedStart(numbers);
        Factor = InverseDiagonal + diagonalLength;
        Workspace = Factor + layout.FactorLength;
    }

    /// <summary>1 / Lᵢᵢ for each column.</summary>
    public ReadOnlySpan<double> InversePivots => numbers.AsSpan(LargeArray.AlignedIndex(numbers), size);

    internal double* InverseDiagonal { get; }

    internal double* Factor { get; }

    internal double* Workspace { get; }

    /// <summary>A panel's numbers. Those above the diagonal and in the padding mean nothing.</summary>
    public ReadOnlySpan<double> ValuesOf(in Panel panel) => numbers.AsSpan(
        LargeArray.AlignedIndex(numbers) + BlockLayout.Padded(size) + panel.Start, panel.Stride * panel.Width);
}
