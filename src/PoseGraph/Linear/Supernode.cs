namespace PoseGraph.Linear;

/// <summary>Consecutive block columns of the factor that are stored as one dense panel.</summary>
internal struct Supernode
{
    public const int None = -1;

    public int FirstColumn;
    public int EndColumn;

    /// <summary>The range of <see cref="SymbolicFactor.Rows"/> that lists the block rows below the columns.</summary>
    public int FirstRow;
    public int EndRow;

    public int Parent;

    /// <summary>The lowest supernode of the subtree, which runs from there to this one.</summary>
    public int FirstDescendant;
}
