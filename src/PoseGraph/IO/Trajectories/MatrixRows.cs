using PoseGraph.Geometry;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Reads poses saved as 12 or 16 numbers of a matrix, perhaps after a frame number or a time.</summary>
internal static class MatrixRows
{
    public const int KittiWidth = 12;

    /// <summary>Frame numbers stay below this, and seconds since 1970 do not.</summary>
    private const double LeastTime = 1e8;

    /// <summary>Whether the first whole row is such a matrix.</summary>
    public static bool Fit(Table table) => table.Width is 12 or 13 or 16 or 17
        && table.Rows.Where(row => Enumerable.Range(0, table.Width).All(column => row.TryNumber(column, out _)))
            .Take(1).Any(row => IsRotation(RotationOf(Entries(row, table.Width))));

    /// <summary>One pose a row. A lost frame is NaN.</summary>
    public static Trajectory Read(Table table)
    {
        double[][] matrices = Array.ConvertAll(table.Rows, row => Entries(row, table.Width));

        // A 4×4 matrix that was saved by columns shows it by where its zeros are.
        if (Array.Exists(matrices, entries => entries is [_, _, _, 0, _, _, _, 0, _, _, _, 0, _, _, _, 1]
            and not [.., 0, 0, 0, 1]))
        {
            matrices = Array.ConvertAll(matrices, Transposed);
        }

        var poses = PoseList.Of([.. table.Rows.Zip(matrices, PoseOf)]);
        if (table.Width % 4 == 0)
        {
            return new Trajectory(poses);
        }

        double[] labels = table.NumbersIn(0);
        return Array.TrueForAll(labels, label => double.IsInteger(label) && label is >= 0 and < LeastTime)
            ? new Trajectory(poses, Array.ConvertAll(labels, label => (ulong)label)) { IdsAreFrames = true }
            : new Trajectory(poses, Times: Epoch.ToSeconds(labels));
    }

    private static Pose3 PoseOf(TableRow row, double[] entries)
    {
        if (Array.Exists(entries, double.IsNaN))
        {
            return new Pose3(new Point3(double.NaN, 0, 0), Rotation3.Identity);
        }

        Matrix3 rotation = RotationOf(entries);
        return IsRotation(rotation) && entries[KittiWidth..] is [] or [0, 0, 0, 1]
            ? new Pose3(new Point3(entries[3], entries[7], entries[11]), Rotation3.FromMatrix(rotation))
            : throw row.Fault(
                $"{row.Count} columns mean a pose as in KITTI, but these hold no rotation matrix",
                "write the top three rows of the 4×4 pose, row by row, or add a header that names x, y and theta");
    }

    private static double[] Entries(TableRow row, int width) =>
    [
        .. Enumerable.Range(width % 4, width - width % 4).Select(column =>
            row.TryNumber(column, out double value) ? row.Bounded(column, value)
            : row.IsNotFinite(column) ? double.NaN
            : throw row.BadCell(column, "a number")),
    ];

    private static double[] Transposed(double[] entries) =>
        [.. Enumerable.Range(0, 16).Select(entry => entries[entry % 4 * 4 + entry / 4])];

    private static Matrix3 RotationOf(double[] entries) => new(
        new Point3(entries[0], entries[1], entries[2]),
        new Point3(entries[4], entries[5], entries[6]),
        new Point3(entries[8], entries[9], entries[10]));

    private static bool IsRotation(in Matrix3 matrix)
    {
        Matrix3 excess = matrix * matrix.Transposed() - Matrix3.Identity;
        return excess.X.Length + excess.Y.Length + excess.Z.Length < 0.1 && matrix.Determinant > 0;
    }
}
