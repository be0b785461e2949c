using System.Runtime.CompilerServices;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// The lower part of a matrix in groups of four columns, each running from its diagonal tile to the bottom. It lies
/// either inside a rectangular panel, or packed with nothing between the groups.
/// </summary>
internal readonly unsafe struct LowerTriangle
{
    private readonly nint stride;

    /// <summary>Within a panel.</summary>
    public LowerTriangle(Columns corner, int rows, int columns)
    {
        Start = corner.Start;
        (stride, Rows, ColumnCount) = (corner.Stride, rows, columns);
    }

    /// <summary>Packed, as an update matrix is.</summary>
    public LowerTriangle(double* packed, int order)
    {
        Start = packed;
        (Rows, ColumnCount) = (BlockLayout.Padded(order), order);
    }

    public double* Start { get; }

    /// <summary>A multiple of four.</summary>
    public int Rows { get; }

    public int ColumnCount { get; }

    /// <summary>
    /// The group that begins at a column, a multiple of four. Its rows keep their numbers in the whole matrix.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Columns Group(nint column) => stride != 0
        ? new Columns(Start + column * stride, stride)
        : new Columns(Start + column * (Rows + 1 - (column >> 1)), Rows - column);

    /// <summary>Row 0 of a column; only the rows from its diagonal tile down exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Column(nint column) =>
        Group(column & -BlockLayout.Tile).From(0, column & (BlockLayout.Tile - 1)).Start;
}
