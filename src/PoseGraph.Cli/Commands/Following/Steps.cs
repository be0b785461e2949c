using System.Diagnostics;
using System.Text.Json.Nodes;
using PoseGraph.Geometry;
using PoseGraph.IO.Text;
using PoseGraph.Model;
using PoseGraph.Online;

namespace PoseGraph.Cli.Commands.Following;

/// <summary>Ends each step: it updates the estimate, writes the newest pose at once, and keeps the time.</summary>
internal sealed class Steps(Smoother smoother, Stream output, bool asJson)
{
    private static readonly string[] PlanarColumns = ["x", "y", "theta"];
    private static readonly string[] SpatialColumns = ["x", "y", "z", "qx", "qy", "qz", "qw"];

    private readonly RecordWriter writer = new(output, ',');
    private readonly List<double> seconds = [];

    public int Count => seconds.Count;

    /// <summary>Whether a row could not be written, as when its reader has gone.</summary>
    public bool IsOutputClosed { get; private set; }

    /// <param name="newest">This pose is written.</param>
    /// <param name="spent">This much time has gone into adding the step's records.</param>
    public void End(Key newest, TimeSpan spent)
    {
        long start = Stopwatch.GetTimestamp();
        smoother.Update();
        ReadOnlySpan<double> pose = smoother.EstimateOf(smoother.Declare(newest));
        seconds.Add((spent + Stopwatch.GetElapsedTime(start)).TotalSeconds);
        try
        {
            WriteRow(newest, pose);
        }
        catch (IOException)
        {
            IsOutputClosed = true;
        }
    }

    public (double Total, double Median, double Percentile99, double Most) Times()
    {
        double[] sorted = [.. seconds.Order().DefaultIfEmpty()];
        return (sorted.Sum(), sorted[sorted.Length / 2], sorted[(int)(0.99 * sorted.Length)], sorted[^1]);
    }

    public JsonObject TimesToJson()
    {
        (double total, double median, double percentile, double most) = Times();
        return new JsonObject { ["total"] = total, ["median"] = median, ["p99"] = percentile, ["max"] = most };
    }

    private void WriteRow(Key key, ReadOnlySpan<double> pose)
    {
        bool isPlanar = key.Kind == VariableKind.PlanarPose;
        string[] columns = isPlanar ? PlanarColumns : SpatialColumns;
        Span<double> numbers = stackalloc double[pose.Length];
        if (isPlanar)
        {
            VariableKind.Write(new Pose2(pose[0], pose[1], Angle.Wrap(pose[2])), numbers);
        }
        else
        {
            Pose3 spatial = VariableKind.Read<Pose3>(pose);
            VariableKind.Write(spatial with { Rotation = spatial.Rotation.Canonical() }, numbers);
        }
        if (asJson)
        {
            var row = new JsonObject { ["id"] = key.Id };
            for (int column = 0; column < columns.Length; column++)
            {
                row[columns[column]] = Shell.Json.Number(numbers[column]);
            }
            writer.AddText(Shell.Json.Format(row));
        }
        else
        {
            if (Count == 1)
            {
                writer.AddText("id").AddText(string.Join(',', columns)).EndLine();
            }
            writer.AddId(key.Id).Add(numbers);
        }
        writer.EndLine();
        writer.Flush();
    }
}
