using System.Runtime.Intrinsics;
using PoseGraph.Linear.Threading;
using static PoseGraph.Linear.BlockLayout;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// C −= A Aᵀ on a lower triangle. A large A is first copied into strips of twelve rows, so that the inner kernel reads
/// memory in sequence; threads then take a strip of columns each.
/// </summary>
/// <param name="mostRows">No A has more rows than this.</param>
/// <param name="strips">
/// This is aligned room for <see cref="RoomFor"/> numbers. Null makes it when it is needed.
/// </param>
internal sealed unsafe class RankUpdate(int mostRows, double* strips = null) : IParallelWork
{
    private const int Strip = 12;

    /// <summary>Two strips of this depth fit in a 32 KB cache.</summary>
    private const int MostDepth = 144;

    /// <summary>A source of up to this many numbers stays in that cache as it is.</summary>
    private const int MostUnpacked = 2500;
    private const double LeastParallelOperations = 3e5;

    private double[]? buffer;
    private LowerTriangle target;
    private int depth;
    private bool overwrite;

    public static int RoomFor(int rows) => (rows + Strip) * Math.Min(MostDepth, BlockLayout.Padded(rows));

    /// <param name="triangle">C.</param>
    /// <param name="source">A, with as many rows as C.</param>
    /// <param name="width">Columns of A.</param>
    /// <param name="isFresh">Treats C as zero.</param>
    /// <param name="threads">At most this many are used.</param>
    public void Subtract(in LowerTriangle triangle, Columns source, int width, bool isFresh, int threads)
    {
        if (triangle.Rows * width <= MostUnpacked)
        {
            for (int column = 0; column < triangle.ColumnCount; column += Tile)
            {
                Columns rows = source.From(column);
                TileProduct.Subtract(
                    triangle.Group(column).From(column), rows, rows,
                    triangle.Rows - column, triangle.ColumnCount - column, width, isFresh);
            }

            return;
        }

        if (strips is null)
        {
            buffer = LargeArray.Reuse(null, RoomFor(mostRows));
            strips = LargeArray.AlignedStart(buffer);
        }
        target = triangle;
        for (int done = 0, passes = (width + MostDepth - 1) / MostDepth; passes > 0; passes--, done += depth)
        {
            (depth, overwrite) = ((width - done) / passes, isFresh && done == 0);
            Pack(source.From(0, done));
            bool isLarge = (double)triangle.Rows * triangle.ColumnCount * depth >= LeastParallelOperations;
            Team.Run(this, (triangle.ColumnCount + Strip - 1) / Strip, isLarge ? threads : 1);
        }
    }

    void IParallelWork.Run(int item, int worker)
    {
        int first = item * Strip, end = Math.Min(first + Strip, target.ColumnCount);
        var right = new Columns(strips + first * depth, Strip);
        for (int row = first; row < target.Rows; row += Strip)
        {
            var left = new Columns(strips + row * depth, Strip);
            int rowsEnd = Math.Min(row + Strip, target.Rows);
            for (int column = first; column < end; column += Tile)
            {
                int top = Math.Max(row, column);
                TileProduct.Subtract(
                    target.Group(column).From(top), left.From(top - row), right.From(column - first),
                    rowsEnd - top, end - column, depth, overwrite);
            }
        }
    }

    private void Pack(Columns source)
    {
        int rows = target.Rows;
        for (int column = 0; column < depth; column++)
        {
            double* from = source.From(0, column).Start, to = strips + column * Strip;
            int row = 0;
            for (; row + Strip <= rows; row += Strip, to += Strip * depth)
            {
                Vector256.Load(from + row).Store(to);
                Vector256.Load(from + row + Tile).Store(to + Tile);
                Vector256.Load(from + row + 2 * Tile).Store(to + 2 * Tile);
            }

            for (; row < rows; row += Tile, to += Tile)
            {
                Vector256.Load(from + row).Store(to);
            }
        }
    }
}
