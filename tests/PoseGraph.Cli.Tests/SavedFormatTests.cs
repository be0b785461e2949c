using System.Globalization;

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
