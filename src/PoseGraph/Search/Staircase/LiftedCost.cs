using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;
using PoseGraph.Linear.Threading;
using PoseGraph.Model;
using PoseGraph.Search.Proof;

namespace PoseGraph.Search.Staircase;

/// <summary>
/// A chordal form as a function of lifted rotations alone. The positions are solved for at every evaluation, which
/// straightens the valleys that stiff translations make. One serves any number of sides.
/// </summary>
internal sealed class LiftedCost
{
    private const int LeastParallelVertices = 400;

    private readonly BlockMatrix matrix;
    private readonly SparseCholesky positions;
    private readonly double[][] gradients;

    /// <summary>Each side has its own, so that threads can take a side each.</summary>
    private readonly List<(TriangularSolver Solver, double[] Moves)> solvers = [];
    private readonly int threads;
    private readonly double value;

    /// <param name="form">Its blocks have four rows. It may be assembled anew afterwards, at the same estimate.</param>
    /// <param name="state">Departures are measured from here.</param>
    /// <param name="surrogate">It is one of the chordal ones.</param>
    /// <param name="threads">At most this many are used.</param>
    public LiftedCost(LiftedForm form, State state, Surrogate surrogate, int threads)
    {
        this.threads = threads;
        Form = form;
        matrix = new BlockMatrix(form.Layout);
        Stiffness = new double[form.IsPose.Length];
        form.Assemble(state, surrogate, matrix, stiffness: Stiffness);
        value = form.Value;
        gradients = Array.ConvertAll(form.Gradients, side => (double[])[.. side]);

        // Each coordinate of the positions has the same matrix, a weighted Laplacian. It may be singular.
        int rows = form.PositionRows;
        positions = new SparseCholesky(new BlockLayout(form.Layout.Symbolic, _ => rows));
        BlockMatrix laplacian = positions.Storage.Matrix;
        laplacian.Clear();
        int[] starts = laplacian.Layout.ValueStarts;
        for (int entry = 0; entry < starts.Length; entry++)
        {
            laplacian.Values[starts[entry]] = laplacian.Values[starts[entry] + rows * rows - 1] = BlockOf(entry)[0][0];
        }
        double[] diagonal = new double[laplacian.Layout.Size];
        laplacian.CopyDiagonalTo(diagonal);
        IsFinite = positions.Factorize(laplacian, Array.ConvertAll(diagonal, entry => entry > 0 ? 1e-13 * entry : 1));
    }

    public LiftedForm Form { get; }

    /// <summary>It is false if the numbers overflowed, and the cost cannot be evaluated.</summary>
    public bool IsFinite { get; }

    /// <summary>There is one for each block column; see <see cref="LiftedForm.Assemble"/>.</summary>
    public double[] Stiffness { get; }

    /// <summary>Gives the columns of one block of M.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Vector256<double>> BlockOf(int entry) =>
        MemoryMarshal.Cast<double, Vector256<double>>(matrix.Values.Slice(matrix.Layout.ValueStarts[entry], 16));

    /// <summary>Moves a point's positions to their optimum, sets its slopes, and returns its cost.</summary>
    public double Evaluate(LiftedPoint point)
    {
        double[] costs = new double[point.Departures.Length];
        while (solvers.Count < costs.Length)
        {
            solvers.Add((new(positions.Layout, positions.Storage, threads: 1), new double[positions.Layout.Size]));
        }
        Team.Run(
            costs.Length,
            Form.IsPose.Length < LeastParallelVertices ? 1 : threads,
            side => costs[side] = Evaluate(side, point.Departures[side], point.Slopes[side]));
        return value + costs.Sum();
    }

    private double Evaluate(int side, double[] departure, double[] slopes)
    {
        (TriangularSolver solver, double[] moves) = solvers[side];
        int rowBits = Form.PositionRows - 1;
        SetSlopes(side, departure, slopes);
        for (int row = 0; row < moves.Length; row++)
        {
            moves[row] = slopes[4 * (row >> rowBits) + (row & rowBits)];
        }
        solver.Forward(moves);
        solver.Backward(moves);
        for (int row = 0; row < moves.Length; row++)
        {
            departure[4 * (row >> rowBits) + (row & rowBits)] -= moves[row];
        }
        SetSlopes(side, departure, slopes);
        return Vectors.Dot(departure, slopes) + (side < gradients.Length ? Vectors.Dot(departure, gradients[side]) : 0);
    }

    /// <summary>Gives a block, by its columns, times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Multiply(ReadOnlySpan<Vector256<double>> block, Vector256<double> vector) =>
        vector[3] * block[3] + vector[2] * block[2] + (vector[1] * block[1] + vector[0] * block[0]);

    /// <summary>
    /// Sets h + Mδ. The sides beyond those of the form have no h, as held poses do not reach into them.
    /// </summary>
    private void SetSlopes(int side, double[] departure, double[] slopes)
    {
        Array.Clear(slopes);
        (side < gradients.Length ? gradients[side] : []).CopyTo(slopes, 0);
        ReadOnlySpan<Vector256<double>> given = MemoryMarshal.Cast<double, Vector256<double>>(departure);
        Span<Vector256<double>> sums = MemoryMarshal.Cast<double, Vector256<double>>(slopes.AsSpan());
        int[] starts = Form.Layout.Symbolic.EntryStarts, rows = Form.Layout.Symbolic.EntryRows;
        for (int column = 0; column < given.Length; column++)
        {
            Vector256<double> own = given[column];
            Vector256<double> first = default, second = default, third = default, fourth = default;
            for (int entry = starts[column] + 1; entry < starts[column + 1]; entry++)
            {
                ReadOnlySpan<Vector256<double>> block = BlockOf(entry);
                Vector256<double> other = given[rows[entry]];
                sums[rows[entry]] += Multiply(block, own);
                fourth += block[3] * other;
                third += block[2] * other;
                second += block[1] * other;
                first += block[0] * other;
            }
            sums[column] += Multiply(BlockOf(starts[column]), own)
                + Vector256.Create(
                    Vector256.Sum(first), Vector256.Sum(second), Vector256.Sum(third), Vector256.Sum(fourth));
        }
    }
}
