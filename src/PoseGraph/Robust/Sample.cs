namespace PoseGraph.Robust;

/// <summary>Order statistics, and thinning that needs no random numbers.</summary>
internal static class Sample
{
    /// <summary>So many values give a median to a few per cent.</summary>
    public const int Size = 400;

    /// <summary>Gives at most <paramref name="most"/> indices below <paramref name="count"/>, evenly spaced.</summary>
    public static IEnumerable<int> Evenly(int count, int most = Size) =>
        Enumerable.Range(0, Math.Min(count, most))
            .Select(index => count <= most ? index : (int)((long)index * count / most));

    /// <summary>Gives the value with this share of the others below it, rounding down. It sorts the array.</summary>
    public static double Quantile(double[] values, double share)
    {
        Array.Sort(values);
        return values[(int)(share * (values.Length - 1))];
    }
}
