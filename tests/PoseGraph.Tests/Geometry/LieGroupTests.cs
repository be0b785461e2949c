using System.Runtime.InteropServices;
using PoseGraph.Geometry;

namespace PoseGraph.Tests.Geometry;

/// <summary>The laws that tie Exp, Log, the adjoint and the retraction together, for every group.</summary>
public class LieGroupTests
{
    public static TheoryData<double> Sizes => [0, 1e-9, 0.004, 0.02, 0.8, 1.7];

    [Fact]
    public void TheSeriesOfAChordIsExactToRounding()
    {
        foreach (double turn in Enumerable.Range(-300, 600).Select(step => (step + 0.5) / 1000))
        {
            Point2 chord = Pose2.Chord(turn);
            Assert.Equal(1, chord.X * turn / Math.Sin(turn), 1e-15);
            Assert.Equal(1, chord.Y * turn / (2 * Math.Pow(Math.Sin(turn / 2), 2)), 1e-15);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void EveryGroupObeysTheLaws(double size)
    {
        AssertLaws<Pose2>(size);
        AssertLaws<Pose3>(size);
        AssertLaws<Rotation3>(size);
    }

    [Fact]
    public void EveryMapElementsRigidGradientMatchesItsMotion()
    {
        var random = new Random(1);
        AssertRigidGradient(Draw<Pose2>(random), planar: true);
        AssertRigidGradient(Draw<Pose3>(random), planar: false);
        AssertRigidGradient(new Point2(1, -2), planar: true);
        AssertRigidGradient(new Point3(1, -2, 3), planar: false);
        AssertRigidGradient(new Plane(new Point3(0.48, 0.6, -0.64), 2), planar: false);
    }

    private static double[] Draw(Random random, int count, double size) =>
        [.. Enumerable.Range(0, count).Select(_ => size * (2 * random.NextDouble() - 1))];

    private static TGroup Draw<TGroup>(Random random)
        where TGroup : unmanaged, ILieGroup<TGroup> => TGroup.Exp(Draw(random, TGroup.TangentSize, 1.5));

    private static double[] Log<TGroup>(TGroup element)
        where TGroup : unmanaged, ILieGroup<TGroup>
    {
        double[] tangent = new double[TGroup.TangentSize];
        element.Log(tangent);
        return tangent;
    }

    private static void AssertClose(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) <= tolerance);

    private static void AssertLaws<TGroup>(double size)
        where TGroup : unmanaged, ILieGroup<TGroup>
    {
        var random = new Random(7);
        int order = TGroup.TangentSize;
        for (int trial = 0; trial < 20; trial++)
        {
            double[] tangent = Draw(random, order, size), adjoint = new double[order * order];
            TGroup element = Draw<TGroup>(random);
            element.Adjoint(adjoint);

            AssertClose(tangent, Log(TGroup.Exp(tangent)), 1e-12);
            AssertClose(
                [.. adjoint.Chunk(order).Select(row => SmallMatrix.Dot(row, tangent))],
                Log(element * TGroup.Exp(tangent) * element.Inverse()),
                1e-11);
            AssertClose(tangent, Log(element.Inverse() * element.Retract(tangent)), 2 * size * size + 1e-12);
        }
    }

    /// <summary>
    /// A small rigid motion must equal the step whose every number is given by the gradient of that number.
    /// </summary>
    private static void AssertRigidGradient<TElement>(TElement element, bool planar)
        where TElement : unmanaged, IMapElement<TElement>
    {
        double up = planar ? 0 : 1;
        Point3 pivot = new(2, 1, -3 * up), shift = 1e-6 * new Point3(1, 2, up), rotation =
            1e-6 * new Point3(up, -up, 2);
        double[] step = new double[TElement.TangentSize];
        for (int axis = 0; axis < step.Length; axis++)
        {
            (Point3 byShift, Point3 byRotation) =
                element.RigidGradient([.. step.Select((_, index) => index == axis ? 1.0 : 0)], pivot);
            step[axis] = byShift.Dot(shift) + byRotation.Dot(rotation);
        }
        TElement moved = element.Moved(new(pivot, Rotation3.Identity), new(pivot + shift, Rotation3.Exp(rotation)));
        AssertClose(NumbersOf(moved), NumbersOf(element.Retract(step)), 1e-10);

        static double[] NumbersOf(TElement value) => MemoryMarshal.Cast<TElement, double>([value]).ToArray();
    }
}
