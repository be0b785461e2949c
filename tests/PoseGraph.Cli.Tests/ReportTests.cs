using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PoseGraph.Plotting;

namespace PoseGraph.Cli.Tests;

public partial class ReportTests : Sandbox
{
    private const string Markup = "<img src=x onerror=alert(1)> & \"<b>\" 'it'";

    /// <summary>Measures the report as the browser lays it out.</summary>
    private const string Probe = """
        (() => {
          const all = selector => [...document.querySelectorAll(selector)];
          const box = element => element.getBoundingClientRect();
          const below = (first, second) => box(first).top > box(second).top;
          const unbroken = all('figure, table').map(box);
          return {
            title: document.title,
            heading: all('h1')[0].textContent,
            author: all('.byline')[0].textContent,
            injected: all('img, b, script').length,
            tiny: all('figure svg').filter(svg => box(svg).width < 380 || box(svg).height < 150).length,
            sums: all('munder').filter(sum => below(sum.children[1], sum.children[0])).length,
            overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
            tallest: Math.max(...unbroken.map(each => each.height)) / box(document.body).width,
          };
        })()
        """;

    [Fact]
    public void TheCoursesReportHoldsTheKnownFiguresAndMitsFlaw()
    {
        JsonNode result = RunJson(
            "report", Repository.PublicData("data/course/INTEL.txt"), Repository.PublicData("data/course/MIT.txt"));
        string text = ProseOf("report.html");

        // The reference table has the costs of both files for Ω = I and for Ω = diag(1, 1, 100).
        string[] figures = ["would cost 5051 ", "0.7785851", "−54.524", "22.5375", "9.52049", "63.509", "negating"];
        Assert.All(figures, figure => Assert.Contains(figure, text));
        Assert.Equal(
            ["[]", "[\"negated_loops\"]"],
            result["graphs"]!.AsArray().Select(each => each!["findings"]!.ToJsonString()));
    }

    /// <summary>
    /// Two steps of 1 m and a loop of 2.3 m. The three edges share the 0.3 m equally, and a step stretches by
    /// 0.3γ / (1 + 2γ). Turning the middle pose by π costs 2π² in headings, and its step then misses by 2.1 m.
    /// </summary>
    [Fact]
    public void TheFiguresOfALineHaveClosedForms()
    {
        File.WriteAllText("line.txt", "EDGE_ODO 0 1 1 0 0\nEDGE_ODO 1 2 1 0 0\nEDGE_LOOP 0 2 2.3 0 0\n");
        File.WriteAllText("truth.txt", "0 0 0\n1 0 0\n2 0 0\n");
        RunJson("report", "line.txt", "--truth", "truth.txt", "--align", "none");
        string text = ProseOf("line.report.html");

        string[] sentences =
        [
            "The worst, from pose 0 to pose 2, misses by 0.3 m.",
            $"both ends cost 0.03, and the middle costs {Numerals.Short(0.02 + 2.1 * 2.1 + 2 * Math.PI * Math.PI, 4)}.",
            "the solution costs 0.03, against 0.03 in place",
            "that of the odometry from 0.00294 to 0.149 m",
            $"it lies {Numerals.Short(0.1 * Math.Sqrt(5.0 / 3), 3)} m RMS from the truth, and 0.2 m at worst",
            "truth is lowest for γ = 0.01",
        ];
        Assert.All(sentences, sentence => Assert.Contains(sentence, text));
    }

    [Fact]
    public void TheNumbersAndTheEquationsFollowTheRun()
    {
        File.WriteAllText("square.txt", SampleGraphs.Course);
        string[] words = ["report", "square.txt", "--gamma", "3", "--omega", "1,1,50", "-o", "out/r.html"];
        JsonNode reported = RunJson(words)["graphs"]![0]!;
        JsonNode identity = RunJson("optimize", "square.txt", "--gamma", "3", "--no-plot");
        string text = ProseOf("out/r.html");

        Assert.Contains($"reached {Numerals.Short((double)reported["cost"]!, 7)} ", text);
        Assert.Matches($"Ω = I +{Numerals.Short((double)identity["cost"]!, 6)} ", text);
        Assert.All(
            ["Ω = diag(1, 1, 50) (chosen)", "γ = 3 (chosen)", "along the axes of the map", "too few loop closures"],
            words => Assert.Contains(words, text));
        Assert.Contains($"posegraph {string.Join(' ', words)} --json", File.ReadAllText("out/r.html"));

        RunJson([.. words, "--frame", "local"]);
        Assert.DoesNotContain("along the axes of the map", ProseOf("out/r.html"));
    }

    [Theory]
    [MemberData(nameof(AnalyzeTests.SmallGraphs), MemberType = typeof(AnalyzeTests))]
    public void EveryKindOfGraphGetsSevenSectionsAndNoFlagInItsProse(string graph)
    {
        File.WriteAllText("in.txt", graph);
        RunJson("report", "in.txt");

        string html = File.ReadAllText("in.report.html");
        Assert.Equal("1234567", string.Concat(SectionNumbers().Matches(html).Select(match => match.Groups[1])));
        Assert.DoesNotMatch("NaN|Infinity|∞|--[a-z]", ProseOf("in.report.html"));
    }

