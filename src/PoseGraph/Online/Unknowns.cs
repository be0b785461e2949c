namespace PoseGraph.Online;

/// <summary>What the tree knows of one variable's step.</summary>
internal struct Unknown
{
    /// <summary>Its scalars begin here in the arrays of <see cref="Unknowns"/>.</summary>
    public int Offset;
    public int Size;

    /// <summary>
    /// This is its number within the top that is being ordered, and then its row in the current front.
    /// </summary>
    public int Place;

    /// <summary>Whether it waits for a clique.</summary>
    public bool IsLoose;

    /// <summary>Whether it is in the <see cref="WorkingSet"/>.</summary>
    public bool IsAtHand;

    /// <summary>Whether a weak spring holds it, since the terms may leave its whole part free to move.</summary>
    public bool IsTethered;

    /// <summary>It is eliminated here. It is null before its first update.</summary>
    public Clique? Clique;
}

/// <summary>The unknowns of a tree, and the numbers that it keeps for each of their scalars.</summary>
internal sealed class Unknowns
{
    private Unknown[] items = [];
    private double[] steps = [];
    private double[] stiffness = [];

    public int Count { get; private set; }

    public int ScalarCount { get; private set; }

    public double[] Steps => steps;

    /// <summary>The most weight that one term has put on each scalar. It tells the size of rounding errors.</summary>
    public double[] Stiffness => stiffness;

    public ref Unknown this[int index] => ref items[index];

    public int Add(int size)
    {
        Scratch.Reserve(ref items, Count + 1);
        Scratch.Reserve(ref steps, ScalarCount + size);
        Scratch.Reserve(ref stiffness, ScalarCount + size);
        items[Count] = new Unknown { Offset = ScalarCount, Size = size };
        ScalarCount += size;
        return Count++;
    }

    /// <summary>Copies the scalars of some unknowns side by side.</summary>
    public void Gather(ReadOnlySpan<int> chosen, double[] scalars, Span<double> packed)
    {
        int place = 0;
        foreach (int index in chosen)
        {
            foreach (double scalar in scalars.AsSpan(items[index].Offset, items[index].Size))
            {
                packed[place++] = scalar;
            }
        }
    }

    /// <summary>Does the reverse of <see cref="Gather"/>.</summary>
    public void Scatter(ReadOnlySpan<int> chosen, ReadOnlySpan<double> packed, double[] scalars)
    {
        int place = 0;
        foreach (int index in chosen)
        {
            foreach (ref double scalar in scalars.AsSpan(items[index].Offset, items[index].Size))
            {
                scalar = packed[place++];
            }
        }
    }
}
