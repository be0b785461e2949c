using static PoseGraph.Linear.BlockLayout;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// Extends the inverse from the rows below a panel to the panel's own columns, a band at a time. With a band's
/// triangle T⁻¹ and the rows B below it, Y = B T, Z₂₁ = −Z₂₂ Y and Z₁₁ = TᵀT − Yᵀ Z₂₁.
/// </summary>
/// <param name="tallest">The most rows that a panel has.</param>
internal sealed unsafe class PanelInverse(int tallest)
{
    private const int BandWidth = 32;

    /// <summary>The columns of Z₂₂ taken at once, so that the rows in use stay in cache.</summary>
    private const int Depth = 128;

    private const int ChunkRows = 48;

    private readonly double[] triangle = new double[BandWidth * BandWidth];
    private readonly double[] corner = new double[BandWidth * BandWidth];
    private readonly double[] gains = new double[BandWidth * (tallest + Tile)];

    /// <summary>The distance between the columns of a panel's front. The kernel runs over the last row.</summary>
    public static int StrideOf(in Panel panel) => panel.Stride + Tile;

    /// <param name="storage">Of a finished factor.</param>
    /// <param name="panel">One of its panels.</param>
    /// <param name="front">
    /// The inverse on the panel's rows, in both triangles. The part below the panel is given.
    /// </param>
    public void Extend(FactorStorage storage, in Panel panel, Span<double> front)
    {
        int rows = panel.Width + panel.Below;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, tallest);
        ArgumentOutOfRangeException.ThrowIfLessThan(front.Length, (long)StrideOf(panel) * rows);
        fixed (double* inverse = front, small = triangle, square = corner, wide = gains)
        {
            for (int first = (panel.Width - 1) / BandWidth * BandWidth; first >= 0; first -= BandWidth)
            {
                int width = Math.Min(BandWidth, panel.Width - first), below = rows - first - width;
                int stride = Padded(width);
                Columns band = new Columns(storage.Factor + panel.Start, panel.Stride).From(first, first);
                Columns known = new Columns(inverse, StrideOf(panel)).From(first, first);
                Columns negated = new(small, stride), transposedY = new(wide, stride), top = new(square, stride);
                InvertTriangle(band, storage.InverseDiagonal + panel.FirstColumn + first, width, negated);
                Subtract(transposedY, negated, band.From(width), width, below, width, overwrite: true);
                Subtract(
                    known.From(width), known.From(width, width), transposedY, below, width, below, overwrite: true);
                Transpose(known.From(width), below, width, known.From(0, width));
                Subtract(top, negated, negated, width, width, width, overwrite: true);
                for (int entry = 0; entry < stride * width; entry++)
                {
                    square[entry] = -square[entry];
                }

                Subtract(top, transposedY, known.From(0, width), width, width, below, overwrite: false);
                for (int column = 0; column < width; column++)
                {
                    for (int row = column; row < width; row++)
                    {
                        *known.From(row, column).Start = *known.From(column, row).Start = *top.From(row, column).Start;
                    }
                }
            }
        }
    }

    /// <summary>Sets <paramref name="result"/> to −Tᵀ.</summary>
    private static void InvertTriangle(Columns band, double* inverseDiagonal, int width, Columns result)
    {
        new Span<double>(result.Start, (int)result.Stride * width).Clear();
        for (int column = 0; column < width; column++)
        {
            double* entries = result.From(0, column).Start;
            entries[column] = -inverseDiagonal[column];
            for (int row = column - 1; row >= 0; row--)
            {
                double* factor = band.From(0, row).Start;
                double sum = 0;
                for (int later = row + 1; later <= column; later++)
                {
                    sum += factor[later] * entries[later];
                }

                entries[row] = -sum * inverseDiagonal[row];
            }
        }
    }

    /// <summary>C −= A Bᵀ. Rows are rounded up to whole tiles.</summary>
    private static void Subtract(
        Columns target, Columns left, Columns right, int rows, int columns, int depth, bool overwrite)
    {
        for (int done = 0; done < depth; done += Depth)
        {
            for (int row = 0; row < rows; row += ChunkRows)
            {
                for (int column = 0; column < columns; column += Tile)
                {
                    TileProduct.Subtract(
                        target.From(row, column),
                        left.From(row, done),
                        right.From(column, done),
                        Math.Min(ChunkRows, Padded(rows - row)),
                        columns - column,
                        Math.Min(Depth, depth - done),
                        overwrite && done == 0);
                }
            }
        }
    }

    private static void Transpose(Columns source, int rows, int columns, Columns target)
    {
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                *target.From(column, row).Start = *source.From(row, column).Start;
            }
        }
    }
}
