namespace PoseGraph.Graphs;

/// <summary>A growing array that is handed over without a copy when its length was foreseen.</summary>
internal sealed class Column<TValue>
    where TValue : unmanaged
{
    private TValue[] values = [];

    public int Count { get; private set; }

    public void Reserve(int capacity)
    {
        if (capacity > values.Length)
        {
            TValue[] larger = GC.AllocateUninitializedArray<TValue>(capacity);
            values.AsSpan(0, Count).CopyTo(larger);
            values = larger;
        }
    }

    public void Add(TValue value) => Extend(1)[0] = value;

    /// <summary>Room for more values, which the caller fills.</summary>
    public Span<TValue> Extend(int count)
    {
        if (Count + count > values.Length)
        {
            Reserve((int)Math.Min(2L * Count + count, Array.MaxLength));
        }

        Count += count;
        return values.AsSpan(Count - count, count);
    }

    /// <summary>The values. Add no more after this.</summary>
    public TValue[] Finish() => values = Count == values.Length ? values : values[..Count];
}
