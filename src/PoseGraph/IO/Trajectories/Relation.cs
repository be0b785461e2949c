using PoseGraph.Geometry;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>The true pose at one time as seen from the pose at another (Kümmerle et al., 2009).</summary>
/// <param name="From">In seconds.</param>
/// <param name="To">In seconds.</param>
/// <param name="Motion">From the first pose to the second.</param>
internal readonly record struct Relation(double From, double To, Pose3 Motion)
{
    /// <summary>Whether a file's name ends in <c>.relations</c>, perhaps gzipped.</summary>
    public static bool IsFile(string path) => path.EndsWith(".relations", StringComparison.OrdinalIgnoreCase)
        || path.EndsWith(".relations.gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads rows of <c>t₁ t₂ x y z roll pitch yaw</c>.</summary>
    public static Relation[] Read(Table table)
    {
        if (table.RequireEvenRows().Width != 8)
        {
            throw table.Rows[0].Fault(
                $"a relation has 8 columns, and these rows have {table.Width}", "write t1 t2 x y z roll pitch yaw");
        }

        int[] columns = table.Locate("t1|time1|from", "t2|time2|to", "x", "y", "z", "roll", "pitch", "yaw");
        return Array.ConvertAll(table.Rows, row =>
        {
            double[] cells = Array.ConvertAll(columns, row.Number);
            var shift = new Point3(cells[2], cells[3], cells[4]);
            return new Relation(
                cells[0], cells[1], new Pose3(shift, TrajectoryTable.FromEuler(cells[5], cells[6], cells[7])));
        });
    }
}
