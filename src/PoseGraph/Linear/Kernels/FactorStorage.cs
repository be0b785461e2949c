namespace PoseGraph.Linear.Kernels;

/// <summary>The numbers of a factor and the workspace that makes them, in one allocation.</summary>
internal sealed unsafe class FactorStorage
{
    private readonly double[] numbers;
    private readonly int size;
    private readonly int factorLength;

    public FactorStorage(BlockLayout layout, int workspaceLength, FactorStorage? donor)
    {
        (size, factorLength) = (layout.Size, layout.FactorLength);
        int diagonalLength = BlockLayout.Padded(size);
        numbers = LargeArray.Reuse(donor?.numbers, factorLength + diagonalLength + workspaceLength);
        Factor = LargeArray.AlignedStart(numbers);
        InverseDiagonal = Factor + factorLength;
        Workspace = InverseDiagonal + diagonalLength;
        Matrix = new BlockMatrix(layout, numbers);
    }

    /// <summary>A matrix in the factor's own memory. Each overwrites the other.</summary>
    public BlockMatrix Matrix { get; }

    /// <summary>1 / Lᵢᵢ for each column.</summary>
    public ReadOnlySpan<double> InversePivots => numbers.AsSpan(LargeArray.AlignedIndex(numbers) + factorLength, size);

    internal double* InverseDiagonal { get; }

    internal double* Factor { get; }

    internal double* Workspace { get; }

    /// <inheritdoc cref="LargeArray.Populating"/>
    public IEnumerable<Action> Populating() => LargeArray.Populating(numbers, factorLength + size);

    /// <summary>A panel's numbers. Those above the diagonal and in the padding mean nothing.</summary>
    public ReadOnlySpan<double> ValuesOf(in Panel panel) =>
        Matrix.Values.Slice(panel.Start, panel.Stride * panel.Width);
}
