using System.Globalization;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests.Robots;

/// <summary>What the tests of the commands for robot logs share.</summary>
public abstract class RobotSandbox : Sandbox
{
    protected static string[] Words(string line) => line.Split(' ');

    /// <summary>The numbers of a CSV file below its header.</summary>
    protected static double[][] Rows(string path) =>
    [
        .. File.ReadLines(path).Skip(1)
            .Select(
                line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))),
    ];

    protected static void AssertNear(double[] expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) <= tolerance);

    protected static void AssertEnd(double[] expected, JsonNode result, double tolerance) =>
        AssertNear(expected, result["end"]!.AsArray().Select(number => (double)number!), tolerance);
}
