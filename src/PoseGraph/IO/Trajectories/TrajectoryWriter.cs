using PoseGraph.Geometry;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Trajectories;

/// <summary>Writes poses and landmarks as tables whose numbers read back exactly. Streams stay open.</summary>
internal static class TrajectoryWriter
{
    /// <summary>A CSV file's first column is <c>time</c> if the trajectory has times, else <c>id</c>.</summary>
    /// <remarks>With <paramref name="keepsIds"/> it is always <c>id</c>, and any times come last.</remarks>
    public static void Write(
        Stream stream, Trajectory trajectory, PoseFormat format, int? threads = null, bool keepsIds = false)
    {
        double[]? lastColumn = keepsIds && format == PoseFormat.Csv ? trajectory.Times : null;
        trajectory = lastColumn is null ? trajectory : new Trajectory(trajectory.Poses, trajectory.Ids);
        var writer = new RecordWriter(stream, format == PoseFormat.Csv ? ',' : ' ');
        if (format == PoseFormat.Csv)
        {
            writer.AddText(trajectory.Times is null ? "id"u8 : "time"u8)
                .AddText(trajectory.Poses.Dimension == 2 ? "x,y,theta"u8 : "x,y,z,qx,qy,qz,qw"u8);
            (lastColumn is null ? writer : writer.AddText("time"u8)).EndLine();
        }
        else if (trajectory.Ids is [.., > 1UL << 53])
        {
            // Such an id would not survive as a time, so ranks stand in for all.
            trajectory = new Trajectory(trajectory.Poses, Times: trajectory.Times);
        }

        BlockWriter.Write(writer, trajectory.Poses.Count, threads, (block, start, end) =>
        {
            for (int index = start; index < end; index++)
            {
                RecordWriter row = AddRow(block, trajectory, index, format);
                (lastColumn is null ? row : row.Add(lastColumn[index])).EndLine();
            }
        });
        writer.Flush();
    }

    /// <summary>Writes the CSV <c>id,x,y</c>, or in 3D <c>id,x,y,z</c>.</summary>
    public static void WriteLandmarks(Stream stream, ReadOnlySpan<ulong> ids, ReadOnlySpan<double> values, int size)
    {
        var writer = new RecordWriter(stream, ',');
        writer.AddText("id,x,y,z"u8[..(2 + 2 * size)]).EndLine();
        for (int index = 0; index < ids.Length; index++)
        {
            writer.AddId(ids[index]).Add(values.Slice(index * size, size)).EndLine();
        }

        writer.Flush();
    }

    private static RecordWriter AddRow(RecordWriter writer, Trajectory path, int index, PoseFormat format) =>
        format switch
        {
            PoseFormat.Csv => AddLabel(writer, path, index).AddPose(path.Poses, index),
            PoseFormat.Tum => AddLabel(writer, path, index).AddPose(path.Poses[index]),
            PoseFormat.Kitti => AddMatrix(writer, path.Poses[index]),
            _ => throw new ArgumentOutOfRangeException(nameof(format), format, "Not a table of poses."),
        };

    private static RecordWriter AddMatrix(RecordWriter writer, in Pose3 pose)
    {
        Matrix3 rotation = pose.Rotation.ToMatrix();
        for (int row = 0; row < 3; row++)
        {
            writer.Add([rotation[row].X, rotation[row].Y, rotation[row].Z, pose.Position[row]]);
        }

        return writer;
    }

    private static RecordWriter AddLabel(RecordWriter writer, Trajectory trajectory, int index) =>
        trajectory.Times is { } times ? writer.Add(times[index]) : writer.AddId(trajectory.Ids?[index] ?? (ulong)index);
}
