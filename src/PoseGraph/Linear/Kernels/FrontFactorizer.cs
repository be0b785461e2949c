namespace PoseGraph.Linear.Kernels;

/// <summary>One thread's means to assemble and eliminate the dense front of a supernode.</summary>
internal sealed unsafe class FrontFactorizer
{
    private readonly BlockLayout layout;
    private readonly SymbolicFactor symbolic;
    private readonly FactorStorage storage;
    private readonly FactorSchedule schedule;
    private readonly RankUpdate rankUpdate;
    private readonly PanelCholesky panelCholesky;
    private readonly SmallFront smallFront;
    private readonly int worker;

    /// <summary>For each block row of the current front, its first row there.</summary>
    private readonly int[] places;

    /// <summary>For each row of a child's update, its row in the current front.</summary>
    private readonly int[] map;

    /// <summary>The current supernode's blocks of the matrix, which its panel may be about to overwrite.</summary>
    private readonly double[] packed;

    public FrontFactorizer(
        BlockLayout layout, FactorStorage storage, FactorSchedule schedule, int worker, FrontFactorizer? donor)
    {
        (this.layout, this.storage, this.schedule, this.worker) = (layout, storage, schedule, worker);
        symbolic = layout.Symbolic;
        rankUpdate = new RankUpdate(layout.TallestPanel, storage.Workspace + schedule.StripsStart(worker));
        panelCholesky = new PanelCholesky(rankUpdate);
        places = donor?.places.Length == symbolic.Count ? donor.places : new int[symbolic.Count];
        smallFront = new SmallFront(layout, storage, schedule, worker, places);
        map = new int[layout.TallestPanel];
        packed = GC.AllocateUninitializedArray<double>(layout.MostPacked);
    }

    /// <summary>Needs the updates of the supernode's children, and leaves its panel of L and its own update.</summary>
    public bool Factorize(int index, BlockMatrix matrix, double[]? shift, int threads) =>
        !layout.Panels[index].IsSmall ? FactorizeDense(index, matrix, shift, threads)
        : layout.BlockSize == 3 ? smallFront.Factorize<SizeThree>(index, matrix, shift)
        : layout.BlockSize == 2 ? smallFront.Factorize<SizeTwo>(index, matrix, shift)
        : smallFront.Factorize<SizeFour>(index, matrix, shift);

    private bool FactorizeDense(int index, BlockMatrix matrix, double[]? shift, int threads)
    {
        ref Supernode supernode = ref symbolic.Supernodes[index];
        Panel panel = layout.Panels[index];
        var columns = new Columns(storage.Factor + panel.Start, panel.Stride);
        PlaceRows(supernode, panel);
        matrix.Values[panel.Start..layout.ColumnEnd(supernode.EndColumn - 1)].CopyTo(packed);
        new Span<double>(columns.Start, panel.Stride * panel.Width).Clear();
        LoadEntries(supernode, columns);
        for (int column = 0; shift is not null && column < panel.Width; column++)
        {
            *columns.From(column, column).Start += shift[panel.FirstColumn + column];
        }

        AddChildren(index, new LowerTriangle(columns, panel.Stride, panel.Width), shift: 0);
        if (!panelCholesky.Factorize(columns, panel.Width, storage.InverseDiagonal + panel.FirstColumn, threads))
        {
            return false;
        }

        // The product goes in first and the children after it, which saves clearing the update.
        LowerTriangle update = UpdateOf(index);
        rankUpdate.Subtract(update, columns.From(panel.Width), panel.Width, isFresh: true, threads);
        AddChildren(index, update, shift: panel.Width);
        return true;
    }

    private LowerTriangle UpdateOf(int index) =>
        new(storage.Workspace + schedule.UpdateStart(index, worker), layout.Panels[index].Below);

    private void PlaceRows(in Supernode supernode, in Panel panel)
    {
        int[] offsets = layout.Offsets;
        for (int column = supernode.FirstColumn; column < supernode.EndColumn; column++)
        {
            places[column] = offsets[column] - panel.FirstColumn;
        }

        int place = panel.Width;
        foreach (int row in symbolic.RowsBelow(supernode))
        {
            places[row] = place;
            place += offsets[row + 1] - offsets[row];
        }
    }

    private void LoadEntries(in Supernode supernode, Columns panel)
    {
        fixed (double* values = packed)
        fixed (int* offsets = layout.Offsets, entryStarts = symbolic.EntryStarts, entryRows = symbolic.EntryRows,
            place = places)
        {
            double* from = values;
            for (int block = supernode.FirstColumn; block < supernode.EndColumn; block++)
            {
                int width = offsets[block + 1] - offsets[block];
                for (int entry = entryStarts[block]; entry < entryStarts[block + 1]; entry++)
                {
                    int row = entryRows[entry], height = offsets[row + 1] - offsets[row];
                    double* to = panel.From(place[row], place[block]).Start;
                    for (int column = 0; column < width; column++, to += panel.Stride)
                    {
                        ShortRun.Copy(from, to, height);
                        from += BlockLayout.ColumnStride(height);
                    }
                }
            }
        }
    }

    /// <summary>
    /// Adds those columns of each child's update that fall in a target, which begins at row and column
    /// <paramref name="shift"/>.
    /// </summary>
    private void AddChildren(int index, in LowerTriangle target, int shift)
    {
        Supernode[] supernodes = symbolic.Supernodes;
        bool isByBlocks = layout.BlockSize is 2 or 3 or 4 or 6;
        fixed (int* offsets = layout.Offsets, place = places, rowMap = map)
        {
            for (int child = index - 1;
                child >= supernodes[index].FirstDescendant;
                child = supernodes[child].FirstDescendant - 1)
            {
                int mapped = 0, first = 0, end = 0;
                foreach (int row in symbolic.RowsBelow(supernodes[child]))
                {
                    int next = place[row];
                    rowMap[mapped++] = next++;
                    for (int stop = isByBlocks ? 0 : place[row] + offsets[row + 1] - offsets[row]; next < stop; next++)
                    {
                        rowMap[mapped++] = next;
                    }

                    first = place[row] < shift ? mapped : first;
                    end = place[row] < shift + target.ColumnCount ? mapped : end;
                }

                var extension = new ExtendAdd(rowMap, first, end, target, shift);
                bool isSmall = layout.Panels[child].IsSmall;
                switch (layout.BlockSize)
                {
                    case 2:
                        extension.AddBlocks<SizeTwo>(UpdateOf(child), isSmall);
                        break;
                    case 3:
                        extension.AddBlocks<SizeThree>(UpdateOf(child), isSmall);
                        break;
                    case 4:
                        extension.AddBlocks<SizeFour>(UpdateOf(child), isSmall);
                        break;
                    case 6:
                        extension.AddBlocks<SizeSix>(UpdateOf(child), isSmall);
                        break;
                    default:
                        extension.AddColumns(UpdateOf(child));
                        break;
                }
            }
        }
    }
}
