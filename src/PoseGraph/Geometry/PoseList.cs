using System.Runtime.InteropServices;

namespace PoseGraph.Geometry;

/// <summary>Poses of one dimension, packed in file order: x y θ, or x y z qx qy qz qw.</summary>
internal sealed class PoseList(int dimension, double[] values)
{
    /// <summary>2 or 3.</summary>
    public int Dimension { get; } = dimension;

    public double[] Values { get; } = values;

    /// <summary>Numbers a pose.</summary>
    public int Stride => StrideOf(Dimension);

    public int Count => Values.Length / Stride;

    /// <summary>The poses of a 2D list.</summary>
    public Span<Pose2> Planar => As<Pose2>();

    /// <summary>The poses of a 3D list.</summary>
    public Span<Pose3> Spatial => As<Pose3>();

    /// <summary>A pose of either dimension, in space. A 2D list keeps x, y and the yaw of what it is given.</summary>
    public Pose3 this[int index]
    {
        get => Dimension == 2 ? Planar[index].Lift() : Spatial[index];
        set
        {
            if (Dimension == 2)
            {
                Planar[index] = value.Flatten();
            }
            else
            {
                Spatial[index] = value;
            }
        }
    }

    public static int StrideOf(int dimension) => dimension == 2 ? 3 : 7;

    public static PoseList Identities(int dimension, int count)
    {
        var poses = new PoseList(dimension, new double[count * StrideOf(dimension)]);
        if (dimension == 3)
        {
            poses.Spatial.Fill(Pose3.Identity);
        }

        return poses;
    }

    public static PoseList Of(ReadOnlySpan<Pose2> poses) => new(2, MemoryMarshal.Cast<Pose2, double>(poses).ToArray());

    public static PoseList Of(ReadOnlySpan<Pose3> poses) => new(3, MemoryMarshal.Cast<Pose3, double>(poses).ToArray());

    /// <summary>The poses as the type that matches <see cref="Dimension"/>.</summary>
    public Span<TPose> As<TPose>()
        where TPose : unmanaged, IPose<TPose> => MemoryMarshal.Cast<double, TPose>(Values.AsSpan());

    /// <summary>The numbers of one pose.</summary>
    public Span<double> Numbers(int index) => Values.AsSpan(index * Stride, Stride);

    public Point3 Position(int index) => Point3.Of(Values.AsSpan(index * Stride, Dimension));

    /// <summary>The given poses, in the given order.</summary>
    public PoseList Subset(ReadOnlySpan<int> indices)
    {
        var picked = new PoseList(Dimension, new double[indices.Length * Stride]);
        for (int index = 0; index < indices.Length; index++)
        {
            Numbers(indices[index]).CopyTo(picked.Numbers(index));
        }

        return picked;
    }

    public PoseList Clone() => new(Dimension, [.. Values]);

    /// <summary>Gives the longest side of the box round the positions, or 1 if they coincide.</summary>
    public double Extent()
    {
        IEnumerable<Point3> positions = Enumerable.Range(0, Count).Select(Position);
        double extent = Enumerable.Range(0, 3).Max(
            axis => positions.Max(point => point[axis]) - positions.Min(point => point[axis]));
        return extent > 0 ? extent : 1;
    }
}
