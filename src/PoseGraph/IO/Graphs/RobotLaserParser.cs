using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>Reads the scan in a <c>ROBOTLASER1</c> record.</summary>
internal static class RobotLaserParser
{
    private const string Layout =
        "write ROBOTLASER1 type start fov step max accuracy mode, n and n ranges, m and m remissions, "
        + "and the laser's and robot's poses";

    /// <summary>Fields are counted from the tag, which is field 0.</summary>
    private const int RangeCountField = 8;

    /// <summary>A range counts as a return if it is above zero and below the record's maximum.</summary>
    public static LidarScan Parse(Graph graph, LaserScan scan)
    {
        var record = new Record(graph.Name) { Line = scan.Line };
        List<ReadOnlyMemory<byte>> fields = [];
        foreach (Range range in scan.Text.Span.Split((byte)' '))
        {
            if (!scan.Text[range].IsEmpty)
            {
                fields.Add(scan.Text[range]);
            }
        }

        double maximum = Number(5);
        var ranges = new double[Count(RangeCountField)];
        for (int beam = 0; beam < ranges.Length; beam++)
        {
            double range = RangeAt(RangeCountField + 1 + beam);
            ranges[beam] = range > 0 && range < maximum ? range : double.PositiveInfinity;
        }

        int remissions = RangeCountField + 1 + ranges.Length;
        int poses = remissions + 1 + Count(remissions);
        return new LidarScan(0, Number(2), Number(4), ranges) { Mount = Pose(poses + 3).Between(Pose(poses)) };

        double RangeAt(int field) =>
            NumberParser.TryParse(fields[field].Span, out double range) ? range
            : NumberParser.IsNotFinite(fields[field].Span) ? maximum
            : Number(field);

        double Number(int field) =>
            field < fields.Count ? record.ParseNumber(fields[field].Span) : throw TooShort(record);

        Pose2 Pose(int field) => new(Number(field), Number(field + 1), Number(field + 2));

        int Count(int field) =>
            Number(field) is >= 0 and double count && count < fields.Count - field
                ? (int)count
                : throw TooShort(record);
    }

    /// <summary>Catches a record that is cut short, at a small part of the cost of parsing it.</summary>
    public static void CheckLength(ReadOnlySpan<byte> line, Record record)
    {
        int field = 0;
        foreach (Range range in line.Split((byte)' '))
        {
            field += line[range].IsEmpty ? 0 : 1;
            if (field > RangeCountField)
            {
                // After the ranges come at least the count of remissions and two poses.
                if (record.ParseNumber(line[range]) + 7 <= line[range.End..].Count((byte)' '))
                {
                    return;
                }

                break;
            }
        }

        throw TooShort(record);
    }

    private static InputException TooShort(Record record) =>
        record.Fault("the scan is too short for its counts", Layout);
}
