using System.Globalization;
using System.Text.Json.Nodes;
using PoseGraph.Geometry;

namespace PoseGraph.Cli.Tests;

/// <summary>The interactive page, used in a browser by mouse, keyboard and touch.</summary>
public sealed class PageTests : Sandbox, IClassFixture<Chromium>
{
    private const string Blue = "0072b2", Orange = "e69f00", Purple = "cc79a7", Vermilion = "d55e00", Grey = "606060";

    /// <summary>
    /// Three sides of a square in UTM coordinates, and a loop that is 0.4 m too long. Headings are stiff, so each of
    /// the four edges takes 0.1 m of that.
    /// </summary>
    private const string Square = """
        VERTEX_SE2 10 500000 4000000 0
        EDGE_SE2 10 11 10 0 0 1 0 0 1 0 1e9
        EDGE_SE2 11 12 0 10 0 1 0 0 1 0 1e9
        EDGE_SE2 12 13 -10 0 0 1 0 0 1 0 1e9
        EDGE_SE2 10 13 0 10.4 0 1 0 0 1 0 1e9
        """;

    private readonly Chromium browser;

    public PageTests(Chromium browser)
    {
        this.browser = browser;
        File.WriteAllText("square.g2o", Square);
    }

    private string Details => browser.TextOf("#details");

