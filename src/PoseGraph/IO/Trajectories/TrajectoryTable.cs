using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Reads a table with a pose a row, in any of the layouts of docs/trajectories.md.</summary>
internal static class TrajectoryTable
{
    /// <summary>The poses by rising id, else by rising time, else as they stand.</summary>
    /// <remarks>Bare positions face along x, which gets a warning if <paramref name="needsHeadings"/>.</remarks>
    public static Trajectory Read(Table table, Diagnostics diagnostics, bool needsHeadings = true) =>
        ReadFile(table, new TableReading(), diagnostics, needsHeadings).Path;

    /// <summary>The same, with what else the table tells.</summary>
    public static TrajectoryFile ReadFile(
        Table table, TableReading reading, Diagnostics diagnostics, bool needsHeadings)
    {
        if (reading.Columns is null && MatrixRows.Fit(table.RequireEvenRows()) && !NamesRotation(table))
        {
            return new TrajectoryFile(table.Name, RowOrder.Apply(MatrixRows.Read(table), table, diagnostics));
        }

        var columns = new TrajectoryColumns(table.RequireEvenRows(), UsualLayout.OfPoses(table), reading, diagnostics);
        TrajectoryFile file = columns.IsGeodetic ? GpsTable.Read(columns, diagnostics).ToFile()
            : columns.Has(Role.X, Role.Y) ? FromColumns(columns, diagnostics)
            : table.Width == MatrixRows.KittiWidth && reading.Columns is null
                ? new TrajectoryFile(table.Name, RowOrder.Apply(MatrixRows.Read(table), table, diagnostics))
            : throw columns.NotUnderstood("time,x,y,z,qx,qy,qz,qw");
        if (needsHeadings && !file.Path.HasOrientations)
        {
            diagnostics.Warn(
                "no orientation",
                table.Name,
                0,
                "there are positions only, so nothing is known of rotations",
                "if the file has them, name their columns theta, or roll, pitch and yaw, or qx, qy, qz and qw");
        }

        return file;
    }

    /// <summary>Roll about x, then pitch about y, then yaw about z, all fixed axes, as in ROS.</summary>
    public static Rotation3 FromEuler(double roll, double pitch, double yaw) =>
        Rotation3.Exp(new(0, 0, yaw)) * Rotation3.Exp(new(0, pitch, 0)) * Rotation3.Exp(new(roll, 0, 0));

    private static bool NamesRotation(Table table) =>
        ColumnRoles.Of(table.Header ?? []).Keys.Any(role => role is Role.Yaw or Role.Qw);

    /// <summary>Reads the pose of each row, with no ids or times.</summary>
    /// <param name="columns">They have x and y.</param>
    /// <param name="judgesHeadings">Whether the rows are a path, whose turns can tell the unit of its angles.</param>
    public static Trajectory Poses(TrajectoryColumns columns, bool judgesHeadings)
    {
        double[] x = columns.Read(Role.X), y = columns.Read(Role.Y), z = columns.Read(columns.Height);
        Rotation3[]? rotations = columns.HasQuaternion ? Quaternions(columns) : null;
        bool hasOrientations = rotations is not null || columns.Has(Role.Yaw);
        double[] yaw = columns.Read(rotations is null ? Role.Yaw : null);
        double inRadian = judgesHeadings && rotations is null ? HeadingColumn.UnitsInRadian(columns, x, y, yaw) : 1;
        PoseList poses;
        if (columns.HasQuaternion || columns.Height is not null)
        {
            rotations ??= EulerRotations(columns, yaw, inRadian);
            poses = PoseList.Of([.. rotations.Select((turn, row) => new Pose3(new(x[row], y[row], z[row]), turn))]);
        }
        else
        {
            poses = PoseList.Of([.. yaw.Select((turn, row) => new Pose2(x[row], y[row], Angle.Wrap(turn / inRadian)))]);
        }

        return new Trajectory(poses) { HasOrientations = hasOrientations };
    }

    private static TrajectoryFile FromColumns(TrajectoryColumns columns, Diagnostics diagnostics)
    {
        Table table = columns.Table;
        Trajectory bare = Poses(columns, judgesHeadings: true);
        ulong[]? ids = columns.Has(Role.Id) ? Array.ConvertAll(table.Rows, row => row.Id(columns[Role.Id])) : null;
        var path = new Trajectory(bare.Poses, ids, columns.ReadTimes()) { HasOrientations = bare.HasOrientations };
        return new TrajectoryFile(table.Name, RowOrder.Apply(path, table, diagnostics))
        {
            // Landmarks are saved as id,x,y, and MRCLAM calls them subjects.
            HoldsLandmarks = !bare.HasOrientations
                && ((table.Width == 3 && ids is not null)
                    || table.Find("subject", "subject_nb", "landmark") is not null),
        };
    }

    /// <summary>Null if all are zero, as laser trackers write them.</summary>
    private static Rotation3[]? Quaternions(TrajectoryColumns columns)
    {
        double[] x = columns.Read(Role.Qx), y = columns.Read(Role.Qy), z = columns.Read(Role.Qz);
        Rotation3[] given = [.. columns.Read(Role.Qw).Select((w, row) => new Rotation3(x[row], y[row], z[row], w))];
        if (!Array.Exists(given, rotation => rotation.Norm > 0))
        {
            return null;
        }

        int bad = Array.FindIndex(given, rotation => rotation.Norm is <= 1e-12 or >= 1e12);
        return bad < 0
            ? Array.ConvertAll(given, rotation => rotation.Normalized())
            : throw columns.Table.Rows[bad].Fault(
                "the quaternion is zero or far too long", "write 0 0 0 1 for no rotation, or delete this line");
    }

    private static Rotation3[] EulerRotations(TrajectoryColumns columns, double[] yaw, double inRadian)
    {
        double[] roll = InRadians(Role.Roll), pitch = InRadians(Role.Pitch);
        return [.. yaw.Select((turn, row) => FromEuler(roll[row], pitch[row], turn / inRadian))];

        double[] InRadians(Role role) =>
            Array.ConvertAll(columns.Read(role), angle => columns.HasUnit(role) ? angle : angle / inRadian);
    }
}
