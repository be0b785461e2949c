using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Puts the rows of a table in the order travelled, without those of lost frames.</summary>
internal static class RowOrder
{
    /// <summary>The poses by rising id, else by rising time, else as they stand.</summary>
    /// <param name="path">One pose for each row of the table.</param>
    /// <param name="table">For the lines in messages.</param>
    /// <param name="diagnostics">Receives the faults that were worked round.</param>
    public static Trajectory Apply(Trajectory path, Table table, Diagnostics diagnostics)
    {
        int[] rows = Found(path, table, diagnostics);
        if (rows.Length < path.Count && path is { Ids: null, Times: null })
        {
            // The remaining poses must still pair with the same lines of another file.
            ulong[] frames = [.. Enumerable.Range(0, path.Count).Select(row => (ulong)row)];
            path = new Trajectory(path.Poses, frames) { IdsAreFrames = true, HasOrientations = path.HasOrientations };
        }

        return path.Subset(
            path.Ids is { } ids ? ById(rows, ids, table)
            : path.Times is { } times ? ByTime(rows, times, table, diagnostics)
            : rows);
    }

    private static int[] Found(Trajectory path, Table table, Diagnostics diagnostics)
    {
        int[] rows = [.. Enumerable.Range(0, path.Count).Where(IsFound)];
        if (rows.Length == 0)
        {
            throw table.Rows[0].Fault("no row has a pose of finite numbers", "check the program that wrote this");
        }

        if (rows.Length < path.Count)
        {
            diagnostics.Warn(
                "lost frame",
                table.Name,
                table.Rows[Enumerable.Range(0, path.Count).First(row => !IsFound(row))].Line,
                "this pose is blank, NaN or infinite, so it was skipped as a lost frame",
                "delete such lines if that is right",
                path.Count - rows.Length);
        }

        return rows;

        bool IsFound(int row)
        {
            double sum = path.Times?[row] ?? 0;
            foreach (double number in path.Poses.Numbers(row))
            {
                sum += number;
            }

            return !double.IsNaN(sum);
        }
    }

    private static int[] ById(int[] rows, ulong[] ids, Table table)
    {
        int[] order = [.. rows.OrderBy(row => ids[row])];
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

    private static int[] ByTime(int[] rows, double[] times, Table table, Diagnostics diagnostics)
    {
        foreach ((int before, int row) in rows.Zip(rows.Skip(1)))
        {
            if (times[row] < times[before])
            {
                diagnostics.Warn(
                    "time order",
                    table.Name,
                    table.Rows[row].Line,
                    "time runs backward here, so the rows were sorted by time",
                    "check that the first column is the time, and that the file holds one run");
            }
            else if (times[row] == times[before])
            {
                diagnostics.Warn(
                    "repeated time",
                    table.Name,
                    table.Rows[row].Line,
                    "this row has the time of the one before, so such rows are taken in the file's order",
                    "save the times with more digits");
            }
        }

        return [.. rows.OrderBy(row => times[row])];
    }
}
