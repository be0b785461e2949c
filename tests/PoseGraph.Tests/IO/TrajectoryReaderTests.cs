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
    [InlineData("time_ms,x_mm,y_cm,yaw_deg\n7500,1000,200,73.73979529168804", 2, null, 7.5)]
    [InlineData("received,sec,nanosec,gt_x,gt_y,gt_yaw\n9,7,500000000,1,2,1.2870022175865687", 2, null, 7.5)]
    [InlineData("time,x,y,z,q0,q1,q2,q3\n7.5,1,2,0,0.8,0,0,0.6", 3, null, 7.5)]
    [InlineData("x,y,qz,qw\n1,2,0.6,0.8", 3, null, null)]
    [InlineData("x,y,z,phi,theta,psi\n1,2,0,0,0,1.2870022175865687", 3, null, null)]
    [InlineData("1700000000500000000,1,2,0,0.8,0,0,0.6,", 3, null, 1700000000.5)]
    [InlineData("1700000000500000000.000000 1 2 0 0 0 0.6 0.8", 3, null, 1700000000.5)]
    [InlineData("7,500000000,odom,base_link,1,2,0,0,0,0.6,0.8,0.01,0", 3, null, 7.5)]
    [InlineData(
        "%time,field.header.stamp,field.pose.position.x,field.pose.position.y,field.pose.position.z,"
        + "field.pose.orientation.x,field.pose.orientation.y,field.pose.orientation.z,field.pose.orientation.w\n"
        + "9000000000,7500000000,1,2,0,0,0,0.6,0.8",
        3,
        null,
        7.5)]
    [InlineData("time,x,y,theta\n2023-11-15T00:13:20.5+02:00,1,2,1.2870022175865687", 2, null, 1700000000.5)]
    [InlineData("2023-11-14 22:13:20.500000000 1 2 0 0 0 0.6 0.8", 3, null, 1700000000.5)]
    [InlineData("4 0.28 -0.96 0 1 0.96 0.28 0 2 0 0 1 0 0 0 0 1", 3, 4UL, null)]
    [InlineData("0.28 0.96 0 0 -0.96 0.28 0 0 0 0 1 0 1 2 0 1", 3, null, null)]
    public void EveryLayoutGivesTheSamePose(string text, int dimension, ulong? id, double? time)
    {
        Trajectory path = Read(text, new Diagnostics(strict: true));
        Pose3 error = new Pose3(new Point3(1, 2, 0), new Rotation3(0, 0, 0.6, 0.8)).Between(path.Poses[0]);

        Assert.Equal((dimension, 1, id, time), (path.Poses.Dimension, path.Poses.Count, path.Ids?[0], path.Times?[0]));
        Assert.Equal(0, error.Position.Length + error.Rotation.Angle, 1e-12);
    }

    [Theory]
    [InlineData(',', "qw first")]
    [InlineData('\t', "qw last")]
    public void TheQuaternionOrderOfNanosecondRowsIsStated(char separator, string order)
    {
        var diagnostics = new Diagnostics(strict: true);

        Read("1700000000500000000,1,2,0,0.8,0,0,0.6".Replace(',', separator), diagnostics);

        Assert.Contains(order, Assert.Single(diagnostics.Hints), StringComparison.Ordinal);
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
    [InlineData("0 3 4 0 0 0 0 0", "positions only")]
    [InlineData("1 3 4 0\n1 5 6 0", "path:2: this row has the time of the one before")]
    [InlineData("-inf -inf -inf\n3 4 0", "path:1: this pose is blank, NaN or infinite")]
    [InlineData("t,x,y,theta\n1,,,\n2,3,4,0\n3,3,4,0", "path:2: this pose is blank")]
    [InlineData("time,x,y,speed\n1,3,4,0", "column 4 (speed) is not understood")]
    [InlineData("x [px],y,theta\n3,4,0", "the unit of column 1")]
    [InlineData("3 4 0 0 0 0 2\n1 1 0 0 0 0 3", "may be time,x,y,z,roll,pitch,yaw")]
    public void WorkableFaultsGetAWarning(string text, string warning)
    {
        var diagnostics = new Diagnostics();

        Assert.Equal(new Pose2(3, 4, 0), Read(text, diagnostics).Poses[0].Flatten());
        Assert.Contains(warning, Assert.Single(diagnostics.Warnings).ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1 2 3 4 5", "path:1: cannot tell")]
    [InlineData("1 2 3\n1 2 3\n1 2", "path:3:")]
    [InlineData("1 2 3\n1 two 3", "path:2:")]
    [InlineData("1 nan 3", "no row has a pose")]
    [InlineData("0 1 2 3 0 0 0 1\n1 1 2 3 0 0 0 0", "path:2: the quaternion is zero")]
    [InlineData("time,lat,lon\n1,139.7,35.6", "path:2: latitude 139.7 and longitude 35.6 seem swapped")]
    [InlineData("time,x,y,theta\n17/05/2024 09:30,1,2,3", "path:2: column 1 (time)")]
    [InlineData("976052905.1 976052911.8 -0.05 -0.12 0 0 0 -1.68", ".relations")]
    [InlineData("1 2 3 4 5 6 7 8 9 10 11 12", "no rotation matrix")]
    [InlineData("id,x,y,theta\n3,0,0,0\n3,1,0,0", "path:3: pose 3 is already on line 2")]
    [InlineData("", "no rows")]
    public void OtherFaultsAreRefused(string text, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => Read(text, new Diagnostics())).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(1, null)]
    [InlineData(180 / Math.PI, "read as degrees")]
    [InlineData(0.01, "may be time,x,y,z")]
    public void TheTurnsOfAPathTellWhatItsLastColumnIs(double perRadian, string? warning)
    {
        var diagnostics = new Diagnostics();
        IEnumerable<string> twoLaps = Enumerable.Range(0, 126).Select(step => 0.1 * step)
            .Select(turn => $"{turn} {Math.Sin(turn)} {-Math.Cos(turn)} {turn * perRadian}");

        Trajectory path = Read(string.Join('\n', twoLaps), diagnostics);

        Assert.Equal(Math.Min(perRadian, 1), path.Pose2At(10).Theta, 1e-12);
        Assert.Equal(warning is null ? 0 : 1, diagnostics.Warnings.Count);
        Assert.Contains(warning ?? "", string.Concat(diagnostics.Warnings), StringComparison.Ordinal);
    }

    /// <summary>At 45° a degree of latitude is 111,132 m and one of longitude 78,847 m, by the usual series.</summary>
    [Theory]
    [InlineData("time,Latitude,Longitude,Altitude\n1,45,7,0.5\n2,45.001,7,0.5\n3,45,7.001,10.5")]
    [InlineData("# t lon lat height\n1 7 45 0.5\n2 7 45.001 0.5\n3 7.001 45 10.5")]
    [InlineData("1,45,7,10\n2,45.001,7,10\n3,45,7.001,20")]
    public void DegreesBecomeMetresEastNorthAndUp(string text)
    {
        Trajectory path = Read(text, new Diagnostics());

        Assert.InRange((path.Pose3At(1).Position - new Point3(0, 111.132, 0)).Length, 0, 2e-3);
        Assert.InRange((path.Pose3At(2).Position - new Point3(78.847, 0, 10)).Length, 0, 2e-3);
    }

    private static Trajectory Read(string text, Diagnostics diagnostics) =>
        TrajectoryReader.ReadFile(new MemoryStream(Encoding.UTF8.GetBytes(text)), "path", diagnostics).Path;
}
