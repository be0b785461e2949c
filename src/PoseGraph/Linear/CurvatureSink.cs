using System.Runtime.CompilerServices;
using PoseGraph.Geometry;

namespace PoseGraph.Linear;

/// <summary>Takes an edge's second derivatives to its blocks of a matrix. Those of a held end are dropped.</summary>
internal readonly ref struct CurvatureSink(Span<double> values, EdgeSlots slots, int fromSize, int toSize, double scale)
{
    private readonly Span<double> values = values;

    /// <summary>Adds to an entry of the first end's block, and to its mirror image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddFrom(int row, int column, double value) => AddSymmetric(slots.From, fromSize, row, column, value);

    /// <summary>Adds to an entry of the second end's block, and to its mirror image.</summary>
    public void AddTo(int row, int column, double value) => AddSymmetric(slots.To, toSize, row, column, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCoupling(int fromIndex, int toIndex, double value)
    {
        if (slots.Coupling >= 0)
        {
            int place = slots.FromIsBelow
                ? fromIndex + toIndex * BlockLayout.ColumnStride(fromSize)
                : toIndex + fromIndex * BlockLayout.ColumnStride(toSize);
            values[slots.Coupling + place] += scale * value;
        }
    }

    public void AddCoupling(int fromIndex, int toIndex, in Matrix3 block)
    {
        for (int row = 0; row < 3; row++)
        {
            (double x, double y, double z) = block[row];
            AddCoupling(fromIndex + row, toIndex, x);
            AddCoupling(fromIndex + row, toIndex + 1, y);
            AddCoupling(fromIndex + row, toIndex + 2, z);
        }
    }

    /// <summary>Adds the Hessian of weighted · Exp(ω) arm, for the first end's rotation ω in 3D.</summary>
    public void AddSwing(Point3 weighted, Point3 arm)
    {
        for (int row = 0; row < 3; row++)
        {
            AddFrom(3 + row, 3 + row, weighted[row] * arm[row] - weighted.Dot(arm));
            int next = (row + 1) % 3;
            AddFrom(3 + row, 3 + next, (weighted[row] * arm[next] + weighted[next] * arm[row]) / 2);
        }
    }

    /// <summary>
    /// Adds the Hessian of weighted · (ω × u), for the first end's rotation ω and translation u in 3D.
    /// </summary>
    public void AddScrew(Point3 weighted)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            int next = (axis + 1) % 3, last = (axis + 2) % 3;
            AddFrom(3 + next, last, weighted[axis]);
            AddFrom(3 + last, next, -weighted[axis]);
        }
    }

    /// <summary>The same in the plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScrew(Point2 weighted)
    {
        AddFrom(2, 0, weighted.Y);
        AddFrom(2, 1, -weighted.X);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddSymmetric(int start, int size, int row, int column, double value)
    {
        if (start >= 0)
        {
            int stride = BlockLayout.ColumnStride(size);
            values[start + row + column * stride] += scale * value;
            values[start + column + row * stride] += row == column ? 0 : scale * value;
        }
    }
}

/// <summary>Where an edge's blocks begin among a matrix's values; negative for one to leave alone.</summary>
/// <param name="From">The first end's diagonal block.</param>
/// <param name="To">The second end's.</param>
/// <param name="Coupling">The block that joins them.</param>
/// <param name="FromIsBelow">Whether that block's rows belong to the first end, as they do if it comes later.</param>
internal readonly record struct EdgeSlots(int From, int To, int Coupling, bool FromIsBelow = false);
