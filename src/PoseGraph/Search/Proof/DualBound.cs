using PoseGraph.Linear;

namespace PoseGraph.Search.Proof;

/// <summary>
/// A lower bound on a chordal cost (Rosen et al., 2019). For any symmetric Λ on the rotation blocks, if M − Λ + ε I is
/// positive semidefinite, with ε on the rotations only, then no estimate costs less than tr Λ − ε Σ ‖Rᵢ‖².
/// </summary>
internal static class DualBound
{
    private const double Roundoff = DefinitenessTest.UnitRoundoff;

    /// <summary>
    /// The bound for the multipliers of the form's estimate and the least ε that passes. Changes the form.
    /// </summary>
    public static double Of(ChordalForm form, int threads)
    {
        double[] allowance = AllowForAssembly(form);
        (double trace, double norms) = SubtractMultipliers(form, allowance);
        if (!(trace > 0 && double.IsFinite(trace)))
        {
            return 0;
        }

        // The share of tr Λ that ε gives away is bisected on a logarithmic scale.
        var test = new DefinitenessTest(form.Matrix, threads);
        (double failed, double passed) = (1e-10, 1);
        while (passed - failed > Math.Max(1e-8, 0.02 * Math.Min(passed, 0.05)))
        {
            double share = Math.Sqrt(failed * passed);
            (failed, passed) = test.Passes(Shift(form, allowance, share * trace / norms))
                ? (failed, share)
                : (share, passed);
        }

        return Math.Max(0, trace * (1 - passed - 8 * Roundoff));
    }

    /// <summary>
    /// A diagonal that covers the rounding in M. A residual has at most five terms, so the errors of the sums are
    /// below 5 γ diag M; the measured rotation matrices are also off by a few units in their last place.
    /// </summary>
    private static double[] AllowForAssembly(ChordalForm form)
    {
        BlockLayout layout = form.Matrix.Layout;
        var allowance = new double[layout.Size];
        for (int block = 0; block < layout.Symbolic.Count; block++)
        {
            for (int row = 0; row < layout.SizeOf(block); row++)
            {
                int roundings = 5 * (form.Degrees[block] + 6) + (row < form.PositionRows ? 0 : 200);
                allowance[layout.Offsets[block] + row] = roundings * Roundoff * form.Matrix.Diagonal(block, row, row);
            }
        }

        return allowance;
    }

    /// <summary>
    /// Takes Λ off the matrix. Returns what Σ xᵀΛx is at least, and what Σ ‖Rᵢ‖² is, for any rotations.
    /// </summary>
    private static (double Trace, double Norms) SubtractMultipliers(ChordalForm form, double[] allowance)
    {
        BlockLayout layout = form.Matrix.Layout;
        double[][] forces = Array.ConvertAll(form.Sides, side => new double[side.Length]);
        for (int side = 0; side < forces.Length; side++)
        {
            form.Matrix.Multiply(form.Sides[side], forces[side]);
        }

        (double trace, double magnitude, int terms, int first) = (0, 0, 0, form.PositionRows);
        bool isPlanar = forces.Length == 1;
        for (int block = 0; block < layout.Symbolic.Count; block++)
        {
            for (int row = first, at = layout.Offsets[block]; row < layout.SizeOf(block); row++)
            {
                for (int column = first; column < ChordalForm.BlockSize; column++)
                {
                    // In the plane Λ is λ I, as cos² θ + sin² θ = 1 is the only constraint.
                    double multiplier = !isPlanar ? (Outer(at + row, at + column) + Outer(at + column, at + row)) / 2
                        : row == column ? Outer(at + 2, at + 2) + Outer(at + 3, at + 3)
                        : 0;
                    ref double entry = ref form.Matrix.Diagonal(block, row, column);
                    entry -= multiplier;
                    allowance[at + row] += 4 * Roundoff * Math.Abs(entry);
                    if (row == column && (!isPlanar || row == first))
                    {
                        (trace, magnitude, terms) = (trace + multiplier, magnitude + Math.Abs(multiplier), terms + 1);
                    }
                }
            }
        }

        return (trace - 2 * Roundoff * terms * magnitude, terms);

        double Outer(int row, int column) =>
            forces.Select((force, side) => force[row] * form.Sides[side][column]).Sum();
    }

    private static double[] Shift(ChordalForm form, double[] allowance, double epsilon)
    {
        BlockLayout layout = form.Matrix.Layout;
        var shift = new double[layout.Size];
        for (int block = 0; block < layout.Symbolic.Count; block++)
        {
            for (int row = 0, at = layout.Offsets[block]; row < layout.SizeOf(block); row++)
            {
                shift[at + row] = (row < form.PositionRows ? 0 : epsilon) - allowance[at + row];
            }
        }

        return shift;
    }
}
