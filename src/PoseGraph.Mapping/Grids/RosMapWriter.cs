using System.Globalization;
using System.Text;

namespace PoseGraph.Mapping.Grids;

/// <summary>
/// Writes a grid as the map servers of ROS and Nav2 load it: a PGM image and a YAML file that places it.
/// </summary>
internal static class RosMapWriter
{
    private const byte Occupied = 0, Unknown = 205, Free = 254;

    /// <summary>The image's first row is the one with the greatest y.</summary>
    public static void WriteImage(Stream stream, OccupancyGrid grid)
    {
        stream.Write(Encoding.ASCII.GetBytes($"P5\n{grid.Width} {grid.Height}\n255\n"));
        var shades = new byte[grid.Width];
        for (int row = grid.Height - 1; row >= 0; row--)
        {
            for (int column = 0; column < shades.Length; column++)
            {
                shades[column] =
                    grid[column, row] switch { Occupancy.Occupied => Occupied, Occupancy.Free => Free, _ => Unknown };
            }

            stream.Write(shades);
        }
    }

    /// <summary>
    /// A server takes a shade as the occupancy 1 − shade / 255, which is 0.19608 for an unknown cell. The common
    /// <c>free_thresh</c> of 0.25 would make such a cell free.
    /// </summary>
    /// <param name="writer">Takes the YAML.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="imageName">The image's path from the YAML file's folder.</param>
    public static void WriteDescription(TextWriter writer, OccupancyGrid grid, string imageName)
    {
        writer.WriteLine($"image: {Scalar(imageName)}");
        writer.WriteLine("mode: trinary");
        writer.WriteLine($"resolution: {Number(grid.Resolution)}");
        writer.WriteLine($"origin: [{Number(grid.Origin.X)}, {Number(grid.Origin.Y)}, 0.0]");
        writer.WriteLine("negate: 0");
        writer.WriteLine("occupied_thresh: 0.65");
        writer.WriteLine("free_thresh: 0.196");
    }

    /// <summary>YAML 1.1 reads a number as a float only if it has a point, and no bare exponent.</summary>
    private static string Number(double value) => value.ToString("0.0###########", CultureInfo.InvariantCulture);

    /// <summary>The text as it is if YAML would read it so, or else in quotes.</summary>
    private static string Scalar(string text) =>
        text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' or '-')
            ? text
            : $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char letter) =>
        letter is '"' or '\\' ? $"\\{letter}" : char.IsControl(letter) ? $"\\u{(int)letter:x4}" : $"{letter}";
}
