using System.Globalization;
using System.Text.RegularExpressions;

namespace PoseGraph.Cli.Tests;

/// <summary>Files that a release has written stay readable, and its tables keep their layout.</summary>
public class SavedFormatTests : Sandbox
{
    [Theory]
    [InlineData("planar.g2o")]
    [InlineData("planar.csv")]
    [InlineData("planar.tum")]
    [InlineData("planar.kitti")]
    [InlineData("spatial.g2o")]
    [InlineData("spatial.csv")]
    [InlineData("spatial.tum")]
    [InlineData("spatial.kitti")]
    public void EachSampleReadsAsThePosesThatWereSaved(string name)
    {
        RunJson("convert", Sample(name), "poses.kitti", "--strict");
        AssertSameTable(Sample(Path.ChangeExtension(name, "kitti")), "poses.kitti");
    }

    [Theory]
    [InlineData("planar")]
    [InlineData("spatial")]
    public void EachFormatIsStillWrittenTheSameWay(string stem)
    {
        foreach (string name in (string[])[$"{stem}.g2o", $"{stem}.csv", $"{stem}.tum"])
        {
            RunJson("convert", Sample($"{stem}.g2o"), name);
            AssertSameTable(Sample(name), name);
        }
    }

    [Fact]
    public void LandmarksAreStillWrittenTheSameWay()
    {
        RunJson("convert", Sample("planar.g2o"), "poses.csv", "--landmarks", "landmarks.csv");
        AssertSameTable(Sample("planar.landmarks.csv"), "landmarks.csv");
    }

    [Theory]
    [InlineData("scans.g2o", "scans.g2o")]
    [InlineData("scans.g2o", "scans.csv")]
    [InlineData("fused.g2o", "fused.g2o")]
    public void ScansTimesAndFixesAreStillReadAndWrittenTheSameWay(string from, string to)
    {
        RunJson("convert", Sample(from, "0.2.0"), to, "--strict");
        AssertSameTable(Sample(to, "0.2.0"), to);
    }

    [Fact]
    public void AGridIsStillWrittenTheSameWayAndOpens()
    {
        RunJson("optimize", Sample("scans.g2o", "0.2.0"), "--grid", "grid.yaml", "--resolution", "0.25", "--no-plot");
        Assert.All(
            ["grid.yaml", "grid.pgm"],
            name => Assert.Equal(File.ReadAllBytes(Sample(name, "0.2.0")), File.ReadAllBytes(name)));

        RunJson("plot", "scans.poses.csv", "--background", Sample("grid.yaml", "0.2.0"), "-o", "map.svg", "--strict");
        Assert.Contains("<image", File.ReadAllText("map.svg"), StringComparison.Ordinal);
    }

    /// <summary>Degrees come from a solve, so they are held to a decimetre. All else must be the same.</summary>
    [Theory]
    [InlineData("track.geojson")]
    [InlineData("track.gpx")]
    public void TracksForMapViewersAreStillWrittenTheSameWay(string name)
    {
        string fixes = Sample("track.gps.csv", "0.2.0");
        RunJson("fuse", Sample("track.csv", "0.2.0"), "--gps", fixes, "-o", name, "--no-plot");

        Assert.Equal(Parts(Sample(name, "0.2.0")), Parts(name), (first, second) => first == second
            || (double.TryParse(first, CultureInfo.InvariantCulture, out double number)
                && Math.Abs(number - double.Parse(second, CultureInfo.InvariantCulture)) < 1e-6));

        static string[] Parts(string path) => Regex.Split(File.ReadAllText(path), @"(\d+\.\d{9})");
    }

    private static string Sample(string name, string release = "0.1.0") =>
        Repository.File($"tests/PoseGraph.Cli.Tests/Saved/{release}/{name}");

    /// <summary>Sines may differ in their last bit between machines.</summary>
    private static void AssertSameTable(string expected, string actual)
    {
        char separator = expected.EndsWith(".csv", StringComparison.Ordinal) ? ',' : ' ';
        Assert.Equal(Cells(expected), Cells(actual), (first, second) => first == second
            || (double.TryParse(first, CultureInfo.InvariantCulture, out double number)
                && Math.Abs(number - double.Parse(second, CultureInfo.InvariantCulture)) < 1e-12));

        string[] Cells(string path) =>
            File.ReadAllText(path).Replace("\n", $"{separator}\n{separator}").Split(separator);
    }
}
