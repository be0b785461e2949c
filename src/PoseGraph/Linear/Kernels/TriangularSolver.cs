using System.Runtime.Intrinsics;
using PoseGraph.Linear.Threading;

namespace PoseGraph.Linear.Kernels;

/// <summary>
/// Passes through the panels of a factor, for substitution and the like. The tree is cut the same way for any number
/// of threads, and what each subtree passes to the trunk is summed apart and added in order, so the bits never differ.
/// </summary>
internal sealed unsafe class TriangularSolver : IParallelWork
{
    private const int Shares = 4;
    private const double LeastParallelWork = 3e5;

    private readonly BlockLayout layout;
    private readonly SymbolicFactor symbolic;
    private readonly FactorStorage storage;
    private readonly TreeSplit split;
    private readonly int threads;

    /// <summary>For each worker, room for the rows of one panel, twice.</summary>
    private readonly double[][] gathered;

    /// <summary>For each worker, the rows of the trunk.</summary>
    private readonly double[][] spills;

    /// <summary>For each block row of the trunk, where it begins in a spill.</summary>
    private readonly int[] spillOffsets;

    /// <summary>For each subtree, what it adds to the rows below its root.</summary>
    private readonly double[][] passed;
    private double* values;
    private double* weights;
    private Pass pass;

    public TriangularSolver(BlockLayout layout, FactorStorage storage, int threads)
    {
        this.layout = layout;
        this.storage = storage;
        symbolic = layout.Symbolic;
        split = new TreeSplit(layout, WorkOf, Shares, LeastParallelWork);
        this.threads = Math.Min(threads, split.Shares);
        spillOffsets = GC.AllocateUninitializedArray<int>(split.Trunk.Length == 0 ? 0 : symbolic.Count);
        int spilled = 0;
        foreach (int index in split.Trunk)
        {
            for (int row = symbolic.Supernodes[index].FirstColumn; row < symbolic.Supernodes[index].EndColumn; row++)
            {
                spillOffsets[row] = spilled;
                spilled += layout.SizeOf(row);
            }
        }
        gathered = new double[this.threads][];
        spills = new double[this.threads][];
        for (int worker = 0; worker < this.threads; worker++)
        {
            gathered[worker] = new double[2 * layout.TallestPanel + 4 * BlockLayout.Tile];
            spills[worker] = new double[spilled];
        }

        passed = Array.ConvertAll(split.Subtrees, root => new double[layout.Panels[root].Below]);
    }

    private enum Pass
    {
        Forward,
        Backward,
        Magnitudes,
    }

    /// <summary>Replaces b by the y with Ly = b.</summary>
    public void Forward(Span<double> vector) => Traverse(Pass.Forward, vector);

    /// <summary>Replaces y by the x with Lᵀx = y.</summary>
    public void Backward(Span<double> vector) => Traverse(Pass.Backward, vector);

