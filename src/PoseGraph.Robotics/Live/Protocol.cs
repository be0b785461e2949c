using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PoseGraph.Geometry;
using PoseGraph.Robotics.Logs;
using PoseGraph.Robotics.Navigation;
using PoseGraph.Robotics.Wheels;

namespace PoseGraph.Robotics.Live;

/// <summary>
/// Sensor messages and replies as lines of JSON. A line that cannot be read is a <see cref="FormatException"/>, whose
/// message says what is wrong and what to send.
/// </summary>
internal static class Protocol
{
    public const int MostBeams = 20_000;

    /// <summary>Beyond this a number is a fault of the sender, and its square could overflow.</summary>
    private const double Largest = 1e15;

    /// <summary>Lidars report a beam with no return as a range below this, in metres.</summary>
    private const double LeastRange = 0.02;

    /// <summary>A return from further away, in metres, is a fault of the lidar.</summary>
    private const double MostRange = 1000;

    private static readonly JsonDocumentOptions Limits = new() { MaxDepth = 16, AllowTrailingCommas = true };

    public static SensorMessage ReadMessage(ReadOnlySpan<byte> line)
    {
        using JsonDocument document = Parse(line);
        JsonElement keys = document.RootElement;
        return Word(keys, "type") switch
        {
            "scan" => new ScanMessage(ReadScan(keys)),
            "odometry" when keys.TryGetProperty("theta", out _) =>
                new PoseMessage(Number(keys, "time"), ReadPose(keys)),
            "odometry" => new VelocityMessage(Number(keys, "time"), ReadTwist(keys)),
            "ticks" => new TicksMessage(Number(keys, "time"), new(Number(keys, "left"), Number(keys, "right"))),
            "imu" => new ImuMessage(Number(keys, "time"), Number(keys, "omega")),
            _ => throw new FormatException("\"type\" must be scan, odometry, ticks or imu"),
        };
    }

