using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PoseGraph.Linear;

/// <summary>
/// The covariance J H⁻¹ Jᵀ of a function of any two poses. It is YᵀY for Y = L⁻¹Jᵀ, and Y is zero outside the paths
/// from those poses to the root of the elimination tree, so only a small part of the factor is read.
/// </summary>
internal sealed class PathSolver
{
    private readonly SparseCholesky factor;
    private readonly BlockLayout layout;
    private readonly int[] supernodeOf;

    /// <summary>There is a lane for each of three rows of J. All are zero between calls.</summary>
    private readonly Vector256<double>[] values;
    private readonly Vector256<double>[] front;
    private readonly List<Vector256<double>> solved = [];

    public PathSolver(SparseCholesky factor)
    {
        this.factor = factor;
        layout = factor.Layout;
        values = new Vector256<double>[layout.Size];
        front = new Vector256<double>[layout.TallestPanel];
        supernodeOf = new int[layout.Symbolic.Count];
        foreach ((int index, Supernode supernode) in layout.Symbolic.Supernodes.Index())
        {
            supernodeOf.AsSpan(supernode.FirstColumn..supernode.EndColumn).Fill(index);
        }
    }

    /// <summary>Counts the numbers of the factor that all calls together have read.</summary>
    public long Work { get; private set; }

    /// <summary>Adds J H⁻¹ Jᵀ to a sum.</summary>
    /// <param name="size">J has this many rows, and each block this many unknowns. It is a multiple of 3.</param>
    /// <param name="first">This is the block column of the first end, which is negative if that is held.</param>
    /// <param name="second">This is that of the second end.</param>
    /// <param name="jacobian">It holds J by rows, with the two ends side by side.</param>
    /// <param name="sum">It is stored by rows.</param>
    public void AddCovariance(int size, int first, int second, ReadOnlySpan<double> jacobian, Span<double> sum)
    {
        solved.Clear();
        for (int top = 0; top < size; top += 3)
        {
            Load(first, jacobian[(2 * top * size)..], size);
            Load(second, jacobian[((2 * top + 1) * size)..], size);
            Climb(first < 0 ? Supernode.None : supernodeOf[first], second < 0 ? Supernode.None : supernodeOf[second]);
        }

        ReadOnlySpan<Vector256<double>> all = CollectionsMarshal.AsSpan(solved);
        int length = all.Length / (size / 3);
        for (int top = 0; top < size; top += 3)
        {
            for (int left = 0; left < size; left += 3)
            {
                AddProducts(
                    all.Slice(top / 3 * length, length),
                    all.Slice(left / 3 * length, length),
                    sum[(top * size + left)..],
                    size);
            }
        }
    }

    private static void AddProducts(
        ReadOnlySpan<Vector256<double>> rows, ReadOnlySpan<Vector256<double>> columns, Span<double> sum, int stride)
    {
        Vector256<double> first = default, second = default, third = default;
        for (int index = 0; index < rows.Length; index++)
        {
            first += rows[index][0] * columns[index];
            second += rows[index][1] * columns[index];
            third += rows[index][2] * columns[index];
        }

        for (int column = 0; column < 3; column++)
        {
            sum[column] += first[column];
            sum[stride + column] += second[column];
            sum[2 * stride + column] += third[column];
        }
    }

    private void Load(int column, ReadOnlySpan<double> slope, int size)
    {
        for (int axis = 0; column >= 0 && axis < size; axis++)
        {
            values[layout.Offsets[column] + axis] =
                Vector256.Create(slope[axis], slope[2 * size + axis], slope[4 * size + axis], 0);
        }
    }

    /// <summary>Children are numbered before their parents, so the lower of the two always goes next.</summary>
    private void Climb(int first, int second)
    {
        while (first != Supernode.None || second != Supernode.None)
        {
            int next = (int)Math.Min((uint)first, (uint)second);
            int parent = layout.Symbolic.Supernodes[next].Parent;
            Eliminate(next);
            first = first == next ? parent : first;
            second = second == next ? parent : second;
        }
    }

    private void Eliminate(int supernode)
    {
        Panel panel = layout.Panels[supernode];
        ReadOnlySpan<double> numbers = factor.Storage.ValuesOf(panel);
        ReadOnlySpan<double> inversePivots = factor.Storage.InversePivots;
        Work += numbers.Length;
        Span<Vector256<double>> own = values.AsSpan(panel.FirstColumn, panel.Width);
        Span<Vector256<double>> local = front.AsSpan(0, panel.Width + panel.Below);
        own.CopyTo(local);
        own.Clear();
        local[panel.Width..].Clear();
        for (int column = 0; column < panel.Width; column++)
        {
            Vector256<double> value = local[column] * inversePivots[panel.FirstColumn + column];
            solved.Add(value);
            Span<Vector256<double>> rest = local[(column + 1)..];
            ReadOnlySpan<double> below = numbers.Slice(column * panel.Stride + column + 1, rest.Length);
            for (int row = 0; row < rest.Length; row++)
            {
                rest[row] -= below[row] * value;
            }
        }

        int at = panel.Width;
        foreach (int row in layout.Symbolic.RowsBelow(layout.Symbolic.Supernodes[supernode]))
        {
            for (int entry = layout.Offsets[row]; entry < layout.Offsets[row + 1]; entry++)
            {
                values[entry] += local[at++];
            }
        }
    }
}
