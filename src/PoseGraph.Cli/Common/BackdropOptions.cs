using System.CommandLine;
using System.Globalization;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Plotting;

namespace PoseGraph.Cli.Common;

/// <summary>The options for what goes under a path: a floor plan, or the map that a graph's laser scans give.</summary>
internal sealed class BackdropOptions
{
    private const string Placing =
        "give --background-extent X0,Y0,X1,Y1, or --background-pin ID=COLUMN,ROW twice";

    private readonly Option<string?> image =
        Flags.Text("--background", "IMAGE", "A floor plan to draw underneath, placed by its extent or by two pins");

    private readonly Option<Box?> extent = Flags.Parsed<Box>(
        "--background-extent",
        "X0,Y0,X1,Y1",
        "Its lower left and upper right corners, in metres",
        "the lower left and upper right corners in metres, such as -5,0,30,20",
        text => Flags.ParseNumbers(text) is [var left, var bottom, var right, var top] && left < right && bottom < top
            ? new Box(left, right, bottom, top)
            : null);

    private readonly Option<string[]> pins = Flags.Texts(
        "--background-pin", "ID=COL,ROW", "This pose lies at this pixel, counted from the top left; give two");

    private readonly Option<bool> map =
        Flags.Switch("--map", "Draw the occupancy grid of a graph's laser scans, before and after optimizing");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [image, extent, pins, map];

    /// <summary>Checks the options and reads the image. Call it before the work.</summary>
    /// <param name="job">The run.</param>
    /// <param name="hasPicture">False when no picture will be drawn, which makes these options a mistake.</param>
    public Backdrop Prepare(Job job, bool hasPicture = true)
    {
        (string? path, Box? edges) = (job.Get(image), job.Get(extent));
        (ulong, Point2)[] pinned = Array.ConvertAll(job.Get(pins), ParsePin);
        if (!hasPicture && (path is not null || job.Get(map)))
        {
            throw new InputException($"{(path is null ? map.Name : image.Name)} needs a picture", "drop --no-plot");
        }

        if (path is null)
        {
            return edges is null && pinned.Length == 0
                ? new Backdrop(job, job.Get(map))
                : throw new InputException("there is no image to place", "add --background IMAGE");
        }

        if (pinned.Length != (edges is null ? 2 : 0))
        {
            throw new InputException(
                edges is null ? "the background needs a place" : "the background is placed in two ways", Placing);
        }

        using Stream stream = job.OpenInput(path);
        return new Backdrop(job, job.Get(map))
        {
            Plan = FloorPlan.Read(stream, Job.NameOf(path)),
            Extent = edges,
            Pins = pinned,
        };
    }

    private static (ulong Id, Point2 Pixel) ParsePin(string text) =>
        text.Split('=') is [var pose, var pixel]
        && ulong.TryParse(pose, CultureInfo.InvariantCulture, out ulong id)
        && Flags.ParseNumbers(pixel) is [var column, var row]
            ? (id, new Point2(column, row))
            : throw new InputException(
                $"--background-pin cannot be '{text}'", "write ID=COLUMN,ROW, such as 0=120,455");
}
