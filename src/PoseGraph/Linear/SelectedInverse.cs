using PoseGraph.Linear.Kernels;

namespace PoseGraph.Linear;

/// <summary>
/// The blocks of a matrix's inverse that lie on the pattern of its factor, which takes in every block of the matrix
/// itself (Takahashi, Fagan and Chin, 1973). It needs twice the operations of the factorization.
/// </summary>
internal sealed class SelectedInverse
{
    private readonly BlockLayout layout;
    private readonly SymbolicFactor symbolic;

    /// <summary>Laid out like the factor.</summary>
    private readonly BlockMatrix room;

    /// <summary>The supernode of each block column.</summary>
    private readonly int[] owners;

    /// <summary>For each of <see cref="SymbolicFactor.Rows"/>, its first row in its panel.</summary>
    private readonly int[] rowPlaces;

    /// <param name="factor">After a factorization that succeeded.</param>
    /// <param name="isInPlace">
    /// Whether each panel of the inverse replaces that of the factor, which is then lost.
    /// </param>
    public SelectedInverse(SparseCholesky factor, bool isInPlace = false)
    {
        (layout, symbolic) = (factor.Layout, factor.Layout.Symbolic);
        long frontLength = (long)layout.TallestPanel * (layout.TallestPanel + BlockLayout.Tile);
        FactorTooLargeException.ThrowIfOver(layout.FactorLength + frontLength);
        room = isInPlace ? factor.Storage.Matrix : new BlockMatrix(layout);
        owners = new int[symbolic.Count];
        rowPlaces = new int[symbolic.Rows.Length];
        var kernel = new PanelInverse(layout.TallestPanel);
        var front = new double[frontLength];
        var places = new int[layout.TallestPanel];
        for (int index = layout.Panels.Length - 1; index >= 0; index--)
        {
            Panel panel = layout.Panels[index];
            int stride = PanelInverse.StrideOf(panel);
            Number(index);
            Gather(index, front.AsSpan(panel.Width * (stride + 1) * Math.Sign(panel.Below)), stride, places);
            kernel.Extend(factor.Storage, panel, front);
            for (int column = 0; column < panel.Width; column++)
            {
                front.AsSpan(column * stride, panel.Width + panel.Below).CopyTo(
                    room.Values[(panel.Start + column * panel.Stride)..]);
            }
        }
    }

    /// <summary>Copies a block by rows, <paramref name="stride"/> apart. It may be in either triangle.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The block is not on the factor's pattern.</exception>
    public void CopyBlock(int blockRow, int blockColumn, Span<double> target, int stride)
    {
        int earlier = Math.Min(blockRow, blockColumn), owner = owners[earlier];
        Panel panel = layout.Panels[owner];
        int start = panel.Start + (layout.Offsets[earlier] - panel.FirstColumn) * panel.Stride
            + PlaceOf(Math.Max(blockRow, blockColumn), owner);
        ReadOnlySpan<double> values = room.Values;
        (int down, int across) = blockRow >= blockColumn ? (1, panel.Stride) : (panel.Stride, 1);
        for (int row = 0; row < layout.SizeOf(blockRow); row++)
        {
            for (int column = 0; column < layout.SizeOf(blockColumn); column++)
            {
                target[row * stride + column] = values[start + row * down + column * across];
            }
        }
    }

    private void Number(int index)
    {
        Supernode supernode = symbolic.Supernodes[index];
        owners.AsSpan(supernode.FirstColumn..supernode.EndColumn).Fill(index);
        for (int at = supernode.FirstRow, place = layout.Panels[index].Width; at < supernode.EndRow; at++)
        {
            rowPlaces[at] = place;
            place += layout.SizeOf(symbolic.Rows[at]);
        }
    }

    /// <summary>Where a block row begins in a supernode's panel.</summary>
    private int PlaceOf(int blockRow, int owner)
    {
        Supernode supernode = symbolic.Supernodes[owner];
        if (blockRow < supernode.EndColumn)
        {
            return layout.Offsets[blockRow] - layout.Offsets[supernode.FirstColumn];
        }

        int found = symbolic.RowsBelow(supernode).BinarySearch(blockRow);
        ArgumentOutOfRangeException.ThrowIfNegative(found, nameof(blockRow));
        return rowPlaces[supernode.FirstRow + found];
    }

    /// <summary>
    /// Collects the inverse on the rows below a supernode, from the ancestors that own them as columns.
    /// </summary>
    private void Gather(int index, Span<double> below, int stride, int[] places)
    {
        ReadOnlySpan<int> rows = symbolic.RowsBelow(symbolic.Supernodes[index]);
        int count = layout.Panels[index].Below;
        for (int block = 0, column = 0; block < rows.Length; block++)
        {
            int owner = owners[rows[block]];
            if (block == 0 || owner != owners[rows[block - 1]])
            {
                FindPlaces(rows[block..], owner, places.AsSpan(column));
            }

            Panel panel = layout.Panels[owner];
            for (int end = column + layout.SizeOf(rows[block]); column < end; column++)
            {
                ReadOnlySpan<double> source = room.Values[(panel.Start + places[column] * panel.Stride)..];
                for (int row = column; row < count; row++)
                {
                    below[column * stride + row] = below[row * stride + column] = source[places[row]];
                }
            }
        }
    }

    private void FindPlaces(ReadOnlySpan<int> blockRows, int owner, Span<int> places)
    {
        int next = 0;
        foreach (int blockRow in blockRows)
        {
            for (int place = PlaceOf(blockRow, owner), end = place + layout.SizeOf(blockRow); place < end; place++)
            {
                places[next++] = place;
            }
        }
    }
}
