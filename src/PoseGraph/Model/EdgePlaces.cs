using PoseGraph.Linear;

namespace PoseGraph.Model;

/// <summary>
/// Where the edges of a set belong in a linear system. The block columns are cut into slices that threads can fill
/// side by side: each slice visits the edges that touch it, in their own order, and adds to its own columns only.
/// </summary>
internal sealed class EdgePlaces
{
    /// <summary>The edges of each slice; null when there is only one.</summary>
    private readonly int[][]? edgesOfSlice;

    /// <param name="edges">The set.</param>
    /// <param name="columns">The block column of each pose and then each landmark; negative for a held one.</param>
    /// <param name="poseCount">Of the graph.</param>
    /// <param name="symbolic">The matrix.</param>
    /// <param name="sliceWidth">Block columns a slice.</param>
    public EdgePlaces(EdgeSet edges, int[] columns, int poseCount, SymbolicFactor symbolic, int sliceWidth)
    {
        (Columns, FirstTo, SliceWidth) = (columns, edges.FirstTo(poseCount), sliceWidth);
        Entries = new int[edges.IsPrior ? 0 : edges.Count];
        for (int edge = 0; edge < Entries.Length; edge++)
        {
            int from = columns[edges.From[edge]], to = columns[FirstTo + edges.To[edge]];
            Entries[edge] = (from | to) < 0 ? -1 : symbolic.EntryOf(from, to);
        }

        edgesOfSlice =
            sliceWidth < symbolic.Count ? Slice(edges, (symbolic.Count + sliceWidth - 1) / sliceWidth) : null;
    }

    /// <summary>For a set that is visited whole by every slice, which suits a few priors.</summary>
    public EdgePlaces(int[] columns, int sliceWidth) => (Columns, Entries, SliceWidth) = (columns, [], sliceWidth);

    public int[] Columns { get; }

    /// <summary>What to add to an edge's <c>To</c> to index <see cref="Columns"/>.</summary>
    public int FirstTo { get; }

    /// <summary>The matrix entry that couples each edge's ends; negative if one is held. Empty for priors.</summary>
    public int[] Entries { get; }

    public int SliceWidth { get; }

    /// <summary>
    /// The column whose slice counts an edge's cost and fills its coupling: the earlier free one, else 0.
    /// </summary>
    public static int Owner(int from, int to) => Math.Max(0, (int)Math.Min((uint)from, (uint)to));

    /// <summary>Null stands for every edge.</summary>
    public int[]? EdgesOf(int slice) => edgesOfSlice?[slice];

    private int[][] Slice(EdgeSet edges, int count)
    {
        (int[][] slices, int[] sizes) = (new int[count][], new int[count]);
        for (int pass = 0; pass < 2; pass++)
        {
            for (int edge = edges.Count - 1; edge >= 0; edge--)
            {
                int from = Columns[edges.From[edge]], to = Columns[FirstTo + edges.To[edge]];
                int first = Owner(from, to) / SliceWidth, second = Math.Max(0, Math.Max(from, to)) / SliceWidth;
                Place(first, edge, pass);
                if (second != first)
                {
                    Place(second, edge, pass);
                }
            }

            for (int slice = 0; pass == 0 && slice < count; slice++)
            {
                slices[slice] = new int[sizes[slice]];
            }
        }

        return slices;

        // The first pass counts, and the second fills from the end.
        void Place(int slice, int edge, int pass)
        {
            if (pass == 0)
            {
                sizes[slice]++;
            }
            else
            {
                slices[slice][--sizes[slice]] = edge;
            }
        }
    }
}
