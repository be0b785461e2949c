using PoseGraph.Linear;

namespace PoseGraph.Model;

/// <summary>
/// Where the edges of a set belong in a linear system. The block columns are cut into slices that threads can fill
/// side by side: each slice visits the edges that touch it, in their own order, and adds to its own columns only.
/// </summary>
internal sealed class EdgePlaces
{
    /// <summary>The edges of each slice. It is null when there is only one slice.</summary>
    private readonly int[][]? edgesOfSlice;

    /// <param name="edges">These are the edges to place.</param>
    /// <param name="columns">Each vertex has a block column, which is negative if it is held.</param>
    /// <param name="symbolic">This is the shape of the matrix.</param>
    /// <param name="sliceWidth">A slice has this many block columns.</param>
    public EdgePlaces(EdgeSet edges, int[] columns, SymbolicFactor symbolic, int sliceWidth)
        : this(columns, sliceWidth)
    {
        int[] froms = edges.From, tos = edges.To;
        Entries = new int[edges.Ends.Length == 2 ? edges.Count : 0];
        for (int edge = 0; edge < Entries.Length; edge++)
        {
            int from = columns[froms[edge]], to = columns[tos[edge]];
            Entries[edge] = (from | to) < 0 ? -1 : symbolic.EntryOf(from, to);
        }
        if (sliceWidth < symbolic.Count)
        {
            edgesOfSlice = Slice(edges, (symbolic.Count + sliceWidth - 1) / sliceWidth);
        }
    }

    /// <summary>Places a set that every slice visits whole, which suits a few priors.</summary>
    public EdgePlaces(int[] columns, int sliceWidth)
    {
        Columns = columns;
        SliceWidth = sliceWidth;
    }

    public int[] Columns { get; }

    /// <summary>For edges with two ends, the matrix entry that couples them. It is negative if one is held.</summary>
    public int[] Entries { get; } = [];

    public int SliceWidth { get; }

    /// <summary>Gives the column whose slice counts an edge's cost: the earliest free one, or else 0.</summary>
    public static int Owner(int from, int to) => Math.Max(0, (int)Math.Min((uint)from, (uint)to));

    /// <inheritdoc cref="Owner"/>
    public int OwnerOf(EdgeSet edges, int edge)
    {
        uint earliest = uint.MaxValue;
        foreach (int[] end in edges.Ends)
        {
            earliest = Math.Min(earliest, (uint)Columns[end[edge]]);
        }
        return Math.Max(0, (int)earliest);
    }

    /// <summary>Null stands for every edge.</summary>
    public int[]? EdgesOf(int slice) => edgesOfSlice?[slice];

    private int[][] Slice(EdgeSet edges, int count)
    {
        // Each edge gets a bit for every slice that it touches. One whose ends are all held goes to the first.
        var masks = new ushort[edges.Count];
        foreach (int[] end in edges.Ends)
        {
            for (int edge = 0; edge < masks.Length; edge++)
            {
                int column = Columns[end[edge]];
                masks[edge] |= (ushort)(column < 0 ? 0 : 1 << (column / SliceWidth));
            }
        }
        var sizes = new int[count];
        foreach (ushort mask in masks)
        {
            for (int rest = Math.Max(1, (int)mask); rest != 0; rest &= rest - 1)
            {
                sizes[int.TrailingZeroCount(rest)]++;
            }
        }
        int[][] slices = Array.ConvertAll(sizes, size => new int[size]);
        for (int edge = masks.Length - 1; edge >= 0; edge--)
        {
            for (int rest = Math.Max(1, (int)masks[edge]); rest != 0; rest &= rest - 1)
            {
                int slice = int.TrailingZeroCount(rest);
                slices[slice][--sizes[slice]] = edge;
            }
        }
        return slices;
    }
}
