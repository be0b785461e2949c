using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using PoseGraph.Workflows.Generation;
using static PoseGraph.Tests.IO.GraphText;

namespace PoseGraph.Tests.IO;

/// <summary>However a file was saved, and whichever path reads it, the graph is the same.</summary>
public class GraphVariationTests
{
    private static readonly Dictionary<string, Func<string, string>> Edits = new()
    {
        ["CRLF"] = text => text.Replace("\n", "\r\n"),
        ["CR"] = text => text.Replace("\n", "\r"),
        ["CR CR LF"] = text => text.Replace("\n", "\r\r\n"),
        ["no last line end"] = text => text.TrimEnd(),
        ["tabs"] = text => text.Replace(" ", "\t"),
        ["runs of spaces"] = text => text.Replace(" ", "   ").Replace("\n", " \n  "),
        ["no-break spaces"] = text => text.Replace(" ", "\u00A0"),
        ["blank and # lines"] = text => text.Replace("\n", "\n\n# EDGE_SE2 7 8\n"),
        ["remarks"] = text => text.Replace("\n", " # 5 m\n"),
        ["lower case"] = text => text.ToLowerInvariant(),
        ["commas"] = text => text.Replace(" ", ","),
        ["commas and spaces"] = text => text.Replace(" ", ", "),
        ["padded rows"] = text => text.Replace(" ", ",").Replace("\n", ",,,\n,,,,\n"),
        ["quoted cells"] = text => Regex.Replace(text, @"[^ \n]+", "\"$0\"").Replace(" ", ","),
        ["semicolons and decimal commas"] = text => text.Replace(" ", ";").Replace(".", ","),
        ["decimal commas"] = text => text.Replace(".", ","),
        ["three-digit exponents"] = text => Regex.Replace(text, @"\d\.\d+(?= |\n)", "$0e+000"),
        ["Unicode minus"] = text => text.Replace("-", "\u2212"),
        ["title"] = text => $"Second floor, run 3\nRecorded 2024-05-06 10:15\n\n{text}",
        ["header"] = text => $"type from to dx dy dtheta\n{text}",
        ["byte-order mark"] = text => $"\uFEFF{text}",
    };

    public static TheoryData<string> EditNames => [.. Edits.Keys];

    [Theory]
    [MemberData(nameof(EditNames))]
    public void AnOrdinaryVariationChangesNothing(string edit) =>
        Assert.All(SampleGraphs.All, text => AssertSame(Read(text), Read(Edits[edit](text))));

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void AnyEncodingIsRead(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.Preamble : [], .. encoding.GetBytes($"# Hähnel\n{SampleGraphs.Planar}")];
        AssertSame(Read(SampleGraphs.Planar), Read(bytes));
    }

    [Fact]
    public void GzipIsReadUnlessItIsCutShort()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(SampleGraphs.Spatial));
        }

        AssertSame(Read(SampleGraphs.Spatial), Read(packed.ToArray()));
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Read(packed.ToArray()[..^20])).Message);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void LargeFilesReadAlikeOnAnyPathAndThreadCount(int dimension)
    {
        Graph graph = Large(dimension);
        string text = Write(graph, threads: 1);
        Assert.Equal(text, Write(graph, threads: 2));

        // Lower-case tags keep every line off the fast paths.
        Graph careful = Read(text.ToLowerInvariant());
        Assert.Equal(graph.Relative.Information, careful.Relative.Information);
        string partlyTidy = text.Insert(text.IndexOf(' ', text.Length * 3 / 4), "\u00A0");
        foreach (string variant in (string[])[text, text.Replace("\n", "\r\n"), partlyTidy])
        {
            foreach (int threads in (int[])[1, 2])
            {
                Graph quick = Read(variant, new ReadOptions(Threads: threads));
                AssertSame(careful, quick);
                Assert.Equal(careful.Relative.Lines, quick.Relative.Lines);
            }
        }
    }

    [Fact]
    public void TheFirstFaultOfALargeFileIsTheOneReported()
    {
        string[] lines = SampleGraphs.Lines(Write(Large(2)));
        lines[3500] += " 7";
        lines[2800] = "VERTEX_SE2 2800 1 nan 0";
        Assert.StartsWith(
            "in:2801: 'nan'", Assert.Throws<InputException>(() => Read(string.Join('\n', lines))).Message);
    }

    [Fact]
    public void PlainFieldsReadNumbersAsDotNetDoes()
    {
        var random = new Random(3);
        var read = new double[1];
        for (int trial = 0; trial < 300_000; trial++)
        {
            // Mostly numbers, and some near misses.
            string digits = random.GetString(trial % 4 == 0 ? "0123456789.-+e/:" : "0123456789", random.Next(1, 19));
            string field = (trial % 3 == 0 ? "-" : "")
                + (trial % 5 == 0 ? digits : digits.Insert(random.Next(digits.Length + 1), "."));
            bool valid = double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected)
                && Math.Abs(expected) <= 1e50;
            int end = PlainFields.ReadNumbers(Encoding.ASCII.GetBytes($" {field} 1.5e3 -2 3.25 4 5 6"), 0, read);
            Assert.True(valid == (end == field.Length + 1) && (!valid || expected == read[0]), field);
        }
    }

    private static Graph Large(int dimension) => GraphGenerator
        .Generate(new GeneratorOptions(dimension == 2 ? World.Building : World.Garage) { Poses = 3000 })
        .Rounded(7).Graph;
}
