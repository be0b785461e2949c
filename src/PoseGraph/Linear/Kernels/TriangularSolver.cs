using System.Runtime.Intrinsics;
using PoseGraph.Linear.Threading;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// Forward and back substitution through the panels of a factor. The tree is cut the same way for any number of
/// threads, and what each subtree passes to the trunk is summed apart and added in order, so the bits never differ.
/// </summary>
internal sealed unsafe class TriangularSolver : IParallelWork
{
    private const int Shares = 4;
    private const double WorkPerSupernode = 200, LeastParallelWork = 3e5;

    private readonly BlockLayout layout;
    private readonly SymbolicFactor symbolic;
    private readonly FactorStorage storage;
    private readonly TreeSplit split;
    private readonly int threads;

    /// <summary>For each worker, the rows of one panel.</summary>
    private readonly double[][] gathered;

    /// <summary>For each worker, a whole vector of which only the trunk's rows are ever touched.</summary>
    private readonly double[][] spills;

    /// <summary>For each subtree, what it adds to the rows below its root.</summary>
    private readonly double[][] passed;
    private double* values;
    private bool isForward;

    public TriangularSolver(BlockLayout layout, FactorStorage storage, int threads)
    {
        (this.layout, symbolic, this.storage) = (layout, layout.Symbolic, storage);
        split =
            new TreeSplit(layout, panel => WorkPerSupernode + panel.Stride * panel.Width, Shares, LeastParallelWork);
        this.threads = Math.Min(threads, split.Shares);
        (gathered, spills) = (new double[this.threads][], new double[this.threads][]);
        for (int worker = 0; worker < this.threads; worker++)
        {
            gathered[worker] = new double[layout.TallestPanel + 4 * BlockLayout.Tile];
            spills[worker] = GC.AllocateUninitializedArray<double>(split.Trunk.Length == 0 ? 0 : layout.Size);
        }

        passed = Array.ConvertAll(split.Subtrees, root => new double[layout.Panels[root].Below]);
    }

    public void Solve(Span<double> vector)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, layout.Size);
        fixed (double* start = vector, local = gathered[0])
        fixed (int* offsets = layout.Offsets)
        {
            values = start;
            isForward = true;
            Team.Run(this, split.Subtrees.Length, threads);
            for (int subtree = 0; subtree < passed.Length; subtree++)
            {
                fixed (double* sums = passed[subtree])
                {
                    Scatter(split.Subtrees[subtree], sums, offsets, int.MaxValue, null);
                }
            }

            foreach (int index in split.Trunk)
            {
                Forward(index, local, offsets, int.MaxValue, null);
            }

            for (int step = split.Trunk.Length - 1; step >= 0; step--)
            {
                Backward(split.Trunk[step], local, offsets);
            }

            isForward = false;
            Team.Run(this, split.Subtrees.Length, threads);
        }
    }

    void IParallelWork.Run(int item, int worker)
    {
        int root = split.Subtrees[item];
        Supernode top = symbolic.Supernodes[root];
        fixed (double* local = gathered[worker], spill = spills[worker], sums = passed[item])
        fixed (int* offsets = layout.Offsets)
        {
            if (!isForward)
            {
                for (int index = root; index >= top.FirstDescendant; index--)
                {
                    Backward(index, local, offsets);
                }

                return;
            }

            foreach (int row in symbolic.RowsBelow(top))
            {
                new Span<double>(spill + offsets[row], offsets[row + 1] - offsets[row]).Clear();
            }

            for (int index = top.FirstDescendant; index <= root; index++)
            {
                Forward(index, local, offsets, top.EndColumn, spill);
            }

            Gather(root, spill, sums, offsets);
        }
    }

    private void Forward(int index, double* local, int* offsets, int firstSpilled, double* spill)
    {
        Panel panel = layout.Panels[index];
        for (int row = panel.Width & -BlockLayout.Tile; row < panel.Stride; row += BlockLayout.Tile)
        {
            Vector256<double>.Zero.Store(local + row);
        }

        ShortRun.Copy(values + panel.FirstColumn, local, panel.Width);
        PanelSolve.Forward(ColumnsOf(panel), panel.Width, storage.InverseDiagonal + panel.FirstColumn, local);
        ShortRun.Copy(local, values + panel.FirstColumn, panel.Width);
        Scatter(index, local + panel.Width, offsets, firstSpilled, spill);
    }

    private void Backward(int index, double* local, int* offsets)
    {
        Panel panel = layout.Panels[index];
        Vector256<double>.Zero.Store(local + panel.Stride - BlockLayout.Tile);
        ShortRun.Copy(values + panel.FirstColumn, local, panel.Width);
        Gather(index, values, local + panel.Width, offsets);
        PanelSolve.Backward(ColumnsOf(panel), panel.Width, storage.InverseDiagonal + panel.FirstColumn, local);
        ShortRun.Copy(local, values + panel.FirstColumn, panel.Width);
    }

    /// <summary>
    /// Adds packed numbers to the rows below a supernode: in the vector, or from a block row on in the spill.
    /// </summary>
    private void Scatter(int index, double* packed, int* offsets, int firstSpilled, double* spill)
    {
        foreach (int row in symbolic.RowsBelow(symbolic.Supernodes[index]))
        {
            int size = offsets[row + 1] - offsets[row];
            ShortRun.Add(packed, (row < firstSpilled ? values : spill) + offsets[row], size);
            packed += size;
        }
    }

    private void Gather(int index, double* vector, double* packed, int* offsets)
    {
        foreach (int row in symbolic.RowsBelow(symbolic.Supernodes[index]))
        {
            int size = offsets[row + 1] - offsets[row];
            ShortRun.Copy(vector + offsets[row], packed, size);
            packed += size;
        }
    }

    private Columns ColumnsOf(in Panel panel) => new(storage.Factor + panel.Start, panel.Stride);
}
