using PoseGraph.Geometry;

namespace PoseGraph.Formats;

/// <summary>Writes poses and landmarks as tables whose numbers read back exactly. Streams stay open.</summary>
internal static class TrajectoryWriter
{
    /// <summary>A CSV file's first column is <c>time</c> if the trajectory has times, else <c>id</c>.</summary>
    public static void Write(Stream stream, Trajectory trajectory, PoseFormat format)
    {
        var writer = new RecordWriter(stream, format == PoseFormat.Csv ? ',' : ' ');
        Action<RecordWriter, Trajectory> write = format switch
        {
            PoseFormat.Csv => WriteCsv,
            PoseFormat.Tum => WriteTum,
            PoseFormat.Kitti => WriteKitti,
            _ => throw new ArgumentOutOfRangeException(nameof(format), format, "Not a table of poses."),
        };
        write(writer, trajectory);
        writer.Flush();
    }

    /// <summary>Writes the CSV <c>id,x,y</c>.</summary>
    public static void WriteLandmarks(Stream stream, ReadOnlySpan<ulong> ids, ReadOnlySpan<Point2> landmarks)
    {
        var writer = new RecordWriter(stream, ',');
        writer.AddText("id,x,y"u8).EndLine();
        for (int index = 0; index < landmarks.Length; index++)
        {
            writer.AddId(ids[index]).Add(landmarks[index].X).Add(landmarks[index].Y).EndLine();
        }

        writer.Flush();
    }

    private static void WriteCsv(RecordWriter writer, Trajectory trajectory)
    {
        PoseList poses = trajectory.Poses;
        writer.AddText(trajectory.Times is null ? "id"u8 : "time"u8)
            .AddText(poses.Dimension == 2 ? "x,y,theta"u8 : "x,y,z,qx,qy,qz,qw"u8)
            .EndLine();
        for (int index = 0; index < poses.Count; index++)
        {
            AddLabel(writer, trajectory, index).AddPose(poses, index).EndLine();
        }
    }

    /// <summary>An id above 2⁵³ would not survive as a time, so ranks then stand in for all.</summary>
    private static void WriteTum(RecordWriter writer, Trajectory trajectory)
    {
        trajectory = trajectory.Ids is [.., > 1UL << 53] ? trajectory with { Ids = null } : trajectory;
        for (int index = 0; index < trajectory.Poses.Count; index++)
        {
            AddLabel(writer, trajectory, index).AddPose(trajectory.Poses[index]).EndLine();
        }
    }

    private static void WriteKitti(RecordWriter writer, Trajectory trajectory)
    {
        for (int index = 0; index < trajectory.Poses.Count; index++)
        {
            Pose3 pose = trajectory.Poses[index];
            Matrix3 rotation = pose.Rotation.ToMatrix();
            for (int row = 0; row < 3; row++)
            {
                writer.Add([rotation[row].X, rotation[row].Y, rotation[row].Z, pose.Position[row]]);
            }

            writer.EndLine();
        }
    }

    private static RecordWriter AddLabel(RecordWriter writer, Trajectory trajectory, int index) =>
        trajectory.Times is { } times ? writer.Add(times[index]) : writer.AddId(trajectory.Ids?[index] ?? (ulong)index);
}
