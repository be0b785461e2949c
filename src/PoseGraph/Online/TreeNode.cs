using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Online;

/// <summary>A quadratic cost on some unknowns, which a clique of the <see cref="BayesTree"/> takes in.</summary>
internal abstract class TreeNode
{
    /// <summary>It is null for a root, and for a term that waits for the next update.</summary>
    public Clique? Parent { get; set; }

    public TreeNode? NextSibling { get; set; }

    /// <summary>Whether the next update takes it out of the tree.</summary>
    public bool IsDoomed { get; set; }

    public ArraySegment<double> Numbers { get; set; }

    /// <summary>A clique lists its frontal unknowns before its separator. The array may be longer than that.</summary>
    public int[] Unknowns { get; set; } = [];

    public int FrontalCount { get; set; }

    public int UnknownCount { get; set; }

    /// <summary>The unknowns of the cost that goes to the parent.</summary>
    public ReadOnlySpan<int> Separator => Unknowns.AsSpan(FrontalCount, UnknownCount - FrontalCount);
}

/// <summary>A linearized edge, which costs ‖Aδ + b‖². Its numbers are the rows of [A b].</summary>
/// <param name="rows">This is the length of the residual.</param>
/// <param name="width">This many columns belong to A.</param>
internal sealed class Term(int rows, int width) : TreeNode
{
    public int Rows => rows;

    public int Width => width;

    public int Stride => BlockLayout.Padded(width + 1);

    public Span<double> Row(int row) => Numbers.AsSpan(row * Stride, width + 1);

    /// <summary>Gives ‖b‖².</summary>
    public double CostAtBase()
    {
        double cost = 0;
        for (int row = 0; row < rows; row++)
        {
            cost += Row(row)[width] * Row(row)[width];
        }
        return cost;
    }
}

/// <summary>
/// Unknowns that were eliminated together. It keeps their solution as a function of its separator, and the cost that
/// its whole subtree puts on that separator.
/// </summary>
internal sealed class Clique : TreeNode
{
    public TreeNode? FirstChild { get; set; }

    public FrontShape Shape { get; set; }

    /// <summary>A parent's is always greater than its child's.</summary>
    public long Serial { get; set; }

    /// <summary>Its steps are those of this version of the tree.</summary>
    public long SolvedAt { get; set; }

    public ReadOnlySpan<int> Frontals => Unknowns.AsSpan(0, FrontalCount);

    public ReadOnlySpan<int> Members => Unknowns.AsSpan(0, UnknownCount);

    public void Adopt(TreeNode child)
    {
        child.Parent = this;
        child.NextSibling = FirstChild;
        FirstChild = child;
    }
}
