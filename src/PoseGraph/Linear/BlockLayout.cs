using System.Runtime.CompilerServices;

namespace PoseGraph.Linear;

/// <summary>
/// Where the numbers of a matrix and its factor are stored, once the blocks have sizes. A supernode's blocks of the
/// matrix lie packed where its panel of the factor begins, so that a factor can take the place of its matrix.
/// </summary>
internal sealed class BlockLayout
{
    /// <summary>
    /// Rows and columns in a register tile. Panels are padded to it, so no kernel needs a scalar tail.
    /// </summary>
    public const int Tile = 4;

    /// <summary>A front of up to this many blocks is quicker a block at a time than by tiles.</summary>
    public const int SmallFrontBlocks = 16;

    /// <param name="symbolic">The shape.</param>
    /// <param name="sizeOfNode">The size of each node's block.</param>
    public BlockLayout(SymbolicFactor symbolic, Func<int, int> sizeOfNode)
    {
        Symbolic = symbolic;
        int[] offsets = Offsets = new int[symbolic.Count + 1];
        int commonSize = symbolic.Count == 0 ? 0 : sizeOfNode(0);
        for (int column = 0; column < symbolic.Count; column++)
        {
            int size = sizeOfNode(symbolic.Order[column]);
            offsets[column + 1] = offsets[column] + size;
            commonSize = size == commonSize ? size : 0;
        }

        BlockSize = commonSize;
        ValueStarts = GC.AllocateUninitializedArray<int>(symbolic.EntryRows.Length);
        Panels = GC.AllocateUninitializedArray<Panel>(symbolic.Supernodes.Length);
        long length = 0;
        for (int index = 0, lastLarge = -1; index < Panels.Length; index++)
        {
            ref Supernode supernode = ref symbolic.Supernodes[index];
            int blocks = supernode.EndColumn - supernode.FirstColumn + supernode.EndRow - supernode.FirstRow;
            lastLarge = blocks <= SmallFrontBlocks && BlockSize is >= 2 and <= Tile ? lastLarge : index;
            int first = offsets[supernode.FirstColumn];
            var panel = new Panel(
                (int)length,
                first,
                offsets[supernode.EndColumn] - first,
                RowsBelow(supernode),
                IsSmall: lastLarge < supernode.FirstDescendant);
            Panels[index] = panel;
            int packed = PlaceEntries(supernode, panel.Start);
            length += Math.Max((long)panel.Stride * panel.Width, Padded(packed));
            MostPacked = Math.Max(MostPacked, packed);
            TallestPanel = Math.Max(TallestPanel, panel.Stride);
            Operations += panel.Operations;
        }

        FactorTooLargeException.ThrowIfOver(length);
        FactorLength = (int)length;
    }

    public SymbolicFactor Symbolic { get; }

    /// <summary>The size of every block, or 0 if they differ.</summary>
    public int BlockSize { get; }

    /// <summary>Where each block column begins in a vector, and one more for the end.</summary>
    public int[] Offsets { get; }

    /// <summary>Where each entry's block begins in a <see cref="BlockMatrix"/>.</summary>
    public int[] ValueStarts { get; }

    /// <summary>One for each supernode.</summary>
    public Panel[] Panels { get; }

    /// <summary>The order of the matrix.</summary>
    public int Size => Offsets[^1];

    public int FactorLength { get; }

    public int TallestPanel { get; }

    /// <summary>The most numbers of the matrix that one supernode has.</summary>
    public int MostPacked { get; }

    /// <summary>Floating-point operations of one factorization, with those spent on stored zeros.</summary>
    public double Operations { get; }

    public static int Padded(int count) => (count + Tile - 1) & -Tile;

    /// <summary>
    /// The distance between the columns of a block with this many rows. Three are padded to a whole vector.
    /// </summary>
    public static int ColumnStride(int rows) => rows == 3 ? 4 : rows;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SizeOf(int column) => Offsets[column + 1] - Offsets[column];

    /// <summary>Where a column's diagonal block begins in a <see cref="BlockMatrix"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DiagonalStart(int column) => ValueStarts[Symbolic.EntryStarts[column]];

    /// <summary>Where a column's last block ends.</summary>
    public int ColumnEnd(int column)
    {
        int last = Symbolic.EntryStarts[column + 1] - 1;
        return ValueStarts[last] + SizeOf(column) * ColumnStride(SizeOf(Symbolic.EntryRows[last]));
    }

    /// <summary>Returns how many numbers the supernode's blocks take.</summary>
    private int PlaceEntries(in Supernode supernode, int start)
    {
        int[] rows = Symbolic.EntryRows, entryStarts = Symbolic.EntryStarts, valueStarts = ValueStarts;
        int next = start, commonLength = BlockSize * ColumnStride(BlockSize);
        int column = supernode.FirstColumn;
        for (int entry = entryStarts[column], end = entryStarts[supernode.EndColumn]; entry < end; entry++)
        {
            valueStarts[entry] = next;
            column += commonLength == 0 && entry == entryStarts[column + 1] ? 1 : 0;
            next += commonLength > 0 ? commonLength : SizeOf(column) * ColumnStride(SizeOf(rows[entry]));
        }

        return next - start;
    }

    private int RowsBelow(in Supernode supernode)
    {
        int below = BlockSize * (supernode.EndRow - supernode.FirstRow);
        foreach (int row in BlockSize > 0 ? [] : Symbolic.RowsBelow(supernode))
        {
            below += SizeOf(row);
        }

        return below;
    }
}
