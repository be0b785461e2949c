using PoseGraph.Geometry;

namespace PoseGraph.Tests.Geometry;

/// <summary>One suite for both groups, at the identity, tiny angles, ordinary ones and half turns.</summary>
public class GroupLawTests
{
    public static TheoryData<double> Angles => [0, 1e-12, 1e-7, 0.009999, 0.010001, 0.7, -2.5, Math.PI - 1e-9, Math.PI];

    [Theory]
    [MemberData(nameof(Angles))]
    public void PlanarPosesFormAGroup(double angle) =>
        AssertGroup(new Pose2(1, -2, angle), new Pose2(0.3, 4, 2), new Pose2(-5, 1, -3), pose => pose.Lift());

    [Theory]
    [MemberData(nameof(Angles))]
    public void SpatialPosesFormAGroup(double angle) =>
        AssertGroup(Spatial(angle, 1), Spatial(2, 2), Spatial(-3, 3), pose => pose);

    [Theory]
    [MemberData(nameof(Angles))]
    public void LiftingCommutesWithComposition(double angle)
    {
        Pose2 first = new(1, -2, angle), second = new(0.3, 4, 2);
        AssertClose((first * second).Lift(), first.Lift() * second.Lift());
        AssertClose(first.Between(second).Lift(), first.Lift().Between(second.Lift()));
        AssertClose(first.Lift(), first.Lift().Flatten().Lift());
    }

    [Theory]
    [MemberData(nameof(Angles))]
    public void HalfAMotionTwiceIsTheWhole(double angle)
    {
        Pose2 planar = Pose2.Exp(new Point2(0.5, 1), angle / 2);
        AssertClose(Pose2.Exp(new Point2(1, 2), angle).Lift(), (planar * planar).Lift());
        Point3 velocity = new(1, 2, 3), turn = angle * Axis(4);
        Pose3 spatial = Pose3.Exp(0.5 * velocity, 0.5 * turn);
        AssertClose(Pose3.Exp(velocity, turn), spatial * spatial);
    }

    [Theory]
    [MemberData(nameof(Angles))]
    public void RotationsSurviveEveryRepresentation(double angle)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            Pose3 pose = Spatial(angle, seed);
            AssertClose(pose, pose with { Rotation = Rotation3.FromMatrix(pose.Rotation.ToMatrix()) });
            AssertClose(pose, pose with { Rotation = Rotation3.Exp(pose.Rotation.Log()) });
            Assert.Equal(0, (pose.Rotation.ToMatrix() * Axis(99) - pose.Rotation.Rotate(Axis(99))).Length, 1e-14);
            Assert.Equal(Math.Abs(angle), pose.Rotation.Angle, 1e-14);
        }
    }

    [Theory]
    [InlineData(-Math.PI, Math.PI)]
    [InlineData(Math.PI, Math.PI)]
    [InlineData(7, 7 - Math.Tau)]
    [InlineData(-100, 16 * Math.Tau - 100)]
    public void AnglesWrapIntoTheHalfOpenTurn(double angle, double wrapped) =>
        Assert.Equal(wrapped, Angle.Wrap(angle), 1e-13);

    private static Point3 Axis(int seed)
    {
        var random = new Random(seed);
        var axis = new Point3(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        return 1 / axis.Length * axis;
    }

    private static Pose3 Spatial(double angle, int seed) => new(3 * Axis(seed + 50), Rotation3.Exp(angle * Axis(seed)));

    private static void AssertGroup<TPose>(TPose first, TPose second, TPose third, Func<TPose, Pose3> lift)
        where TPose : unmanaged, IPose<TPose>
    {
        AssertClose(lift(first), lift(first * TPose.Identity));
        AssertClose(lift(first), lift(TPose.Identity * first));
        AssertClose(Pose3.Identity, lift(first * first.Inverse()));
        AssertClose(Pose3.Identity, lift(first.Inverse() * first));
        AssertClose(lift(first * second * third), lift(first * (second * third)));
    }

    private static void AssertClose(Pose3 expected, Pose3 actual)
    {
        Pose3 difference = expected.Between(actual);
        Assert.Equal(0, difference.Position.Length, 1e-12);
        Assert.Equal(0, difference.Rotation.Angle, 1e-12);
    }
}
