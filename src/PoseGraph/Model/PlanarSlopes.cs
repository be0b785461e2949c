using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PoseGraph.Geometry;
using PoseGraph.Linear;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Model;

/// <summary>The residual of an edge between two planar poses, and all that its Jacobians hold.</summary>
/// <param name="Residual">It has x, y and the angle.</param>
/// <param name="From">A shift of the first pose takes this rotation of itself from the residual's position.</param>
/// <param name="To">A shift of the second adds this rotation of itself.</param>
/// <param name="Arm">A turn of the first pose swings this vector, which is in the residual's frame.</param>
[SkipLocalsInit]
internal readonly record struct PlanarSlopes(Point3 Residual, Point2 From, Point2 To, Point2 Arm)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(ref Linearization result)
    {
        result.Residual.Set(Residual.X, Residual.Y, Residual.Z);
        result.From[0].Set(-From.X, From.Y, Arm.Y);
        result.From[1].Set(-From.Y, -From.X, -Arm.X);
        result.From[2].Set(0, 0, -1);
        result.To[0].Set(To.X, -To.Y);
        result.To[1].Set(To.Y, To.X);
        result.To[2].Set(0, 0, 1);
    }

    /// <summary>Takes Ωr, adds JᵀΩr to each end's part of a gradient, and returns rᵀΩr.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AddGradient(Point3 weighted, Span<double> atFrom, Span<double> atTo)
    {
        (double x, double y, double angle) = (weighted.X, weighted.Y, weighted.Z);
        atFrom[0] -= From.X * x + From.Y * y;
        atFrom[1] -= From.X * y - From.Y * x;
        atFrom[2] -= Arm.X * y - Arm.Y * x + angle;
        atTo[0] += To.X * x + To.Y * y;
        atTo[1] += To.X * y - To.Y * x;
        atTo[2] += angle;
        return weighted.Dot(Residual);
    }

    /// <summary>Adds JᵀΩJ to the values of a <see cref="BlockMatrix"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AddProducts(in Symmetric3 omega, Span<double> values, in EdgeSlots slots)
    {
        // These are the rows of the two Jacobians. The first is negated, which makes their last rows alike.
        Vector256<double> from0 = Vector256.Create(From.X, -From.Y, -Arm.Y, 0);
        Vector256<double> from1 = Vector256.Create(From.Y, From.X, Arm.X, 0);
        Vector256<double> to0 = Vector256.Create(To.X, -To.Y, 0, 0), to1 = Vector256.Create(To.Y, To.X, 0, 0);
        if (slots.From >= 0 || (slots.Coupling >= 0 && slots.FromIsBelow))
        {
            Weigh(omega, from0, from1, out Vector256<double> x, out Vector256<double> y, out Vector256<double> angle);
            if (slots.From >= 0)
            {
                AddColumns(values, slots.From, x, y, angle, From, Arm);
            }
            if (slots.Coupling >= 0 && slots.FromIsBelow)
            {
                AddColumns(values, slots.Coupling, -x, -y, -angle, To, default);
            }
        }
        if (slots.To >= 0 || (slots.Coupling >= 0 && !slots.FromIsBelow))
        {
            Weigh(omega, to0, to1, out Vector256<double> x, out Vector256<double> y, out Vector256<double> angle);
            if (slots.To >= 0)
            {
                AddColumns(values, slots.To, x, y, angle, To, default);
            }
            if (slots.Coupling >= 0 && !slots.FromIsBelow)
            {
                AddColumns(values, slots.Coupling, -x, -y, -angle, From, Arm);
            }
        }
    }

    /// <summary>Gives the rows of ΩJ, from the first two of J.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Weigh(
        in Symmetric3 omega, Vector256<double> first, Vector256<double> second,
        out Vector256<double> x, out Vector256<double> y, out Vector256<double> angle)
    {
        Vector256<double> last = Vector256.Create(0, 0, 1.0, 0);
        x = AddMultiples(last * omega.XZ, first, omega.XX, second, omega.XY);
        y = AddMultiples(last * omega.YZ, first, omega.XY, second, omega.YY);
        angle = AddMultiples(last * omega.ZZ, first, omega.XZ, second, omega.YZ);
    }

    /// <summary>Adds (ΩJ)ᵀK to a block, given the rows of ΩJ and the rotation and the arm of K.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddColumns(
        Span<double> values, int start, Vector256<double> x, Vector256<double> y, Vector256<double> angle,
        Point2 rotation, Point2 arm)
    {
        Span<Vector256<double>> block = MemoryMarshal.Cast<double, Vector256<double>>(values.Slice(start, 12));
        block[0] = AddMultiples(block[0], x, rotation.X, y, rotation.Y);
        block[1] = AddMultiples(block[1], x, -rotation.Y, y, rotation.X);
        block[2] = AddMultiples(block[2] + angle, x, -arm.Y, y, arm.X);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> AddMultiples(
        Vector256<double> sum, Vector256<double> first, double firstShare, Vector256<double> second, double secondShare)
    {
        sum = Vector256.MultiplyAddEstimate(first, Vector256.Create(firstShare), sum);
        return Vector256.MultiplyAddEstimate(second, Vector256.Create(secondShare), sum);
    }
}