    [Fact]
    public void InFrenchNoEnglishAndNoDecimalPointIsLeft()
    {
        RunJson("generate", "--poses", "150", "--loop-rate", "1", "-o", "hall.txt");
        File.WriteAllLines("couloir", File.ReadAllLines("hall.txt").Select(SampleGraphs.WithLoopNegated));
        RunJson("report", "couloir", "--language", "fr", "--truth", "hall.truth.csv", "--starts", "2");
        string text = ProseOf("couloir.report.html");

        Assert.Contains("<html lang=\"fr\">", File.ReadAllText("couloir.report.html"));
        Assert.Contains("en prenant l’opposé", text);
        Assert.DoesNotMatch(@"\b(the|and|of|is|with|from|cost|path|loops?|odometry|truth|start|step)\b", text);
        Assert.DoesNotMatch(@"\d\.\d", text[..text.IndexOf("Pour reproduire", StringComparison.Ordinal)]);
    }

    [Fact]
    public void MarkdownHasLatexAndItsFiguresBesideIt()
    {
        File.WriteAllText("a|b_*.txt", SampleGraphs.Course);
        RunJson("report", "a|b_*.txt", "-o", "out/lab 3.md", "--author", "<b>Ada</b>", "--author", "$x$");
        string text = File.ReadAllText("out/lab 3.md");

        Assert.Contains(@"*&lt;b&gt;Ada&lt;/b&gt; and \$x\$*", text);
        Assert.Contains(@"| a\|b\_\*.txt |", text);
        Assert.Contains("$$\nJ^{\\mathsf{T}} \\Omega J \\delta = -J^{\\mathsf{T}} \\Omega r\n$$", text);
        string[] linked =
            [.. Images().Matches(text).Select(link => $"out/{Uri.UnescapeDataString(link.Groups[1].Value)}")];
        Assert.Equal(6, linked.Length);
        Assert.Equal(Files.Where(file => file.EndsWith(".png", StringComparison.Ordinal)), linked);
    }

    [Fact]
    public void TheBuildingIsShownOrElseTheReportSaysHowToAddIt()
    {
        File.WriteAllText("square.txt", SampleGraphs.Course);
        File.WriteAllText("map.pgm", "P2 2 2 255 0 255 255 0");
        File.WriteAllText("map.yaml", "image: map.pgm\nresolution: 2\norigin: [-1, -1, 0]");

        RunJson("report", "square.txt", "-o", "bare.html");
        RunJson("report", "square.txt", "--background", "map.yaml", "-o", "plan.html");

        Assert.Contains("<pre>--background map.yaml", File.ReadAllText("bare.html"));
        Assert.DoesNotContain("<image", File.ReadAllText("bare.html"));
        Assert.Contains("drawn over the floor plan", ProseOf("plan.html"));
        Assert.Contains("<image", File.ReadAllText("plan.html"));
    }

    [Fact]
    public void ARobustSolveIsStudiedWithoutItsFalseLoops()
    {
        RunJson("generate", "--poses", "300", "--false-loops", "3", "-o", "spoiled.g2o");
        JsonNode study = RunJson("report", "spoiled.g2o", "--robust")["graphs"]![0]!;
        string text = ProseOf("spoiled.report.html");

        Assert.Equal(3, (int)study["rejected_loops"]!);
        Assert.Contains("The robust solve rejected 3 of", text);
        Assert.Matches($@"\(chosen\) +{Numerals.Short((double)study["cost"]!, 6)} ", text);
    }

    [Fact]
    public void ARefusalWritesNothing()
    {
        File.WriteAllText("good.txt", SampleGraphs.Course);
        File.WriteAllText("bad.txt", "EDGE_ODO 0 1 1 0");
        AssertRefused("bad.txt:1", "report", "good.txt", "bad.txt", "-o", "report.md");
        AssertRefused("HTML", "report", "good.txt", "-o", "report.pdf");
        AssertRefused("en, fr", "report", "good.txt", "--language", "de");
        AssertRefused("2 backgrounds", "report", "good.txt", "--background", "a.yaml", "--background", "b.yaml");
    }

    [Fact]
    public void ABrowserShowsAndPrintsItWithNamesAsText()
    {
        File.WriteAllText($"{Markup}.txt", SampleGraphs.Course);
        File.WriteAllText("space.g2o", SampleGraphs.Spatial);
        RunJson("report", $"{Markup}.txt", "space.g2o", "--title", $"</title>{Markup}", "--author", Markup);

        using var browser = new Chromium();
        browser.Open("report.html", width: 900);
        JsonNode seen = browser.Evaluate(Probe)!;
        Assert.All(["title", "heading"], key => Assert.Equal($"</title>{Markup}", (string?)seen[key]));
        Assert.Equal(Markup, (string?)seen["author"]);
        Assert.Equal(3, (int)seen["sums"]!);
        Assert.All(["injected", "tiny", "overflow"], key => Assert.Equal((key, 0), (key, (int)seen[key]!)));
        Assert.Empty(browser.Complaints);

        // The text of an A4 sheet is 1.49 times as high as wide, so no gap at its foot exceeds 40% of it.
        Assert.InRange((double)seen["tallest"]!, 0.2, 0.6);
        Assert.InRange(PdfPages().Count(Encoding.Latin1.GetString(browser.Print())), 5, 12);
    }

    /// <summary>With the words of the figures, but without the style sheet and the commands.</summary>
    private static string ProseOf(string path) => WebUtility.HtmlDecode(Tags().Replace(File.ReadAllText(path), " "));

    [GeneratedRegex("<style>.*?</style>|<pre>.*?</pre>|<[^>]*>", RegexOptions.Singleline)]
    private static partial Regex Tags();

    [GeneratedRegex(@"<h2>(\d)\. ")]
    private static partial Regex SectionNumbers();

    [GeneratedRegex(@"!\[[^]]*\]\(([^)]*)\)")]
    private static partial Regex Images();

    [GeneratedRegex(@"/Type /Page\b")]
    private static partial Regex PdfPages();
}
