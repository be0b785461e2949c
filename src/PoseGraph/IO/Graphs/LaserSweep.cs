using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Model;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// The content of a <c>ROBOTLASER1</c> record. Beam i points along StartAngle + i × Step in the sensor's frame.
/// </summary>
/// <param name="StartAngle">In radians.</param>
/// <param name="Step">In radians.</param>
/// <param name="MaximumRange">A range this long or longer means no return.</param>
/// <param name="Ranges">In metres.</param>
/// <param name="Sensor">The laser as seen from the robot.</param>
internal sealed record LaserSweep(double StartAngle, double Step, double MaximumRange, double[] Ranges, Pose2 Sensor)
{
    private const string Layout =
        "write ROBOTLASER1 type start fov step max accuracy mode, n and n ranges, m and m remissions, "
        + "and the laser's and robot's poses";

    /// <summary>Counted from the tag, which is field 0.</summary>
    private const int RangeCountField = 8;

    /// <summary>A beam that is NaN or infinite is given the maximum range.</summary>
    public static LaserSweep Parse(Graph graph, LaserScan scan)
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
        for (int beam = 0, field = RangeCountField + 1; beam < ranges.Length; beam++, field++)
        {
            bool isNumber = NumberParser.TryParse(fields[field].Span, out double range);
            ranges[beam] = isNumber ? range : NumberParser.IsNotFinite(fields[field].Span) ? maximum : Number(field);
        }

        int remissions = RangeCountField + 1 + ranges.Length, poses = remissions + 1 + Count(remissions);
        return new LaserSweep(Number(2), Number(4), maximum, ranges, Pose(poses + 3).Between(Pose(poses)));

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
            if (!line[range].IsEmpty && field++ == RangeCountField)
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

    /// <summary>Where each beam that returned ended, in the world, for a robot at the given pose.</summary>
    public IEnumerable<Point2> Hits(Pose2 robot)
    {
        Pose2 laser = robot * Sensor;
        for (int beam = 0; beam < Ranges.Length; beam++)
        {
            if (Ranges[beam] > 0 && Ranges[beam] < MaximumRange)
            {
                yield return laser.Position + Point2.FromPolar(Ranges[beam], laser.Theta + StartAngle + beam * Step);
            }
        }
    }

    private static InputException TooShort(Record record) =>
        record.Fault("the scan is too short for its counts", Layout);
}
