using System.Text;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Common.Robots;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Text;
using PoseGraph.Robotics.Lidar;
using PoseGraph.Robotics.Logs;

namespace PoseGraph.Cli.Commands.Localizing;

/// <summary>
/// Answers each scan of standard input with a row as it arrives, and keeps the text for the final result.
/// </summary>
/// <param name="job">The run.</param>
/// <param name="format">What the user says of the scans.</param>
/// <param name="body">The part whose poses are reported, as seen from the lidar.</param>
/// <param name="isPoseFile">Whether the rows stand for <c>-o -</c>, and so hold only poses.</param>
internal sealed class LiveLocalizer(Job job, ScanFormat format, Pose2 body, bool isPoseFile)
{
    /// <summary>Each line is read below this many of the first scans, which show the layout of the columns.</summary>
    private const int LayoutScans = 4;

    /// <summary>Input that shows no scan in this many lines, such as gzip, is answered when it ends.</summary>
    private const int MostHeadLines = 100;

    private readonly List<byte> text = [];
    private byte[] head = [];
    private int answered;

    /// <summary>Answers scans until the input ends, and returns all of it.</summary>
    public Table Follow(Beacon[] beacons, LocalizerOptions options)
    {
        job.ClaimStandardOutput();
        var localizer = new OnlineLocalizer(beacons, options);
        foreach ((int index, LiveLine line) in LiveLines.Of(job.OpenInput("-")).Index())
        {
            text.AddRange(line.Bytes);
            InputLimits.CheckSize("stdin", text.Count);
            if (!line.IsWhole && line.Bytes.AsSpan().IndexOfAny("\r\n"u8) < 0)
            {
                throw InputLimits.LineTooLong("stdin", index + 1);
            }

            if (!line.IsBlank && line.IsWhole && (answered > 0 || index < MostHeadLines) && Parse(line) is { } log)
            {
                foreach (LidarScan scan in log.Scans.Skip(Math.Min(answered, LayoutScans)))
                {
                    Answer(log.IsTimed ? scan.Time : null, localizer.Locate(scan));
                }
            }
        }

        return TableOf([.. text]);
    }

    /// <summary>Answers the scans that could not be read as they came.</summary>
    public void CatchUp(Localization run)
    {
        while (answered < run.Results.Length)
        {
            Answer(run.Log.IsTimed ? run.Log.Scans[answered].Time : null, run.Results[answered]);
        }
    }

    private static Table TableOf(byte[] bytes) => Table.Read(new MemoryStream(bytes), "stdin");

    private ScanLog Read(byte[] bytes) => new ScanLogReader(TableOf(bytes), format, new Diagnostics()).Read();

    /// <summary>The first scans and that of this line, or null if they cannot be read yet.</summary>
    private ScanLog? Parse(LiveLine line)
    {
        head = answered <= LayoutScans ? [.. text[..^line.Bytes.Length]] : head;
        try
        {
            return Read([.. head, .. line.Bytes]);
        }
        catch (InputException) when (answered > 0)
        {
            // Reading all of it again gives the refusal with its true line number.
            ScanLog all = Read([.. text]);
            IEnumerable<LidarScan> first = all.Scans.Take(Math.Min(answered, LayoutScans));
            return all with { Scans = [.. first, .. all.Scans.Skip(answered)] };
        }
        catch (InputException)
        {
            return null;
        }
    }

    private void Answer(double? time, ScanResult result)
    {
        Pose2? pose = result.Belief?.Pose * body;
        string label = time is null ? "id" : "time";
        string status = Json.Word(result.Status);
        string row;
        if (job.WantsJson())
        {
            row = Json.Format(new JsonObject
            {
                [label] = time ?? answered,
                ["x"] = pose?.X,
                ["y"] = pose?.Y,
                ["theta"] = pose?.Theta,
                ["status"] = status,
            }) + "\n";
        }
        else
        {
            string cells = $"{time ?? answered},{pose?.X},{pose?.Y},{pose?.Theta}";
            row = (answered > 0 ? "" : $"{label},x,y,theta{(isPoseFile ? "" : ",status")}\n")
                + (!isPoseFile ? $"{cells},{status}\n" : pose is null ? "" : $"{cells}\n");
        }

        job.Send(Encoding.UTF8.GetBytes(row));
        answered++;
    }
}
