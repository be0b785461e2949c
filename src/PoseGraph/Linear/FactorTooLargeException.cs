using PoseGraph.Input;

namespace PoseGraph.Linear;

/// <summary>A factor that would not fit, found before any of it is allocated.</summary>
internal sealed class FactorTooLargeException(double bytes, double limit) : Exception(
    FormattableString.Invariant(
        $"its Cholesky factor needs {bytes / 1e9:G3} GB, and the limit here is {limit / 1e9:G3} GB"))
{
    /// <summary>Below the largest array of doubles.</summary>
    private const double MostBytes = 16e9;

    /// <summary>Anything smaller is not worth asking the system about.</summary>
    private const double TrivialBytes = 64e6;

    /// <summary>
    /// Refuses more numbers than fit in 16 GB, or in three quarters of the memory that the process may use.
    /// </summary>
    public static void ThrowIfOver(double numbers)
    {
        double bytes = numbers * sizeof(double);
        if (bytes > TrivialBytes)
        {
            double limit = Math.Min(MostBytes, 0.75 * InputLimits.AvailableMemory);
            if (bytes > limit)
            {
                throw new FactorTooLargeException(bytes, limit);
            }
        }
    }

    /// <summary>The refusal of the file that needs such a factor.</summary>
    public InputException For(string file) =>
        new(file, 0, Message, "remove false loop closures, which ruin sparsity, or use a machine with more memory");
}
