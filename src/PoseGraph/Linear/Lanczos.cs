using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace PoseGraph.Linear;

/// <summary>An eigenvalue and its unit vector.</summary>
internal sealed record Mode(double Value, double[] Vector);

/// <summary>
/// Lanczos's iteration (1950), with full reorthogonalization and restarts from the best vector so far.
/// </summary>
internal static class Lanczos
{
    private const int StepsPerRestart = 30;
    private const int MostRestarts = 12;

    /// <summary>The error of the value is at most this share of it, and usually near its square.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>The largest eigenvalue of a symmetric operator, from below.</summary>
    /// <param name="size">At least 1.</param>
    /// <param name="apply">Sets its second argument to the operator times its first.</param>
    public static Mode Largest(int size, Action<double[], double[]> apply)
    {
        var random = new Random(1);
        var mode =
            new Mode(double.NegativeInfinity, [.. Enumerable.Range(0, size).Select(_ => random.NextDouble() - 0.5)]);
        for (int restart = 0; restart < MostRestarts; restart++)
        {
            double last = mode.Value;
            (mode, bool isConverged) = Run(mode.Vector, apply);
            if (isConverged || mode.Value - last <= Tolerance * Math.Abs(mode.Value))
            {
                break;
            }
        }

        return mode;
    }

    private static (Mode Mode, bool IsConverged) Run(double[] start, Action<double[], double[]> apply)
    {
        Vectors.Scale(start, 1 / Math.Sqrt(Vectors.Dot(start, start)), start);
        List<double[]> basis = [start];
        Matrix<double> projected = Matrix<double>.Build.Dense(StepsPerRestart, StepsPerRestart);
        for (int step = 0; ; step++)
        {
            var next = new double[start.Length];
            apply(basis[step], next);
            projected[step, step] = Vectors.Dot(basis[step], next);
            double length = Orthogonalize(next, basis);
            if (!double.IsFinite(length))
            {
                return (new Mode(double.NaN, start), true);
            }

            // Eigenvalues come in rising order.
            Evd<double> ritz = projected.SubMatrix(0, step + 1, 0, step + 1).Evd(Symmetricity.Symmetric);
            double value = ritz.EigenValues[step].Real;
            bool isConverged = length * Math.Abs(ritz.EigenVectors[step, step]) <= Tolerance * Math.Abs(value)
                || step + 1 == start.Length;
            if (isConverged || step + 1 == StepsPerRestart)
            {
                Array.Clear(next);
                for (int index = 0; index <= step; index++)
                {
                    Vectors.AddScaled(next, ritz.EigenVectors[index, step], basis[index], next);
                }

                return (new Mode(value, next), isConverged);
            }

            projected[step, step + 1] = projected[step + 1, step] = length;
            Vectors.Scale(next, 1 / length, next);
            basis.Add(next);
        }
    }

    /// <summary>
    /// Returns the length that is left. The newest vectors go first, as they hold nearly all there is to remove.
    /// </summary>
    private static double Orthogonalize(double[] vector, List<double[]> basis)
    {
        foreach (double[] other in basis.TakeLast(2).Concat(basis))
        {
            Vectors.AddScaled(vector, -Vectors.Dot(vector, other), other, vector);
        }

        return Math.Sqrt(Vectors.Dot(vector, vector));
    }
}
