using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PoseGraph.Linear.Threading;
using static PoseGraph.Linear.BlockLayout;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// Dense Cholesky of a tall panel, in place. A band of columns is finished four at a time, and then subtracted from
/// the columns to its right.
/// </summary>
internal sealed unsafe class PanelCholesky(RankUpdate rankUpdate) : IParallelWork
{
    private const int BandWidth = 48;
    private const int ChunkRows = 48;

    private Columns band;
    private double* inverses;
    private int bandWidth;
    private int bandRows;
    private int headRows;

    /// <summary>False at the first pivot that is not positive. Also stores 1 / Lᵢᵢ for each column.</summary>
    public bool Factorize(Columns panel, int width, double* inverseDiagonal, int threads)
    {
        for (int first = 0; first < width; first += BandWidth)
        {
            band = panel.From(first, first);
            inverses = inverseDiagonal + first;
            (bandWidth, bandRows) = (Math.Min(BandWidth, width - first), (int)panel.Stride - first);
            headRows = bandRows <= 2 * ChunkRows || bandWidth <= 3 * Tile ? bandRows : Padded(bandWidth);
            if (!FactorizeHead())
            {
                return false;
            }

            if (headRows < bandRows)
            {
                Team.Run(this, (bandRows - headRows + ChunkRows - 1) / ChunkRows, threads);
            }

            if (first + BandWidth < width)
            {
                var rest =
                    new LowerTriangle(band.From(BandWidth, BandWidth), bandRows - BandWidth, width - first - BandWidth);
                rankUpdate.Subtract(rest, band.From(BandWidth), BandWidth, isFresh: false, threads);
            }
        }

        return true;
    }

    /// <summary>A chunk of the rows below the head, small enough to stay in cache for the whole band.</summary>
    void IParallelWork.Run(int item, int worker)
    {
        int row = headRows + item * ChunkRows, rows = Math.Min(ChunkRows, bandRows - row);
        for (int column = 0; column < bandWidth; column += Tile)
        {
            SubtractEarlierColumns(row, rows, column);
            Divide(row, rows, column);
        }
    }

    private bool FactorizeHead()
    {
        for (int column = 0; column < bandWidth; column += Tile)
        {
            SubtractEarlierColumns(column, headRows - column, column);
            if (!FactorizeTile(band.From(column, column), bandWidth - column, inverses + column))
            {
                return false;
            }

            Divide(column + Tile, headRows - column - Tile, column);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SubtractEarlierColumns(int row, int rows, int column)
    {
        if (column > 0)
        {
            TileProduct.Subtract(
                band.From(row, column), band.From(row), band.From(column),
                rows, bandWidth - column, column, overwrite: false);
        }
    }

    /// <summary>
    /// The first <paramref name="columns"/> of a diagonal tile. Elimination uses reciprocals of the pivots, which
    /// keeps the slow square roots out of the chain that each column waits on.
    /// </summary>
    private static bool FactorizeTile(Columns tile, int columns, double* inverse)
    {
        double* start = tile.Start;
        nint stride = tile.Stride;
        Vector256<double> first = Vector256.Load(start);
        bool isPositive = Finish(first, first[0], start, inverse);
        if (columns > 1)
        {
            Vector256<double> firstScaled = first * (-1 / first[0]);
            Vector256<double> second = AddMultiple(Vector256.Load(start + stride), firstScaled, first[1]);
            isPositive &= Finish(second, second[1], start + stride, inverse + 1);
            if (columns > 2)
            {
                Vector256<double> secondScaled = second * (-1 / second[1]);
                Vector256<double> third = AddMultiple(Vector256.Load(start + 2 * stride), firstScaled, first[2]);
                third = AddMultiple(third, secondScaled, second[2]);
                isPositive &= Finish(third, third[2], start + 2 * stride, inverse + 2);
                if (columns > 3)
                {
                    Vector256<double> fourth = AddMultiple(Vector256.Load(start + 3 * stride), firstScaled, first[3]);
                    fourth = AddMultiple(AddMultiple(fourth, secondScaled, second[3]), third, -third[3] / third[2]);
                    isPositive &= Finish(fourth, fourth[3], start + 3 * stride, inverse + 3);
                }
            }
        }

        return isPositive;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Finish(Vector256<double> column, double pivot, double* target, double* inverse)
    {
        double scale = *inverse = Math.Sqrt(pivot) * (1 / pivot);
        (column * scale).Store(target);
        return scale > 0;
    }

    /// <summary>Solves X Lᵀ = B for some rows B of four columns, where L is their diagonal tile.</summary>
    private void Divide(int firstRow, int rows, int column)
    {
        int columns = bandWidth - column;
        nint stride = band.Stride;
        double* tile = band.From(column, column).Start, inverse = inverses + column;
        for (double* row = band.From(firstRow, column).Start, end = row + rows; row < end; row += Tile)
        {
            Vector256<double> first = Vector256.Load(row) * -inverse[0];
            (-first).Store(row);
            if (columns == 1)
            {
                continue;
            }

            Vector256<double> second = AddMultiple(Vector256.Load(row + stride), first, tile[1]) * -inverse[1];
            (-second).Store(row + stride);
            if (columns == 2)
            {
                continue;
            }

            Vector256<double> third = AddMultiple(Vector256.Load(row + 2 * stride), first, tile[2]);
            third = AddMultiple(third, second, tile[stride + 2]) * inverse[2];
            third.Store(row + 2 * stride);
            if (columns > 3)
            {
                Vector256<double> fourth = AddMultiple(Vector256.Load(row + 3 * stride), first, tile[3]);
                fourth = AddMultiple(AddMultiple(fourth, second, tile[stride + 3]), -third, tile[2 * stride + 3]);
                (fourth * inverse[3]).Store(row + 3 * stride);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> AddMultiple(Vector256<double> sum, Vector256<double> vector, double scale) =>
        Vector256.MultiplyAddEstimate(vector, Vector256.Create(scale), sum);
}
