namespace PoseGraph.Model;

/// <summary>A growing array that is handed over without a copy when its length was foreseen.</summary>
internal sealed class Column<TValue>
    where TValue : unmanaged
{
    private TValue[] values = [];

    public int Count { get; private set; }

    /// <summary>A value, or a place in the reserved room.</summary>
    public ref TValue this[int index] => ref values[index];

    /// <summary>Values, or places in the reserved room.</summary>
    public Span<TValue> Room(int start, int count) => values.AsSpan(start, count);

    public void Reserve(int capacity)
    {
        if (capacity > values.Length)
        {
            TValue[] larger = GC.AllocateUninitializedArray<TValue>(
                Math.Max(capacity, (int)Math.Min(2L * values.Length, Array.MaxLength)));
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
            Reserve(Count + count);
        }

        Count += count;
        return values.AsSpan(Count - count, count);
    }

    /// <summary>The values. Add no more after this.</summary>
    public TValue[] Finish() => values = Count == values.Length ? values : values[..Count];
}
