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
        "give --background-extent X0,Y0,X1,Y1, or --background-pin ID=COLUMN,ROW twice, or a ROS map's .yaml";

    private readonly Option<string[]> images = Flags.Texts(
        "--background", "FILE", "A floor plan underneath: a ROS map's .yaml, or an image placed by extent or pins");

    private readonly Option<string[]> extents =
        Flags.Texts("--background-extent", "X0,Y0,X1,Y1", "Its lower left and upper right corners, in metres");

    private readonly Option<string[]> pins = Flags.Texts(
        "--background-pin", "ID=COL,ROW", "This pose lies at this pixel, counted from the top left; give two");

    private readonly Option<bool> map =
        Flags.Switch("--map", "Draw the occupancy grid of a graph's laser scans, before and after optimizing");

    /// <summary>For <c>Takes</c>.</summary>
    public Symbol[] Symbols => [.. PlanSymbols, map];

    /// <summary>The same without <c>--map</c>, for a command that draws scans unasked.</summary>
    public Symbol[] PlanSymbols => [images, extents, pins];

    /// <summary>Checks the options and reads the image. Call it before the work.</summary>
    /// <param name="job">The run.</param>
    /// <param name="hasPicture">False when no picture will be drawn, which makes these options a mistake.</param>
    public Backdrop Prepare(Job job, bool hasPicture = true)
    {
        if (!hasPicture && (job.Has(images) || job.Has(map)))
        {
            throw new InputException(
                $"{(job.Has(images) ? images.Name : map.Name)} needs a picture", "drop --no-plot");
        }
        bool hasPlan = job.Has(images) || job.Has(extents) || job.Has(pins);
        return hasPlan ? PrepareEach(job, graphs: 1)[0] : new Backdrop(job, job.Has(map));
    }

    /// <summary>One floor plan for all graphs, or one for each. Extents or pins go to the images in turn.</summary>
    public Backdrop[] PrepareEach(Job job, int graphs)
    {
        string[] paths = job.Get(images);
        var boxes = new Queue<Box>(job.Get(extents).Select(ParseExtent));
        var pinned = new Queue<(ulong, Point2)>(job.Get(pins).Select(ParsePin));
        CheckCounts(paths, graphs, boxes.Count, pinned.Count);
        var bare = new Backdrop(job, job.Has(map));
        Backdrop[] backdrops = paths is [] ? [bare] : Array.ConvertAll(paths, Read);
        return [.. Enumerable.Range(0, graphs).Select(graph => backdrops[graph % backdrops.Length])];

        Backdrop Read(string path)
        {
            if (RosMap.IsNamedBy(path))
            {
                using Stream yaml = job.OpenInput(path);
                var placed = RosMap.Read(yaml, path);
                return bare with { Plan = ReadImage(job, placed.ImageFor(path)), RosMap = placed };
            }

            return boxes.Count > 0
                ? bare with { Plan = ReadImage(job, path), Extent = boxes.Dequeue() }
                : bare with { Plan = ReadImage(job, path), Pins = [pinned.Dequeue(), pinned.Dequeue()] };
        }
    }

    private static FloorPlan ReadImage(Job job, string path)
    {
        using Stream stream = job.OpenInput(path);
        return FloorPlan.Read(stream, Job.NameOf(path));
    }

    private static void CheckCounts(string[] paths, int graphs, int extentCount, int pinCount)
    {
        if (paths.Length > 1 && paths.Length != graphs)
        {
            throw new InputException(
                $"there are {paths.Length} backgrounds",
                graphs == 1 ? "give one" : $"give one, or one for each of the {graphs} graphs in their order");
        }

        int unplaced = paths.Count(path => !RosMap.IsNamedBy(path));
        if (unplaced == 0 && extentCount + pinCount > 0)
        {
            throw paths is []
                ? new InputException("there is no image to place", "add --background IMAGE")
                : new InputException("a ROS map places itself", "drop --background-extent and --background-pin");
        }

        if (extentCount > 0 ? pinCount > 0 || extentCount != unplaced : pinCount != 2 * unplaced)
        {
            bool isTwice = extentCount > unplaced || (extentCount > 0 && pinCount > 0);
            throw new InputException(
                isTwice ? "the background is placed in two ways" : "the background needs a place", Placing);
        }
    }

    private static Box ParseExtent(string text) =>
        Flags.ParseNumbers(text) is [var left, var bottom, var right, var top] && left < right && bottom < top
            ? new Box(left, right, bottom, top)
            : throw new InputException(
                $"--background-extent cannot be '{text}'",
                "give the lower left and upper right corners in metres, such as -5,0,30,20");

    private static (ulong Id, Point2 Pixel) ParsePin(string text) =>
        text.Split('=') is [var pose, var pixel]
        && ulong.TryParse(pose, CultureInfo.InvariantCulture, out ulong id)
        && Flags.ParseNumbers(pixel) is [var column, var row]
            ? (id, new Point2(column, row))
            : throw new InputException(
                $"--background-pin cannot be '{text}'", "write ID=COLUMN,ROW, such as 0=120,455");
}
