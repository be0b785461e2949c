using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.IO.Graphs;

/// <summary>How a record spells a vertex's value or an edge's measurement.</summary>
/// <param name="Fields">There is one word for each number in the file.</param>
internal sealed record ValueFormat(string Fields)
{
    /// <summary>No format has more numbers than this, in the file or in the model.</summary>
    public const int MostNumbers = 7;

    /// <summary>A shorter vector or quaternion points nowhere.</summary>
    private const double LeastNorm = 1e-9;

    public static ValueFormat PlanarPose { get; } = new("x y theta") { Normalize = WrapLastAngle, EndsInAngle = true };

    public static ValueFormat SpatialPose { get; } = new("x y z qx qy qz qw")
    {
        Normalize = numbers => TryScaleQuaternion(numbers[3..]),
        Problem = "the quaternion is zero",
        Remedy = "write qx qy qz qw, with 0 0 0 1 for no rotation",
    };

    public static ValueFormat EulerPose { get; } = new("x y z roll pitch yaw")
    {
        StoredCount = 7,
        Normalize = FromEulerAngles,
    };

    public static ValueFormat ScalarFirstQuaternion { get; } = new("qw qx qy qz")
    {
        Normalize = FromScalarFirst,
        Spell = numbers => SmallMatrix.Set(numbers, numbers[3], numbers[0], numbers[1], numbers[2]),
        Problem = "the quaternion is zero",
        Remedy = "write qw qx qy qz, with 1 0 0 0 for no rotation",
    };

    public static ValueFormat Plane { get; } = new("a b c d")
    {
        Normalize = TryScaleByDirection,
        Problem = "the plane's normal is zero",
        Remedy = "write a b c d of the plane ax + by + cz + d = 0",
    };

    public static ValueFormat TwoDirections { get; } = new("dx dy dz mx my mz")
    {
        Normalize = numbers => TryScaleByDirection(numbers[..3]) && TryScaleByDirection(numbers[3..]),
        Problem = "a direction is zero",
        Remedy = "write the direction in the world, and then as it was measured",
    };

    /// <summary>The file has this many numbers.</summary>
    public int Count { get; } = RecordType.CountWords(Fields);

    /// <summary>The model stores this many numbers, which is never fewer.</summary>
    public int StoredCount { get; private init; } = RecordType.CountWords(Fields);

    /// <summary>
    /// Turns the file's numbers into the model's, in place, or returns false if they mean nothing. Numbers that are
    /// already as the model wants them are kept bit for bit.
    /// </summary>
    public Func<Span<double>, bool> Normalize { get; private init; } = _ => true;

    /// <summary>Turns the model's numbers back into the file's, in place. It is null if they are the same.</summary>
    public Action<Span<double>>? Spell { get; private init; }

    /// <summary>Says why <see cref="Normalize"/> failed.</summary>
    public string Problem { get; private init; } = "";

    public string Remedy { get; private init; } = "";

    /// <summary>Whether the last number is a heading, which a mistaken file may give in degrees.</summary>
    public bool EndsInAngle { get; private init; }

    /// <summary>Words alone stand for numbers that are stored as they are written.</summary>
    public static implicit operator ValueFormat(string fields) => new(fields);

    private static bool WrapLastAngle(Span<double> numbers)
    {
        numbers[^1] = Angle.Wrap(numbers[^1]);
        return true;
    }

    private static bool TryScaleQuaternion(Span<double> numbers)
    {
        ref Rotation3 rotation = ref MemoryMarshal.Cast<double, Rotation3>(numbers)[0];
        double norm = rotation.Norm;
        rotation = IsUnit(norm) ? rotation : rotation.Normalized();
        return norm >= LeastNorm;
    }

    /// <summary>Divides all the numbers by the length of the first three.</summary>
    private static bool TryScaleByDirection(Span<double> numbers)
    {
        double norm = Point3.Of(numbers).Length;
        foreach (ref double number in IsUnit(norm) ? [] : numbers)
        {
            number /= norm;
        }
        return norm >= LeastNorm;
    }

    /// <summary>The rotation is Rz(yaw) Ry(pitch) Rx(roll).</summary>
    private static bool FromEulerAngles(Span<double> numbers)
    {
        Rotation3 rotation = Rotation3.Exp(new Point3(0, 0, Angle.Wrap(numbers[5])))
            * Rotation3.Exp(new Point3(0, Angle.Wrap(numbers[4]), 0))
            * Rotation3.Exp(new Point3(Angle.Wrap(numbers[3]), 0, 0));
        SetCanonical(rotation, numbers[3..]);
        return TryScaleQuaternion(numbers[3..]);
    }

    private static bool FromScalarFirst(Span<double> numbers)
    {
        SetCanonical(new Rotation3(Point3.Of(numbers[1..]), numbers[0]), numbers);
        return TryScaleQuaternion(numbers);
    }

    private static void SetCanonical(Rotation3 rotation, Span<double> numbers) =>
        MemoryMarshal.Cast<double, Rotation3>(numbers)[0] = rotation.Canonical();

    private static bool IsUnit(double norm) => Math.Abs(norm - 1) < 1e-15;
}
