using System.Net;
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
          return {
            title: document.title,
            heading: all('h1')[0].textContent,
            chapter: document.getElementById('graph-1').textContent,
            injected: all('img, b, script').length,
            figures: all('figure svg').filter(svg => box(svg).width > 400 && box(svg).height > 150).length,
            captions: all('figcaption').length,
            sums: all('munder').filter(sum => below(sum.children[1], sum.children[0])).length,
            deadLinks: all('a').filter(link => !document.querySelector(link.getAttribute('href'))).length,
            overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
          };
        })()
        """;

    [Fact]
    public void IntelsReportHoldsTheKnownFigures()
    {
        RunJson("report", Repository.PublicData("data/course/INTEL.txt"));
        string text = TextOf("INTEL.report.html");

        // From the reference table: the costs for γ = 0.01 and 100, and for Ω = diag(1, 1, 100).
        string[] figures = ["would cost 5051 ", "0.7785851", "0.778523", "−54.524", "0.0971446", "1.05157", "22.5375"];
        Assert.All(figures, figure => Assert.Contains(figure, text));
    }

    [Fact]
    public void TheNumbersAndTheEquationsFollowTheRun()
    {
        File.WriteAllText("square.txt", SampleGraphs.Course);
        string[] words = ["report", "square.txt", "--gamma", "3", "--omega", "1,1,50", "-o", "out/r.html"];
        JsonNode reported = RunJson(words)["graphs"]![0]!;
        string text = TextOf("out/r.html");
        Assert.Equal(
            RunJson(["analyze", .. words[1..^2], "--no-plot"])["gap"]!.ToString(), reported["gap"]!.ToString());
        Assert.Contains($"reached {Numerals.Short((double)reported["cost"]!, 7)} ", text);
        Assert.Contains("γ = 3 (this run)", text);
        Assert.Contains("along the axes of the map", text);
        Assert.Contains("too few loop closures", text);
        Assert.Contains($"posegraph {string.Join(' ', words)} --json", text);

        RunJson([.. words, "--frame", "local"]);
        Assert.DoesNotContain("along the axes of the map", TextOf("out/r.html"));
    }

    [Theory]
    [MemberData(nameof(AnalyzeTests.SmallGraphs), MemberType = typeof(AnalyzeTests))]
    public void EveryKindOfGraphGetsAReport(string graph)
    {
        File.WriteAllText("in.txt", graph);
        RunJson("report", "in.txt");
        Assert.Contains("The worst edges", TextOf("in.report.html"));
        Assert.DoesNotMatch("NaN|Infinity|∞", TextOf("in.report.html"));
    }

    [Fact]
    public void ARobustSolveIsStudiedWithoutItsFalseLoopsAndHasNoBound()
    {
        RunJson("generate", "--poses", "300", "--false-loops", "3", "-o", "spoiled.g2o");
        JsonNode study = RunJson("report", "spoiled.g2o", "--robust")["graphs"]![0]!;
        Assert.Equal((3, null), ((int)study["rejected_loops"]!, study["lower_bound"]));
        Assert.Contains("The robust solve rejected 3 of", TextOf("spoiled.report.html"));
    }

    [Fact]
    public void ARefusalWritesNothing()
    {
        File.WriteAllText("good.txt", SampleGraphs.Course);
        File.WriteAllText("bad.txt", "EDGE_ODO 0 1 1 0");
        AssertRefused("bad.txt:1", "report", "good.txt", "bad.txt");
        AssertRefused("HTML", "report", "good.txt", "-o", "report.pdf");
    }

    [Fact]
    public void ABrowserShowsAndPrintsItWithNamesAsText()
    {
        File.WriteAllText($"{Markup}.txt", SampleGraphs.Course);
        File.WriteAllText("space.g2o", SampleGraphs.Spatial);
        RunJson("report", $"{Markup}.txt", "space.g2o", "--title", $"</title>{Markup}");
        Assert.DoesNotMatch("""(href|src)="(?!#|data:)|url\((?!#)|@import""", File.ReadAllText("report.html"));

        using var browser = new Chromium();
        browser.Open("report.html", width: 900);
        JsonNode seen = browser.Evaluate(Probe)!;
        Assert.All(["title", "heading"], key => Assert.Equal($"</title>{Markup}", (string?)seen[key]));
        Assert.Equal($"{Markup}.txt", (string?)seen["chapter"]);
        Assert.Equal((12, 12, 3), ((int)seen["figures"]!, (int)seen["captions"]!, (int)seen["sums"]!));
        Assert.All(["injected", "deadLinks", "overflow"], key => Assert.Equal((key, 0), (key, (int)seen[key]!)));
        Assert.Empty(browser.Complaints);
        Assert.InRange(PdfPages().Count(System.Text.Encoding.Latin1.GetString(browser.Print())), 6, 16);
    }

    private static string TextOf(string path) => WebUtility.HtmlDecode(Tags().Replace(File.ReadAllText(path), " "));

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex Tags();

    [GeneratedRegex(@"/Type /Page\b")]
    private static partial Regex PdfPages();
}
