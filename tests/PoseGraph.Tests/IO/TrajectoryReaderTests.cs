using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Trajectories;

namespace PoseGraph.Tests.IO;

public class TrajectoryReaderTests
{
    /// <summary>Each holds one pose at (1, 2), turned by the angle whose cosine is 0.28 and sine 0.96.</summary>
    [Theory]
    [InlineData("1 2 1.2870022175865687", 2, null, null)]
    [InlineData("7.5, 1, 2, -4.996183089593018", 2, null, 7.5)]
    [InlineData("id,x,y,theta\n18446744073709551615,1,2,1.2870022175865687", 2, ulong.MaxValue, null)]
    [InlineData("Zeit;x;y;Winkel\n7,5;1;2;1,2870022175865687", 2, null, 7.5)]
    [InlineData("yaw [deg],Y (mm),X (cm),speed\n73.73979529168804,2000,100,3", 2, null, null)]
    [InlineData("# timestamp tx ty tz qx qy qz qw\n7.5 1 2 0 0 0 0.6 0.8", 3, null, 7.5)]
    [InlineData("# camera frame, 30Hz, office\n7.5 1 2 1.2870022175865687", 2, null, 7.5)]
    [InlineData("1 2 0 0 0 -3 -4", 3, null, null)]
    [InlineData("id,x,y,z,qx,qy,qz,qw\n4,1,2,0,0,0,0.6,0.8", 3, 4UL, null)]
    [InlineData("t,x,y,z,qw,qx,qy,qz\n7.5,1,2,0,0.8,0,0,0.6", 3, null, 7.5)]
    [InlineData("x y z roll pitch yaw\n1 2 0 0 0 1.2870022175865687", 3, null, null)]
    [InlineData("0.28 -0.96 0 1 0.96 0.28 0 2 0 0 1 0", 3, null, null)]
    [InlineData(
        "#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_w [],q_RS_x [],q_RS_y [],q_RS_z [],v_RS_R_x\n"
        + "7500000000,1,2,0,0.8,0,0,0.6,9",
        3,
        null,
        7.5)]
    public void EveryLayoutGivesTheSamePose(string text, int dimension, ulong? id, double? time)
    {
        Trajectory path = Read(text, new Diagnostics(strict: true));
        Pose3 error = new Pose3(new Point3(1, 2, 0), new Rotation3(0, 0, 0.6, 0.8)).Between(path.Poses[0]);

        Assert.Equal((dimension, 1, id, time), (path.Poses.Dimension, path.Poses.Count, path.Ids?[0], path.Times?[0]));
        Assert.Equal(0, error.Position.Length + error.Rotation.Angle, 1e-12);
    }

    [Fact]
    public void RowsAreSortedById()
    {
        Trajectory path = Read("id,x,y,theta\n9,1,0,0\n2,5,0,0", new Diagnostics(strict: true));

        Assert.Equal([2UL, 9], path.Ids!);
        Assert.Equal([5, 0, 0, 1, 0, 0], path.Poses.Values);
    }

    [Theory]
    [InlineData("time,x,y\n1,3,4", "positions only")]
    [InlineData("x,y,z\n3,4,5", "positions only")]
    [InlineData("2 0 0 0\n1 3 4 0", "path:2: time runs backward")]
    public void WorkableFaultsGetAWarning(string text, string warning)
    {
        var diagnostics = new Diagnostics();

        Assert.Equal(new Pose2(3, 4, 0), Read(text, diagnostics).Poses[0].Flatten());
        Assert.Contains(warning, Assert.Single(diagnostics.Warnings).ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1 2 3 4 5", "path:1: cannot tell")]
    [InlineData("1 2 3\n1 2 3\n1 2", "path:3:")]
    [InlineData("1 2 3\n1 nan 3", "path:2:")]
    [InlineData("0 1 2 3 0 0 0 0", "quaternion is zero")]
    [InlineData("1 2 3 4 5 6 7 8 9 10 11 12", "no rotation matrix")]
    [InlineData("id,x,y,theta\n3,0,0,0\n3,1,0,0", "path:3: pose 3 is already on line 2")]
    [InlineData("", "no rows")]
    public void OtherFaultsAreRefused(string text, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => Read(text, new Diagnostics())).Message, StringComparison.Ordinal);

    private static Trajectory Read(string text, Diagnostics diagnostics) =>
        TrajectoryReader.ReadFile(new MemoryStream(Encoding.UTF8.GetBytes(text)), "path", diagnostics).Path;
}