    /// <summary>Adds |L||Lᵀ| times a vector to the sums.</summary>
    public void AddMagnitudes(ReadOnlySpan<double> vector, Span<double> sums)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, layout.Size);
        fixed (double* start = vector)
        {
            weights = start;
            Traverse(Pass.Magnitudes, sums);
        }
    }

    void IParallelWork.Run(int item, int worker)
    {
        int root = split.Subtrees[item];
        Supernode top = symbolic.Supernodes[root];
        if (pass == Pass.Backward)
        {
            Visit(root, top.FirstDescendant - 1, worker, new SplitVector(values));
            return;
        }

        fixed (double* spill = spills[worker])
        fixed (int* offsets = spillOffsets)
        {
            Visit(top.FirstDescendant, root + 1, worker, new SplitVector(values, top.EndColumn, spill, offsets));
        }

        // This leaves the spill clear for the worker's next subtree.
        Span<double> sums = passed[item];
        foreach (int row in symbolic.RowsBelow(top))
        {
            Span<double> own = spills[worker].AsSpan(spillOffsets[row], layout.SizeOf(row));
            own.CopyTo(sums);
            own.Clear();
            sums = sums[own.Length..];
        }
    }

    /// <summary>In units of the time to read one number.</summary>
    private static double WorkOf(in Panel panel) => (panel.IsSmall ? 50 : 200) + panel.Stride * panel.Width;

    private void Traverse(Pass wanted, Span<double> vector)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vector.Length, layout.Size);
        fixed (double* start = vector)
        {
            values = start;
            pass = wanted;
            var whole = new SplitVector(start);
            if (pass == Pass.Backward)
            {
                for (int step = split.Trunk.Length - 1; step >= 0; step--)
                {
                    Visit(split.Trunk[step], split.Trunk[step] - 1, worker: 0, whole);
                }
                Team.Run(this, split.Subtrees.Length, threads);
                return;
            }

            Team.Run(this, split.Subtrees.Length, threads);
            for (int subtree = 0; subtree < passed.Length; subtree++)
            {
                fixed (double* sums = passed[subtree])
                {
                    Scatter(split.Subtrees[subtree], sums, whole);
                }
            }
            foreach (int index in split.Trunk)
            {
                Visit(index, index + 1, worker: 0, whole);
            }
        }
    }

    /// <summary>Takes the supernodes from the first up or down to the end, which is left out.</summary>
    private void Visit(int first, int end, int worker, in SplitVector vector)
    {
        switch (layout.BlockSize)
        {
            case 2:
                Visit<SizeTwo>(first, end, worker, vector);
                break;
            case 3:
                Visit<SizeThree>(first, end, worker, vector);
                break;
            default:
                Visit<SizeFour>(first, end, worker, vector);
                break;
        }
    }

    /// <summary>The size counts only for small fronts.</summary>
    private void Visit<TSize>(int first, int end, int worker, SplitVector vector)
        where TSize : struct, IBlockSize
    {
        fixed (Supernode* supernodes = symbolic.Supernodes)
        fixed (Panel* panels = layout.Panels)
        fixed (int* rows = symbolic.Rows)
        fixed (double* local = gathered[worker])
        {
            for (int index = first, step = Math.Sign(end - first); index != end; index += step)
            {
                var panel = new Columns(storage.Factor + panels[index].Start, panels[index].Stride);
                if (!panels[index].IsSmall)
                {
                    VisitDense(index, panel, local, vector);
                }
                else if (pass == Pass.Forward)
                {
                    SmallSolve<TSize>.Forward(supernodes + index, panel, rows, storage.InverseDiagonal, &vector);
                }
                else if (pass == Pass.Backward)
                {
                    SmallSolve<TSize>.Backward(supernodes + index, panel, rows, storage.InverseDiagonal, values);
                }
                else
                {
                    SmallSolve<TSize>.AddMagnitudes(supernodes + index, panel, rows, weights, &vector);
                }
            }
        }
    }

    private void VisitDense(int index, Columns columns, double* local, SplitVector vector)
    {
        Panel panel = layout.Panels[index];
        double* inverses = storage.InverseDiagonal + panel.FirstColumn;
        if (pass == Pass.Backward)
        {
            Gather(index, values, local);
            PanelSolve.Backward(columns, panel.Width, inverses, local);
            ShortRun.Copy(local, values + panel.FirstColumn, panel.Width);
            return;
        }

        for (int row = panel.Width & -BlockLayout.Tile; row < panel.Stride; row += BlockLayout.Tile)
        {
            Vector256<double>.Zero.Store(local + row);
        }
        ShortRun.Copy(values + panel.FirstColumn, local, panel.Width);
        if (pass == Pass.Forward)
        {
            PanelSolve.Forward(columns, panel.Width, inverses, local);
        }
        else
        {
            Gather(index, weights, local + panel.Stride);
            PanelSolve.AddMagnitudes(columns, panel.Width, local + panel.Stride, local);
        }
        ShortRun.Copy(local, values + panel.FirstColumn, panel.Width);
        Scatter(index, local + panel.Width, vector);
    }

    /// <summary>Adds packed numbers to the rows below a supernode.</summary>
    private void Scatter(int index, double* packed, SplitVector vector)
    {
        fixed (int* offsets = layout.Offsets)
        {
            foreach (int row in symbolic.RowsBelow(symbolic.Supernodes[index]))
            {
                int size = offsets[row + 1] - offsets[row];
                ShortRun.Add(packed, vector.At(row, offsets[row]), size);
                packed += size;
            }
        }
    }

    /// <summary>Packs all the rows of a panel, with zeros in the padding.</summary>
    private void Gather(int index, double* vector, double* packed)
    {
        ref Panel panel = ref layout.Panels[index];
        Vector256<double>.Zero.Store(packed + panel.Stride - BlockLayout.Tile);
        ShortRun.Copy(vector + panel.FirstColumn, packed, panel.Width);
        packed += panel.Width;
        fixed (int* offsets = layout.Offsets)
        {
            foreach (int row in symbolic.RowsBelow(symbolic.Supernodes[index]))
            {
                int size = offsets[row + 1] - offsets[row];
                ShortRun.Copy(vector + offsets[row], packed, size);
                packed += size;
            }
        }
    }
}
