using System.CommandLine;
using System.Globalization;
using PoseGraph.Cli.Shell;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Robotics.Mazes;
using PoseGraph.Robotics.Worlds;

namespace PoseGraph.Cli.Common.Robots;

/// <summary>A point on the command line, and perhaps a heading.</summary>
internal readonly record struct Place(Point2 Point, double? Heading);

/// <summary>Kinds of option that `simulate` and `drive` share.</summary>
internal static class WorldFlags
{
    public static Argument<string?> OptionalFile(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.ZeroOrOne, DefaultValueFactory = _ => null };

    public static Option<double?> Between(
        string name, string valueName, string description, double least, double most) =>
        Flags.Parsed<double>(
            name,
            valueName,
            description,
            $"a number from {least} to {most}",
            text => Flags.ParseNumber(text) is { } value && value >= least && value <= most ? value : null);

    public static Option<double?> LidarNoise() =>
        Between("--sigma-range", "METRES", "The noise of a lidar's range [default: 0.01]", 0, 1);

    public static Option<double?> Latency() =>
        Between("--latency", "SECONDS", "From a command until the motors get it [default: 0.1]", 0, 2);

    public static Option<double?> Thickness(string description) =>
        Between("--wall-thickness", "METRES", description, 0, 10);

    public static Option<Place?> Start(string description) => Flags.Parsed<Place>(
        "--start",
        "X,Y[,THETA]",
        description,
        "x,y or x,y,theta in metres and radians, such as 0.35,0.35,1.57 or 0.35,0.35,90deg",
        text => text.Split(',') switch
        {
            [string x, string y] when ParsePoint(x, y) is { } point => new Place(point, null),
            [string x, string y, string theta] when ParsePoint(x, y) is { } point
                && RobotFlags.ParseAngle(theta) is { } heading => new Place(point, Angle.Wrap(heading)),
            _ => null,
        });

    public static Option<Point2?> Point(string name, string description) => Flags.Parsed<Point2>(
        name,
        "X,Y",
        description,
        "x,y in metres, such as 1,2.5",
        text => text.Split(',') is [string x, string y] ? ParsePoint(x, y) : null);

    public static Option<(int Columns, int Rows)?> Size(string description) => Flags.Parsed<(int, int)>(
        "--size",
        "WxH",
        description,
        $"columns and rows from 2 to {MazeGrid.MostCells}, such as 8x6",
        text => text.Split('x', 'X', '×') is { Length: <= 2 } sides
            && (ParseSide(sides[0]), ParseSide(sides[^1])) is ({ } columns, { } rows)
            ? (columns, rows)
            : null);

    /// <summary>Refuses options that shape a generated world, when the world comes from a file.</summary>
    public static void ForbidWithFile(this Job job, params Option[] options)
    {
        if (Array.Find(options, job.Has) is { } given)
        {
            throw new InputException(
                $"{given.Name} applies only to a generated world", $"drop the file, or {given.Name}");
        }
    }

    private static Point2? ParsePoint(string x, string y) =>
        (Flags.ParseNumber(x), Flags.ParseNumber(y)) is ({ } across, { } up)
            && Math.Max(Math.Abs(across), Math.Abs(up)) <= PointList.Furthest
            ? new Point2(across, up)
            : null;

    private static int? ParseSide(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int cells) && cells is >= 2 and <= MazeGrid.MostCells
            ? cells
            : null;
}
