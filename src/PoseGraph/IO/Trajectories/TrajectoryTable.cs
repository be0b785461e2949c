using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using Role = PoseGraph.IO.Trajectories.TrajectoryColumns.Role;

namespace PoseGraph.IO.Trajectories;

/// <summary>
/// Reads a table with a pose a row: TUM, KITTI, our CSV, <c>x y θ</c>, <c>time x y θ</c> or named columns.
/// </summary>
internal static class TrajectoryTable
{
    private const int KittiWidth = 12;

    /// <summary>The poses by rising id, else by rising time, else as they stand.</summary>
    /// <remarks>Bare positions face along x, which gets a warning if <paramref name="needsHeadings"/>.</remarks>
    public static Trajectory Read(Table table, Diagnostics diagnostics, bool needsHeadings = true)
    {
        var columns = new TrajectoryColumns(table.RequireEvenRows());
        if (!columns.Has(Role.X, Role.Y))
        {
            return table.Width == KittiWidth
                ? new Trajectory(PoseList.Of(Array.ConvertAll(table.Rows, KittiPose)))
                : throw table.Rows[0].Fault(
                    $"cannot tell what these {table.Width} columns hold",
                    "use `x y theta`, `time x y theta`, TUM (8 columns) or KITTI (12), "
                    + "or add a header with those names");
        }

        if (needsHeadings && columns.ArePositions)
        {
            diagnostics.Warn(
                "no orientation",
                table.Name,
                0,
                "there are positions only, so every pose is taken to face along x",
                "trust only position errors, or add a column theta, or qx, qy, qz and qw");
        }

        var path = new Trajectory(
            ReadPoses(table, columns),
            columns.Has(Role.Id) ? Array.ConvertAll(table.Rows, row => row.Id(columns[Role.Id])) : null,
            columns.Has(Role.Time) ? columns.ReadTimes() : null);
        int[] order = path.Ids is { } ids ? OrderById(table, ids) : OrderByTime(table, path.Times, diagnostics);
        return new Trajectory(path.Poses.Subset(order), Pick(path.Ids), Pick(path.Times));

        TValue[]? Pick<TValue>(TValue[]? values) => values is null ? null : Array.ConvertAll(order, row => values[row]);
    }

    private static PoseList ReadPoses(Table table, TrajectoryColumns columns)
    {
        bool hasQuaternion = columns.Has(Role.Qx, Role.Qy, Role.Qz, Role.Qw);
        double[] x = columns.Read(Role.X), y = columns.Read(Role.Y), z = columns.Read(Role.Z);
        if (!hasQuaternion && !columns.Has(Role.Z))
        {
            return PoseList.Of(
                [.. columns.Read(Role.Yaw).Select((theta, row) => new Pose2(x[row], y[row], Angle.Wrap(theta)))]);
        }

        IEnumerable<Rotation3> rotations = hasQuaternion
            ? table.Rows.Select(row => Quaternion(row, columns))
            : EulerAngles(columns);
        return PoseList.Of(
            [.. rotations.Select((rotation, row) => new Pose3(new Point3(x[row], y[row], z[row]), rotation))]);
    }

    private static Rotation3 Quaternion(TableRow row, TrajectoryColumns columns)
    {
        var given = new Rotation3(Part(Role.Qx), Part(Role.Qy), Part(Role.Qz), Part(Role.Qw));
        return given.Norm is > 1e-12 and < 1e12
            ? given.Normalized()
            : throw row.Fault(
                "the quaternion is zero or far too long", "write 0 0 0 1 for no rotation, or delete this line");

        double Part(Role role) => row.Number(columns[role]);
    }

    /// <summary>Roll about x, then pitch about y, then yaw about z, all fixed axes, as in ROS.</summary>
    private static IEnumerable<Rotation3> EulerAngles(TrajectoryColumns columns)
    {
        double[] roll = columns.Read(Role.Roll), pitch = columns.Read(Role.Pitch);
        return columns.Read(Role.Yaw).Select((yaw, row) =>
            Rotation3.Exp(new(0, 0, yaw)) * Rotation3.Exp(new(0, pitch[row], 0)) * Rotation3.Exp(new(roll[row], 0, 0)));
    }

    private static Pose3 KittiPose(TableRow row)
    {
        var rotation = new Matrix3(Three(0, 1), Three(4, 1), Three(8, 1));
        Matrix3 excess = rotation * rotation.Transposed() - Matrix3.Identity;
        return excess.X.Length + excess.Y.Length + excess.Z.Length < 0.1 && rotation.Determinant > 0
            ? new Pose3(Three(3, 4), Rotation3.FromMatrix(rotation))
            : throw row.Fault(
                "12 columns mean KITTI, but these hold no rotation matrix",
                "write the top three rows of the 4×4 pose, row by row, or add a header that names x, y and theta");

        Point3 Three(int first, int step) =>
            new(row.Number(first), row.Number(first + step), row.Number(first + 2 * step));
    }

    private static int[] OrderById(Table table, ulong[] ids)
    {
        int[] order = [.. Enumerable.Range(0, ids.Length).OrderBy(row => ids[row])];
        foreach ((int first, int second) in order.Zip(order.Skip(1)))
        {
            if (ids[first] == ids[second])
            {
                throw table.Rows[second].Fault(
                    $"pose {ids[first]} is already on line {table.Rows[first].Line}", "delete one of the two");
            }
        }

        return order;
    }

    private static int[] OrderByTime(Table table, double[]? times, Diagnostics diagnostics)
    {
        IEnumerable<int> rows = Enumerable.Range(0, table.Rows.Length);
        if (times is null
            || rows.FirstOrDefault(row => row > 0 && times[row] < times[row - 1]) is not (> 0 and int early))
        {
            return [.. rows];
        }

        diagnostics.Warn(
            "time order",
            table.Name,
            table.Rows[early].Line,
            "time runs backward here, so the rows were sorted by time",
            "check that the first column is the time, and that the file holds one run");
        return [.. rows.OrderBy(row => times[row])];
    }
}
