using System.Globalization;

namespace PoseGraph.Cli.Tests;

internal static class SavedPoses
{
    /// <summary>Checks a row of a poses CSV to 1e-4: θ modulo 2π, and a quaternion up to its sign.</summary>
    public static void AssertHas(string path, string id, double[] expected)
    {
        double[] actual =
        [
            .. File.ReadLines(path).Select(line => line.Split(',')).Single(cells => cells[0] == id).Skip(1)
                .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
        if (actual.Length == 3)
        {
            actual[2] = expected[2] + Math.IEEERemainder(actual[2] - expected[2], Math.Tau);
        }
        else if (actual.Zip(expected, (first, second) => first * second).Skip(3).Sum() < 0)
        {
            actual = [.. actual[..3], .. actual[3..].Select(part => -part)];
        }

        Assert.Equal(expected, actual, (first, second) => Math.Abs(first - second) <= 1e-4);
    }
}
