namespace PoseGraph.Online;

/// <summary>Grows arrays that are used again at every step.</summary>
internal static class Scratch
{
    /// <summary>Makes the array at least this long, and keeps what it holds.</summary>
    public static void Reserve<TValue>(ref TValue[] array, int length)
    {
        if (array.Length < length)
        {
            Array.Resize(ref array, Math.Max(length, 2 * array.Length));
        }
    }
}
