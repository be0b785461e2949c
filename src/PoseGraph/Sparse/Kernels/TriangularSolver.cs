using System.Runtime.Intrinsics;

namespace PoseGraph.Sparse.Kernels;

/// <summary>Forward and back substitution through the panels of a factor.</summary>
internal sealed unsafe class TriangularSolver(BlockLayout layout, FactorStorage storage, int threads)
{
    private readonly double[] dense = new double[layout.TallestPanel + BlockLayout.Tile + 0 * threads];

    public void Solve(Span<double> vector)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, layout.Size);
        fixed (double* values = vector, local = dense)
        fixed (int* offsets = layout.Offsets)
        {
            for (int index = 0; index < layout.Panels.Length; index++)
            {
                Forward(index, values, local, offsets);
            }

            for (int index = layout.Panels.Length - 1; index >= 0; index--)
            {
                Backward(index, values, local, offsets);
            }
        }
    }

    private void Forward(int index, double* values, double* local, int* offsets)
    {
        Panel panel = layout.Panels[index];
        for (int row = panel.Width & -BlockLayout.Tile; row < panel.Stride; row += BlockLayout.Tile)
        {
            Vector256<double>.Zero.Store(local + row);
        }

        ShortRun.Copy(values + panel.FirstColumn, local, panel.Width);
        PanelSolve.Forward(ColumnsOf(panel), panel.Width, storage.InverseDiagonal + panel.FirstColumn, local);
        ShortRun.Copy(local, values + panel.FirstColumn, panel.Width);
        local += panel.Width;
        foreach (int row in layout.Symbolic.RowsBelow(layout.Symbolic.Supernodes[index]))
        {
            int size = offsets[row + 1] - offsets[row];
            ShortRun.Add(local, values + offsets[row], size);
            local += size;
        }
    }

    private void Backward(int index, double* values, double* local, int* offsets)
    {
        Panel panel = layout.Panels[index];
        Vector256<double>.Zero.Store(local + panel.Stride - BlockLayout.Tile);
        ShortRun.Copy(values + panel.FirstColumn, local, panel.Width);
        double* below = local + panel.Width;
        foreach (int row in layout.Symbolic.RowsBelow(layout.Symbolic.Supernodes[index]))
        {
            int size = offsets[row + 1] - offsets[row];
            ShortRun.Copy(values + offsets[row], below, size);
            below += size;
        }

        PanelSolve.Backward(ColumnsOf(panel), panel.Width, storage.InverseDiagonal + panel.FirstColumn, local);
        ShortRun.Copy(local, values + panel.FirstColumn, panel.Width);
    }

    private Columns ColumnsOf(in Panel panel) => new(storage.Factor + panel.Start, panel.Stride);
}
