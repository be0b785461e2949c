using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PoseGraph.Linear;

/// <summary>Dense vector arithmetic on spans of equal length. Sums are always taken in the same order.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector256<double>> lefts = Whole(left), rights = Whole(right)[..lefts.Length];
        Vector256<double> even = default, odd = default;
        for (int index = 0; index < lefts.Length; index++)
        {
            (even, odd) = (odd, even + lefts[index] * rights[index]);
        }

        double sum = Vector256.Sum(even + odd);
        for (int index = 4 * lefts.Length; index < left.Length; index++)
        {
            sum += left[index] * right[index];
        }

        return sum;
    }

    /// <summary>Sets <paramref name="result"/>, which may be either input, to left + scale · right.</summary>
    public static void AddScaled(
        ReadOnlySpan<double> left, double scale, ReadOnlySpan<double> right, Span<double> result)
    {
        Span<Vector256<double>> results = MemoryMarshal.Cast<double, Vector256<double>>(result);
        ReadOnlySpan<Vector256<double>> lefts = Whole(left)[..results.Length], rights = Whole(right)[..results.Length];
        for (int index = 0; index < results.Length; index++)
        {
            results[index] = lefts[index] + scale * rights[index];
        }

        for (int index = 4 * results.Length; index < result.Length; index++)
        {
            result[index] = left[index] + scale * right[index];
        }
    }

    /// <summary>Sets <paramref name="result"/>, which may be the input, to a multiple of it.</summary>
    public static void Scale(ReadOnlySpan<double> vector, double scale, Span<double> result)
    {
        Span<Vector256<double>> results = MemoryMarshal.Cast<double, Vector256<double>>(result);
        ReadOnlySpan<Vector256<double>> vectors = Whole(vector)[..results.Length];
        for (int index = 0; index < results.Length; index++)
        {
            results[index] = scale * vectors[index];
        }

        for (int index = 4 * results.Length; index < result.Length; index++)
        {
            result[index] = scale * vector[index];
        }
    }

    /// <summary>The numbers must be finite.</summary>
    public static double LargestMagnitude(ReadOnlySpan<double> vector)
    {
        Vector256<double> lanes = default;
        foreach (Vector256<double> four in Whole(vector))
        {
            lanes = Vector256.MaxNative(lanes, Vector256.Abs(four));
        }

        double largest = Math.Max(Math.Max(lanes[0], lanes[1]), Math.Max(lanes[2], lanes[3]));
        foreach (double number in vector[(vector.Length & -4)..])
        {
            largest = Math.Max(largest, Math.Abs(number));
        }

        return largest;
    }

    private static ReadOnlySpan<Vector256<double>> Whole(ReadOnlySpan<double> vector) =>
        MemoryMarshal.Cast<double, Vector256<double>>(vector);
}