    [Fact]
    public void PointingTellsOfPosesAndEdges()
    {
        File.WriteAllText("times.txt", "100.5\n101.5\n102.5\n103.5\n");
        Open("optimize", "square.g2o", "--timestamps", "times.txt");
        (Point2 first, Point2 last) = (PlaceOf(10), PlaceOf(13));

        browser.Hover(last.X, last.Y);
        Assert.StartsWith("pose 13\n", Details);
        Assert.Contains("time 103.500 s", Details);
        Assert.Contains("x 500000.000, y 4000010.300 m", Details);

        // Variances of 1 and of 3 in parallel give 3/4.
        Assert.Contains("σ 0.866 m, 0.866 m", Details);
        browser.Hover(first.X, (first.Y + last.Y) / 2);
        Assert.Matches("^loop closure 10 → 13\nline 5\nresidual 0.1 m, .*\ncost 0.01$", Details);
        browser.Hover(first.X + 200, (first.Y + last.Y) / 2);
        Assert.StartsWith("pose 13\n", Details);

        Find("14");
        Assert.Equal("There is no pose 14.", browser.TextOf("#missing"));
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public void TheMouseAndTheKeysPanAndZoom()
    {
        Open("optimize", "square.g2o");
        Point2 start = PlaceOf(10), corner = PlaceOf(12);

        browser.Drag(400, 400, 30, -20);
        AssertMarkAt(corner + new Point2(30, -20));
        browser.Press("ArrowLeft");
        AssertMarkAt(corner + new Point2(70, -20));
        browser.Press("0");
        AssertMarkAt(corner);
        Point2 pivot = new(Math.Round(start.X), Math.Round(start.Y));
        browser.Scroll(pivot.X, pivot.Y, 400 * Math.Log(2));
        AssertMarkAt(0.5 * (pivot + corner));

        browser.Press("n");
        Assert.StartsWith("pose 13\n", Details);
        browser.Press("Escape");
        Assert.Equal("", Details);
    }

    [Fact]
    public void FingersTapAndPinchOnAPhone()
    {
        RunJson("optimize", "square.g2o", "--plot", "page.html");
        browser.Open("page.html", width: 390, height: 800, isPhone: true);
        Point2 start = PlaceOf(10), corner = PlaceOf(13);

        Assert.Equal(390, (int)browser.Evaluate("document.documentElement.scrollWidth")!);
        browser.Touch([(start.X + 8, start.Y + 8)]);
        Assert.StartsWith("pose 10\n", Details);
        browser.Touch([(corner.X, corner.Y)]);
        browser.Touch([(100, 300), (300, 300)], [(150, 300), (250, 300)]);
        AssertMarkAt(0.5 * (corner + new Point2(200, 300)));
    }

    [Fact]
    public void ADragOrbitsInSpaceAndTopLooksDownAgain()
    {
        string identity = "0 0 0 1 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1";
        File.WriteAllText("tower.g2o", $"EDGE_SE3:QUAT 0 1 5 0 0 {identity}\nEDGE_SE3:QUAT 1 2 0 0 5 {identity}\n");
        Open("optimize", "tower.g2o");
        Assert.InRange((PlaceOf(2) - PlaceOf(1)).Length, 200, 800);
        Point2 before = PlaceOf(1) - PlaceOf(0);

        browser.Drag(400, 400, -100, 0);
        Assert.Equal(before.X * Math.Cos(0.8), (PlaceOf(1) - PlaceOf(0)).X, 1.0);
        browser.Click("#top");
        Assert.Equal(0, (PlaceOf(2) - PlaceOf(1)).Length, 0.01);
    }

    [Fact]
    public void SwitchesTheSliderAndTheWorstEdgesShowWhatTheySay()
    {
        RunJson("generate", "--poses", "300", "--loop-rate", "1", "--false-loops", "3", "-o", "hall.g2o");
        Open("optimize", "hall.g2o", "--robust", "--edges", "edges.csv");

        AssertSwitches("rejected edges", Purple, isOn: true);
        AssertSwitches("odometry only", Vermilion, isOn: false);
        AssertSwitches("ellipses (95%)", Grey, isOn: false);
        AssertSwitches("path", Blue, isOn: true);
        AssertSwitches("loop closures", Orange, isOn: true);

        browser.Click("#worst button");
        Dictionary<string, string> worst = File.ReadLines("edges.csv").First().Split(',')
            .Zip(File.ReadLines("edges.csv").ElementAt(1).Split(',')).ToDictionary();
        Assert.StartsWith($"rejected edge {worst["from"]} → {worst["to"]}\nline {worst["line"]}\n", Details);
    }

    [Fact]
    public void TheSliderLeadsBackToTheOdometry()
    {
        Open("optimize", "square.g2o");
        Assert.Equal(10.3, 10 * Side(10, 13) / Side(10, 11), 0.01);

        browser.Evaluate("blend.value = 0, blend.dispatchEvent(new Event('input'))");
        Assert.Equal(10, 10 * Side(10, 13) / Side(10, 11), 0.01);

        double Side(int from, int to) => (PlaceOf(to) - PlaceOf(from)).Length;
    }

    [Fact]
    public void ASweepOpensAtItsBestAndStepsThroughItsSettings()
    {
        File.WriteAllText("truth.csv", "id,x,y,theta\n10,0,0,0\n11,10,0.1,0\n12,10,10.2,0\n13,0,10.3,0\n");
        Open("sweep", "square.g2o", "--gamma", "0,1,1e9", "--truth", "truth.csv");
        Assert.StartsWith("BEST", browser.TextOf("#verdict"));
        Assert.Contains("cannot be compared", browser.TextOf("#notes"));
        Assert.Contains("truth", browser.TextOf("#layers"));

        browser.Click("#map");
        browser.Press("PageUp");
        Assert.StartsWith("γ = 0,", (string)browser.Evaluate("setting.value")!);
        Assert.Equal("loop closure 10 → 130.4 m", browser.TextOf("#worst button"));
        browser.Click("#previous");
        Assert.EndsWith("0.133 m", browser.TextOf("#worst button"));
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public void NamesStayTextAndNothingIsFetched()
    {
        const string Name = "<!--<script>alert(1)<img src=x> & \"地图\" '.g2o";
        File.Move("square.g2o", Name);
        RunJson("plot", Name, Name, "--label", $"</script>{Name}", "--title", $"</title>{Name}", "-o", "page.html");
        browser.Open("page.html");

        Assert.Equal($"</title>{Name}", browser.TextOf("h1"));
        Assert.Contains($"</script>{Name}", browser.TextOf("#layers"));
        Assert.Equal(2, (int)browser.Evaluate("document.querySelectorAll('script, img').length")!);
        Assert.Empty(browser.Complaints);
    }

    [Theory]
    [InlineData("analyze", "square.g2o")]
    [InlineData("generate", "--poses", "50")]
    [InlineData("evaluate", "square.g2o", "square.g2o")]
    public void EveryPictureCanBeAPage(params string[] command)
    {
        Open(command);

        Assert.InRange(InkOf(Blue) + InkOf(Vermilion), 100, 100_000);
        Assert.Empty(browser.Complaints);
    }

    [Theory]
    [MemberData(nameof(AnalyzeTests.SmallGraphs), MemberType = typeof(AnalyzeTests))]
    [InlineData(
        "VERTEX_PLANE 0 0 0 1 0 0 0 0\nVERTEX_SE3:QUAT 1 0 0 1 0 0 0 1\nEDGE_SE3_PLANE 1 0 0 0 1 1 1 0 0 1 0 1")]
    public void EveryKindOfGraphGivesAPageThatRuns(string graph)
    {
        File.WriteAllText("in.txt", graph);
        RunJson("plot", "in.txt", "-o", "plot.html");
        Open("optimize", "in.txt");

        browser.Evaluate("map.focus()");
        browser.Press("n");
        Assert.StartsWith("pose ", Details);
        Assert.DoesNotMatch("NaN|undefined", Details + browser.TextOf("#worst"));
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public void AHundredThousandPosesAreDrawnAndFound()
    {
        File.WriteAllLines(
            "spiral.txt",
            Enumerable.Range(0, 100_000).Select(pose => Point2.FromPolar(pose / 1000.0, pose / 500.0))
                .Select(place => string.Create(CultureInfo.InvariantCulture, $"{place.X:F3} {place.Y:F3} 0")));
        RunJson("plot", "spiral.txt", "-o", "page.html");
        browser.Open("page.html");

        // The spiral is 10 km long, at over 3 pixels to a metre.
        Assert.InRange(InkOf(Blue), 25_000, 60_000);
        Find("99999");
        Assert.Contains(string.Create(CultureInfo.InvariantCulture, $"x {99.999 * Math.Cos(199.998):F3}"), Details);
    }

    private void Open(params string[] command)
    {
        RunJson([.. command, "--plot", "page.html"]);
        browser.Open("page.html");
    }

    private void Find(string id)
    {
        browser.Evaluate("document.getElementById('find').focus(), document.getElementById('find').select()");
        browser.Type(id);
        browser.Press("Enter");
    }

    /// <summary>Selects a pose, and gives where the window shows it when the whole map is in view.</summary>
    private Point2 PlaceOf(int id)
    {
        Find($"{id}");
        browser.Click("#fit");
        return Mark();
    }

    private Point2 Mark()
    {
        JsonNode box = browser.Evaluate("document.querySelector('#mark path').getBoundingClientRect().toJSON()")!;
        return 0.5 * new Point2(Sum("left", "right"), Sum("top", "bottom"));

        double Sum(string near, string far) => (double)box[near]! + (double)box[far]!;
    }

    private void AssertMarkAt(Point2 expected) => Assert.Equal(0, (Mark() - expected).Length, 1.0);

    private void AssertSwitches(string label, string color, bool isOn)
    {
        int before = InkOf(color);
        browser.Evaluate($"[...layers.children].find(label => label.textContent === '{label}').click()");
        int after = InkOf(color);
        Assert.True(isOn ? after < before / 2 : after > before + 100, $"{label}: {before} pixels, then {after}");
    }

    /// <summary>The pixels of the map that have a colour, or that colour thinned by up to a half with white.</summary>
    private int InkOf(string color) => (int)browser.Evaluate($$"""
        (() => {
          const data = map.getContext('2d').getImageData(0, 0, map.width, map.height).data;
          const full = [0, 2, 4].map(at => 255 - parseInt('{{color}}'.slice(at, at + 2), 16));
          const strongest = full.indexOf(Math.max(...full));
          let count = 0;
          for (let at = 0; at < data.length; at += 4) {
            const share = (255 - data[at + strongest]) / full[strongest];
            count += share > 0.5 && full.every((part, index) => Math.abs(255 - data[at + index] - share * part) < 8);
          }
          return count;
        })()
        """)!;
}
