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

    /// <param name="symbolic">The shape.</param>
    /// <param name="sizeOfNode">The size of each node's block.</param>
    public BlockLayout(SymbolicFactor symbolic, Func<int, int> sizeOfNode)
    {
        Symbolic = symbolic;
        Offsets = new int[symbolic.Count + 1];
        for (int column = 0; column < symbolic.Count; column++)
        {
            Offsets[column + 1] = Offsets[column] + sizeOfNode(symbolic.Order[column]);
        }

        ValueStarts = new int[symbolic.EntryRows.Length];
        Panels = new Panel[symbolic.Supernodes.Length];
        long length = 0;
        for (int index = 0; index < Panels.Length; index++)
        {
            Panel panel = Panels[index] = Measure(symbolic.Supernodes[index], length);
            int packed = PlaceEntries(symbolic.Supernodes[index], panel.Start);
            length += Math.Max((long)panel.Stride * panel.Width, Padded(packed));
            MostPacked = Math.Max(MostPacked, packed);
            TallestPanel = Math.Max(TallestPanel, panel.Stride);
            Operations += panel.Operations;
        }

        FactorTooLargeException.ThrowIfOver(length);
        FactorLength = (int)length;
    }

    public SymbolicFactor Symbolic { get; }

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

    public int SizeOf(int column) => Offsets[column + 1] - Offsets[column];

    /// <summary>Where a column's diagonal block begins in a <see cref="BlockMatrix"/>.</summary>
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
        int[] rows = Symbolic.EntryRows, entryStarts = Symbolic.EntryStarts;
        int length = 0;
        for (int column = supernode.FirstColumn; column < supernode.EndColumn; column++)
        {
            for (int entry = entryStarts[column], width = SizeOf(column); entry < entryStarts[column + 1]; entry++)
            {
                ValueStarts[entry] = start + length;
                length += width * ColumnStride(SizeOf(rows[entry]));
            }
        }

        return length;
    }

    private Panel Measure(in Supernode supernode, long start)
    {
        int below = 0;
        foreach (int row in Symbolic.RowsBelow(supernode))
        {
            below += SizeOf(row);
        }

        int first = Offsets[supernode.FirstColumn];
        return new Panel((int)start, first, Offsets[supernode.EndColumn] - first, below);
    }
}
