using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PoseGraph.Linear.BlockLayout;

namespace PoseGraph.Linear.Kernels;

/// <summary>Adds a child's update matrix into its parent's front, whose rows are a superset of its own.</summary>
/// <param name="map">It gives the place in the front of each row of the update, or of each block row.</param>
/// <param name="first">The columns to add begin here, counted as the map counts.</param>
/// <param name="end">They end before this one.</param>
/// <param name="target">This is the part of the front that takes those columns.</param>
/// <param name="shift">It begins at this row and column of the front.</param>
internal readonly unsafe struct ExtendAdd(int* map, int first, int end, LowerTriangle target, int shift)
{
    /// <summary>Takes a map of block rows. The update of a small front is stored by blocks.</summary>
    public void AddBlocks<TSize>(in LowerTriangle source, bool isSmall)
        where TSize : struct, IBlockSize
    {
        int count = source.ColumnCount / TSize.Size;
        nint step = isSmall ? TSize.Length : TSize.Size;
        for (int block = first; block < end; block++)
        {
            // Up to four columns share each look at the map.
            for (int axis = 0; axis < TSize.Size; axis += TSize.Size == 6 ? 3 : TSize.Size)
            {
                int column = block * TSize.Size + axis, place = map[block] + axis - shift;
                double* from0, from1, from2, from3;
                if (isSmall)
                {
                    from0 = source.Start + block * (2 * count - block + 1) / 2 * step;
                    from1 = from0 + TSize.Stride;
                    from2 = from1 + TSize.Stride;
                    from3 = from2 + TSize.Stride;
                }
                else
                {
                    from0 = source.Column(column) + block * step;
                    from1 = source.Column(column + 1) + block * step;
                    from2 = TSize.Size > 2 ? source.Column(column + 2) + block * step : null;
                    from3 = TSize.Size == 4 ? source.Column(column + 3) + block * step : null;
                }
                double* to0 = target.Column(place) - shift, to1 = target.Column(place + 1) - shift;
                double* to2 = TSize.Size > 2 ? target.Column(place + 2) - shift : null;
                double* to3 = TSize.Size == 4 ? target.Column(place + 3) - shift : null;

                // Of the diagonal block, only the lower triangle exists.
                nint row = map[block];
                for (int own = axis; own < TSize.Size; own++)
                {
                    to0[row + own] += from0[own];
                    if (own > axis)
                    {
                        to1[row + own] += from1[own];
                    }
                    if (own > axis + 1)
                    {
                        to2[row + own] += from2[own];
                    }
                    if (TSize.Size == 4 && own == 3)
                    {
                        to3[row + own] += from3[own];
                    }
                }

                nint at = step;
                for (int* next = map + block + 1, last = map + count; next < last; next++, at += step)
                {
                    row = *next;
                    ShortRun.Add(from0 + at, to0 + row, TSize.Size);
                    ShortRun.Add(from1 + at, to1 + row, TSize.Size);
                    if (TSize.Size > 2)
                    {
                        ShortRun.Add(from2 + at, to2 + row, TSize.Size);
                    }
                    if (TSize.Size == 4)
                    {
                        ShortRun.Add(from3 + at, to3 + row, TSize.Size);
                    }
                }
            }
        }
    }

    /// <summary>Takes a map of rows, for blocks of any sizes.</summary>
    public void AddColumns(in LowerTriangle source)
    {
        int order = source.ColumnCount, column = first;
        for (; column + 3 <= end; column += 3)
        {
            // Three columns, the width of a planar pose, share each look at the map.
            double* from0 = source.Column(column), to0 = target.Column(map[column] - shift) - shift;
            double* from1 = source.Column(column + 1), to1 = target.Column(map[column + 1] - shift) - shift;
            double* from2 = source.Column(column + 2), to2 = target.Column(map[column + 2] - shift) - shift;
            to0[map[column]] += from0[column];
            to0[map[column + 1]] += from0[column + 1];
            to1[map[column + 1]] += from1[column + 1];
            for (nint row = column + 2; row < order;)
            {
                nint place = map[row];
                if (row + Tile <= order && map[row + Tile - 1] == place + Tile - 1)
                {
                    AddFour(from0 + row, to0 + place);
                    AddFour(from1 + row, to1 + place);
                    AddFour(from2 + row, to2 + place);
                    row += Tile;
                }
                else
                {
                    to0[place] += from0[row];
                    to1[place] += from1[row];
                    to2[place] += from2[row];
                    row++;
                }
            }
        }

        for (; column < end; column++)
        {
            double* from = source.Column(column), to = target.Column(map[column] - shift) - shift;
            for (nint row = column; row < order; row++)
            {
                to[map[row]] += from[row];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFour(double* from, double* to) => (Vector256.Load(to) + Vector256.Load(from)).Store(to);
}
