using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PoseGraph.Linear.BlockLayout;

namespace PoseGraph.Linear.Kernels;

/// <summary>Adds a child's update matrix into its parent's front, whose rows are a superset of its own.</summary>
internal static unsafe class ExtendAdd
{
    /// <summary>For i ≥ j and j in the range, target[map[i] − shift, map[j] − shift] += source[i, j].</summary>
    public static void Columns(
        in LowerTriangle source, int* map, int first, int end, in LowerTriangle target, int shift)
    {
        int order = source.ColumnCount, column = first;
        for (; column + 3 <= end; column += 3)
        {
            // Three columns, the width of a planar pose, share each look at the map.
            double* from0 = source.Column(column), to0 = target.Column(map[column] - shift) - shift;
            double* from1 = source.Column(column + 1), to1 = target.Column(map[column + 1] - shift) - shift;
            double* from2 = source.Column(column + 2), to2 = target.Column(map[column + 2] - shift) - shift;
            to0[map[column]] += from0[column];
            to0[map[column + 1]] += from0[column + 1];
            to1[map[column + 1]] += from1[column + 1];
            for (nint row = column + 2; row < order;)
            {
                nint place = map[row];
                if (row + Tile <= order && map[row + Tile - 1] == place + Tile - 1)
                {
                    AddFour(from0 + row, to0 + place);
                    AddFour(from1 + row, to1 + place);
                    AddFour(from2 + row, to2 + place);
                    row += Tile;
                }
                else
                {
                    to0[place] += from0[row];
                    to1[place] += from1[row];
                    to2[place] += from2[row];
                    row++;
                }
            }
        }

        for (; column < end; column++)
        {
            double* from = source.Column(column), to = target.Column(map[column] - shift) - shift;
            for (nint row = column; row < order; row++)
            {
                to[map[row]] += from[row];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFour(double* from, double* to) => (Vector256.Load(to) + Vector256.Load(from)).Store(to);
}
