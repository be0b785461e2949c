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

        return Array.ConvertAll(table.Rows, row => new Relation(
            row.Number(0),
            row.Number(1),
            new Pose3(
                new Point3(row.Number(2), row.Number(3), row.Number(4)),
                TrajectoryTable.FromEuler(row.Number(5), row.Number(6), row.Number(7)))));
    }
}
