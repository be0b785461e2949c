using System.Runtime.CompilerServices;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model;

/// <summary>One slice's share of an edge with one or two ends. What lies outside the slice is negative.</summary>
internal struct EdgeVisit
{
    public int Edge;

    /// <summary>The first end begins here in a vector.</summary>
    public int FromOffset;
    public int ToOffset;

    /// <summary>They are set only if there is a matrix.</summary>
    public EdgeSlots Slots;

    /// <summary>Whether this slice counts the edge's cost.</summary>
    public bool IsOwned;
}

/// <summary>Hands out the edges that touch a slice in small groups, and has their blocks fetched from memory.</summary>
/// <param name="edges">The only end of a prior counts as its first.</param>
/// <param name="places">They are those of the edges.</param>
/// <param name="slice">This is its index.</param>
/// <param name="layout">It is that of the vectors.</param>
/// <param name="matrix">It is null if only vectors are filled.</param>
internal struct SliceWalk(EdgeSet edges, EdgePlaces places, int slice, BlockLayout layout, BlockMatrix? matrix)
{
    public const int GroupSize = 8;

    private readonly int[]? listed = places.EdgesOf(slice);
    private int next;

    /// <summary>Fills the room, and returns the part that it filled. That is empty at the end.</summary>
    public Span<EdgeVisit> Next(Span<EdgeVisit> room)
    {
        int[] froms = edges.From, columns = places.Columns, offsets = layout.Offsets;
        int[]? tos = edges.IsPrior ? null : edges.To;
        int[] starts = layout.ValueStarts, diagonals = layout.Symbolic.EntryStarts;
        Span<double> values = matrix is null ? default : matrix.Values;
        int first = slice * places.SliceWidth;
        uint width = (uint)places.SliceWidth;
        Span<EdgeVisit> group = room[..Math.Min(room.Length, (listed ?? froms).Length - next)];
        foreach (ref EdgeVisit visit in group)
        {
            int edge = visit.Edge = listed is null ? next : listed[next];
            next++;
            int from = columns[froms[edge]], to = tos is null ? -1 : columns[tos[edge]];
            bool hasFrom = (uint)(from - first) < width, hasTo = (uint)(to - first) < width;
            visit.IsOwned = (uint)(EdgePlaces.Owner(from, to) - first) < width;
            visit.FromOffset = hasFrom ? offsets[from] : -1;
            visit.ToOffset = hasTo ? offsets[to] : -1;
            if (matrix is not null)
            {
                visit.Slots = new EdgeSlots(
                    hasFrom ? Fetched(values, starts[diagonals[from]]) : -1,
                    hasTo ? Fetched(values, starts[diagonals[to]]) : -1,
                    visit.IsOwned && (from | to) >= 0 ? Fetched(values, starts[places.Entries[edge]]) : -1,
                    FromIsBelow: from > to);
            }
        }
        return group;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Fetched(Span<double> values, int start)
    {
        Prefetch.Block(ref values[start]);
        return start;
    }
}