    /// <summary>Only v and omega are needed. The result is null for a line that answers no message.</summary>
    public static Reply? ReadReply(ReadOnlySpan<byte> line)
    {
        using JsonDocument document = Parse(line);
        JsonElement keys = document.RootElement;
        if (keys.TryGetProperty("line", out JsonElement number) && number.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        Pose2 estimate = keys.TryGetProperty("theta", out _) ? ReadPose(keys) : default;
        return new Reply(Number(keys, "time", 0), ReadTwist(keys), estimate)
        {
            Stops = (int)Math.Clamp(Number(keys, "stops", 0), 0, int.MaxValue),
            Conclusion = Word(keys, "outcome") is not { } word ? null
                : Enum.GetValues<Outcome>().Cast<Outcome?>().FirstOrDefault(outcome => WordFor(outcome!.Value) == word)
                    ?? throw new FormatException("\"outcome\" must be null, or a word such as reached"),
        };
    }

    /// <summary>The kinds of message that the simulator sends.</summary>
    public static byte[] Format(SensorMessage message) => Line(writer =>
    {
        writer.WriteString("type", message switch { ScanMessage => "scan", ImuMessage => "imu", _ => "odometry" });
        writer.WriteNumber("time", message.Time);
        switch (message)
        {
            case ScanMessage { Scan: var scan }:
                writer.WriteNumber("angle_min", scan.FirstAngle);
                writer.WriteNumber("angle_increment", scan.AngleStep);
                writer.WriteNumber("time_increment", scan.BeamInterval);
                Write(writer, "ranges", scan.Ranges);
                Write(writer, "intensities", scan.Intensities ?? []);
                break;
            case ImuMessage imu:
                writer.WriteNumber("omega", imu.TurnRate);
                break;
            default:
                Write(writer, ((VelocityMessage)message).Twist);
                break;
        }
    });

    /// <param name="reply">What to say.</param>
    /// <param name="line">The number of the line that it answers, or null if it comes unasked.</param>
    public static byte[] Format(Reply reply, long? line) => Line(writer =>
    {
        writer.WritePropertyName("line");
        writer.WriteRawValue(line?.ToString(CultureInfo.InvariantCulture) ?? "null");
        writer.WriteNumber("time", reply.Time);
        Write(writer, reply.Command);
        writer.WriteNumber("x", reply.Estimate.X);
        writer.WriteNumber("y", reply.Estimate.Y);
        writer.WriteNumber("theta", reply.Estimate.Theta);
        Write(writer, "covariance", reply.Covariance.UpperTriangle());
        writer.WriteNumber("stops", reply.Stops);
        writer.WriteString(
            "state", reply.Conclusion is not null ? "done" : reply.Reason is null ? "driving" : "stopped");
        writer.WriteString("reason", reply.Reason);
        writer.WriteString("outcome", reply.Conclusion is { } outcome ? WordFor(outcome) : null);
    });

    private static string WordFor(Outcome outcome) => JsonNamingPolicy.SnakeCaseLower.ConvertName(outcome.ToString());

    /// <summary>Python writes Infinity and NaN, which JSON lacks, so they are read as null.</summary>
    private static JsonDocument Parse(ReadOnlySpan<byte> line)
    {
        string text = Encoding.UTF8.GetString(line).TrimStart('\uFEFF')
            .Replace("-Infinity", "null").Replace("Infinity", "null").Replace("NaN", "null");
        try
        {
            return text.AsSpan().TrimStart() is ['{', ..]
                ? JsonDocument.Parse(text, Limits)
                : throw new FormatException("this is no JSON object; send one on each line");
        }
        catch (JsonException)
        {
            throw new FormatException(
                $"this is not JSON, or is nested over {Limits.MaxDepth} deep; send one whole object on each line");
        }
    }

    private static LidarScan ReadScan(JsonElement keys)
    {
        double least = Math.Max(Number(keys, "range_min", 0), LeastRange);
        double most = Math.Min(Number(keys, "range_max", MostRange), MostRange);
        double[] ranges = Array.ConvertAll(
            Numbers(keys, "ranges"), range => range >= least && range < most ? range : double.PositiveInfinity);
        if (ranges.Length is < 3 or > MostBeams)
        {
            throw new FormatException($"\"ranges\" must be a list of 3 to {MostBeams:N0} numbers");
        }

        double[] intensities = Numbers(keys, "intensities");
        if (intensities.Length > 0 && intensities.Length != ranges.Length)
        {
            throw new FormatException("\"intensities\" must be as long as \"ranges\", or be left out");
        }

        double step = Number(keys, "angle_increment");
        if (step == 0 || ScanColumns.IsOverATurn(ranges.Length, step))
        {
            throw new FormatException("the beams do not make one sweep; give \"angle_increment\" in radians");
        }

        double interval = Number(keys, "time_increment", 0);
        return Math.Abs(interval) * ranges.Length > 2
            ? throw new FormatException("the sweep takes over 2 s; give \"time_increment\" in seconds")
            : new LidarScan(Number(keys, "time"), Number(keys, "angle_min"), step, ranges)
            {
                Intensities = intensities.Length > 0 ? intensities : null,
                BeamInterval = interval,
            };
    }

    private static Pose2 ReadPose(JsonElement keys) => new(Number(keys, "x"), Number(keys, "y"), Number(keys, "theta"));

    private static Twist ReadTwist(JsonElement keys) => new(Number(keys, "v"), Number(keys, "omega"));

    private static string? Word(JsonElement keys, string name)
    {
        try
        {
            return keys.TryGetProperty(name, out JsonElement value) ? value.GetString() : null;
        }
        catch (InvalidOperationException)
        {
            throw new FormatException($"\"{name}\" must be a word");
        }
    }

    private static double Number(JsonElement keys, string name, double? usual = null) =>
        keys.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null
            ? NumberIn(value) ?? throw new FormatException($"\"{name}\" must be a number below {Largest:0e0}")
            : usual ?? throw new FormatException($"\"{name}\" is missing; give it as a number");

    /// <summary>A missing list is empty. An entry that is null or huge is 0.</summary>
    private static double[] Numbers(JsonElement keys, string name) =>
        !keys.TryGetProperty(name, out JsonElement list) || list.ValueKind == JsonValueKind.Null ? []
        : list.ValueKind == JsonValueKind.Array
            && list.EnumerateArray().All(value => value.ValueKind is JsonValueKind.Number or JsonValueKind.Null)
            ? [.. list.EnumerateArray().Select(value => NumberIn(value) ?? 0)]
            : throw new FormatException($"\"{name}\" must be a list of numbers, with null for no return");

    private static double? NumberIn(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && Math.Abs(number) < Largest
            ? number
            : null;

    private static byte[] Line(Action<Utf8JsonWriter> writeKeys)
    {
        var bytes = new ArrayBufferWriter<byte>();
        var options = new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(bytes, options))
        {
            writer.WriteStartObject();
            writeKeys(writer);
            writer.WriteEndObject();
        }

        return [.. bytes.WrittenSpan, (byte)'\n'];
    }

    private static void Write(Utf8JsonWriter writer, Twist twist)
    {
        writer.WriteNumber("v", twist.Speed + 0.0);
        writer.WriteNumber("omega", twist.TurnRate + 0.0);
    }

    private static void Write(Utf8JsonWriter writer, string name, double[] values)
    {
        writer.WriteStartArray(name);
        foreach (double value in values)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }

        writer.WriteEndArray();
    }
}
