using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Reads tables whose rows name two poses, and then give the second as seen from the first.</summary>
internal static class PairTable
{
    /// <summary>What a header may call the first pose and the second.</summary>
    public const string From = "id1|time1|t1|pose1|from|source|i", To = "id2|time2|t2|pose2|to|target|j";

    /// <summary>The columns that name the two poses: by the header if it has them all, else the first ones.</summary>
    /// <param name="table">Its rows are even.</param>
    /// <param name="names">For each column its names, separated by <c>|</c>.</param>
    public static int[] Ends(Table table, params string[] names)
    {
        int[] found = [.. names.Select(name => table.Find(name.Split('|'))).OfType<int>()];
        return found.Length == names.Length ? found : [.. Enumerable.Range(0, names.Length)];
    }

    /// <summary>Gives the motion of each row.</summary>
    /// <param name="table">Its rows are even.</param>
    /// <param name="ends">The number of columns before the motion.</param>
    /// <param name="weights">The number of columns after it.</param>
    /// <param name="diagnostics">Receives any doubt about the columns.</param>
    public static PoseList Motions(Table table, int ends, int weights, Diagnostics diagnostics)
    {
        string skipped = string.Concat(Enumerable.Repeat("_,", ends));
        string? usual = (table.Width - ends - weights) switch
        {
            3 => "x,y,theta",
            6 => "x,y,z,roll,pitch,yaw",
            7 => "x,y,z,qx,qy,qz,qw",
            _ => null,
        };
        var columns = new TrajectoryColumns(
            table, usual is null ? null : new UsualLayout(skipped + usual), new TableReading(), diagnostics);
        if (!columns.Has(Role.X, Role.Y) || !(columns.HasQuaternion || columns.Has(Role.Yaw)))
        {
            throw table.Rows[0].Fault(
                $"cannot tell what these {table.Width} columns hold",
                "after the two poses give x y theta, x y z roll pitch yaw, or x y z qx qy qz qw");
        }

        PoseList motions = TrajectoryTable.Poses(columns, judgesHeadings: false).Poses;
        int lost = Array.FindIndex(motions.Values, double.IsNaN);
        return lost < 0
            ? motions
            : throw table.Rows[lost / motions.Stride].Fault("this motion is not finite", "correct or delete this line");
    }
}
