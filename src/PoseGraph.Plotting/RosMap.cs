using System.Text;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace PoseGraph.Plotting;

/// <summary>The YAML file that ROS saves beside the image of a map, and that places it.</summary>
/// <param name="Image">Its path, as the file gives it.</param>
/// <param name="Resolution">Metres to a pixel.</param>
/// <param name="Origin">The pose of the image's lower left corner.</param>
/// <param name="IsNegated">Whether obstacles are white.</param>
internal sealed record RosMap(string Image, double Resolution, Pose2 Origin, bool IsNegated)
{
    private const int MostBytes = 64 << 10;
    private const string Layout = "write image: map.pgm, resolution: 0.05 and origin: [x, y, yaw], a line each";

    public static bool IsNamedBy(string path) => Path.GetExtension(path).ToUpperInvariant() is ".YAML" or ".YML";

    public static RosMap Read(Stream stream, string name)
    {
        ReadOnlyMemory<byte> text = TextFile.WithPlainSpaces(TextFile.Read(stream, name));
        if (text.Length > MostBytes)
        {
            throw new InputException(name, 0, $"this is over {MostBytes >> 10} kB, so it is no ROS map", Layout);
        }

        Dictionary<string, Entry> entries = Entries(Encoding.UTF8.GetString(text.Span), name);
        Entry image = Required("image"), resolution = Required("resolution"), origin = Required("origin");
        return new RosMap(
            image.Values is [[_, ..] path] ? path : throw Fault(image, "the image is not named"),
            Numbers(resolution) is [> 1e-9 and < 1e9 and var metres]
                ? metres
                : throw Fault(resolution, "the resolution is not a length above 0"),
            Numbers(origin with { Values = WithYaw(origin.Values) }) is [var x, var y, var yaw]
                ? new Pose2(x, y, yaw)
                : throw Fault(origin, "the origin is not three numbers"),
            entries.GetValueOrDefault("negate")?.Values is ["1" or "true" or "True" or "TRUE"]);

        Entry Required(string key) => entries.GetValueOrDefault(key)
            ?? throw new InputException(name, 0, $"this ROS map has no {key}", Layout);

        InputException Fault(Entry entry, string problem) => new(name, entry.Line, problem, Layout);
    }

    /// <summary>
    /// Where the image is, for a YAML file at <paramref name="path"/>. ROS often records a full path, which no longer
    /// holds once the two files are moved; the image is then looked for beside the YAML file.
    /// </summary>
    public string ImageFor(string path)
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        string named = Path.Combine(folder, Image);
        string beside = Path.Combine(folder, Image[(Image.LastIndexOfAny(['/', '\\']) + 1)..]);
        return File.Exists(named) ? named
            : File.Exists(beside) ? beside
            : throw new InputException(path, 0, $"its image {Image} is missing", "put the image beside this file");
    }

    /// <summary>ROS 1 saves a yaw of NaN for a map that has no orientation.</summary>
    private static string[] WithYaw(string[] origin) =>
        origin is [var x, var y, "nan" or "-nan" or ".nan"] ? [x, y, "0"] : origin;

    private static double[]? Numbers(Entry entry)
    {
        var numbers = new double[entry.Values.Length];
        for (int index = 0; index < numbers.Length; index++)
        {
            if (!NumberParser.TryParse(Encoding.UTF8.GetBytes(entry.Values[index]), out numbers[index]))
            {
                return null;
            }
        }

        return numbers;
    }

    /// <summary>The keys at the top. What is nested under one is flattened, so depth costs no stack.</summary>
    private static Dictionary<string, Entry> Entries(string text, string name)
    {
        Dictionary<string, Entry> entries = [];
        try
        {
            var parser = new Parser(new StringReader(text));
            parser.Consume<StreamStart>();
            bool isMapping = parser.TryConsume<DocumentStart>(out _) && parser.TryConsume<MappingStart>(out _);
            while (isMapping && parser.TryConsume<Scalar>(out Scalar? key))
            {
                var entry = new Entry((int)key.Start.Line, ScalarsOfNext(parser));
                if (!entries.TryAdd(key.Value, entry) && !entries[key.Value].Values.SequenceEqual(entry.Values))
                {
                    throw new InputException(name, entry.Line, $"{key.Value} is given twice", "delete one");
                }
            }
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException)
        {
            long line = (failure as YamlException)?.Start.Line ?? 0;
            throw new InputException(name, (int)line, "this is not YAML", Layout);
        }

        return entries;
    }

    private static string[] ScalarsOfNext(Parser parser)
    {
        List<string> values = [];
        int depth = 0;
        do
        {
            ParsingEvent next = parser.Consume<ParsingEvent>();
            depth += next.NestingIncrease;
            if (next is Scalar scalar)
            {
                values.Add(scalar.Value);
            }
        }
        while (depth > 0);
        return [.. values];
    }

    private sealed record Entry(int Line, string[] Values);
}
