using System.Runtime.Intrinsics;

namespace PoseGraph.Linear;

/// <summary>
/// Estimates the covariance J H⁻¹ Jᵀ of a function of any two blocks in constant time. For z of unit covariance, L⁻ᵀz
/// has the covariance H⁻¹, so a few such vectors serve every J. Each variance is right to about a quarter.
/// </summary>
internal sealed class CovarianceSampler
{
    /// <summary>Each unknown has this many vectors of four samples.</summary>
    public const int Packs = 8;

    private readonly BlockLayout layout;
    private readonly Vector256<double>[] samples;

    /// <param name="factor">It has been factorized, and is left as it is.</param>
    public CovarianceSampler(SparseCholesky factor)
    {
        layout = factor.Layout;
        samples = GC.AllocateUninitializedArray<Vector256<double>>(Packs * layout.Size);
        var front = new Vector256<double>[Packs * layout.TallestPanel];
        var random = new Random(1);
        for (int supernode = layout.Panels.Length - 1; supernode >= 0; supernode--)
        {
            Gather(supernode, front);
            Substitute(factor, layout.Panels[supernode], front, random);
        }
    }

    /// <inheritdoc cref="PathSolver.AddCovariance"/>
    public void AddCovariance(int size, int first, int second, ReadOnlySpan<double> jacobian, Span<double> sum)
    {
        Span<Vector256<double>> images = stackalloc Vector256<double>[size * Packs];
        for (int row = 0; row < size; row++)
        {
            Span<Vector256<double>> image = images.Slice(row * Packs, Packs);
            AddImage(first, jacobian.Slice(2 * row * size, size), image);
            AddImage(second, jacobian.Slice((2 * row + 1) * size, size), image);
        }
        for (int entry = 0; entry < size * size; entry++)
        {
            Vector256<double> products = default;
            for (int pack = 0; pack < Packs; pack++)
            {
                products += images[entry / size * Packs + pack] * images[entry % size * Packs + pack];
            }
            sum[entry] += Vector256.Sum(products) / (Packs * Vector256<double>.Count);
        }
    }

    /// <summary>Gives four signs from the lowest bits of a number.</summary>
    private static Vector256<double> SignsOf(long bits) =>
        Vector256.Create((bits & 1) * 2 - 1.0, (bits & 2) - 1.0, (bits & 4) / 2 - 1.0, (bits & 8) / 4 - 1.0);

    private void AddImage(int block, ReadOnlySpan<double> slopes, Span<Vector256<double>> image)
    {
        for (int axis = 0; block >= 0 && axis < slopes.Length; axis++)
        {
            ReadOnlySpan<Vector256<double>> own = samples.AsSpan((layout.Offsets[block] + axis) * Packs, Packs);
            for (int pack = 0; pack < Packs; pack++)
            {
                image[pack] += slopes[axis] * own[pack];
            }
        }
    }

    /// <summary>Copies the samples of the rows below a supernode into its front.</summary>
    private void Gather(int supernode, Span<Vector256<double>> front)
    {
        int next = layout.Panels[supernode].Width;
        foreach (int block in layout.Symbolic.RowsBelow(layout.Symbolic.Supernodes[supernode]))
        {
            samples.AsSpan(layout.Offsets[block] * Packs, layout.SizeOf(block) * Packs).CopyTo(front[(next * Packs)..]);
            next += layout.SizeOf(block);
        }
    }

    private void Substitute(SparseCholesky factor, Panel panel, Span<Vector256<double>> front, Random random)
    {
        ReadOnlySpan<double> numbers = factor.Storage.ValuesOf(panel);
        for (int column = panel.Width - 1; column >= 0; column--)
        {
            long bits = random.NextInt64();
            for (int pack = 0; pack < Packs; pack++)
            {
                Vector256<double> value = SignsOf(bits >> (4 * pack));
                for (int row = column + 1; row < panel.Width + panel.Below; row++)
                {
                    value -= numbers[column * panel.Stride + row] * front[row * Packs + pack];
                }
                front[column * Packs + pack] = factor.Storage.InversePivots[panel.FirstColumn + column] * value;
            }
        }
        front[..(panel.Width * Packs)].CopyTo(samples.AsSpan(panel.FirstColumn * Packs));
    }
}
