using System.Text.Json.Nodes;
using PoseGraph.Geometry;

namespace PoseGraph.Cli.Tests;

/// <summary>Each run drives ten metres straight. The second runs beside the first, 2 m to its left.</summary>
public class MergeTests : Sandbox
{
    private const string Weights = "100 0 0 100 0 400";

    [Theory]
    [InlineData("1 3 2 3 0 2 0\n1 8 2 7 -1 2 0")]
    [InlineData("run1,id1,run2,id2,x,y,theta\na,3,b.g2o,3,0,2,0\nb,7,a,8,1,-2,0")]
    [InlineData($"1 3 2 3 0 2 0 {Weights}\n1 8 2 7 -1 2 0 {Weights}")]
    [InlineData("3 3 0 2 0\n8 7 -1 2 0")]
    [InlineData("theta,y,x,id2,run2,id1,run1\n0,2,0,3,b,3,a\n0,2,-1,7,b,8,a")]
    [InlineData("to,from,x,y,theta\n3,3,0,2,0\n7,8,-1,2,0")]
    [InlineData("EDGE_LOOP 3.0 3.0 0 2 0\nEDGE_LOOP 8 0.7e1 -1 2 0")]
    [InlineData($"# links\nEDGE_SE2 3 3 0 2 0 {Weights}\nEDGE_SE2 8 7 -1 2 0 {Weights}")]
    [InlineData("EDGE_LOOP 3 3 0 2 0\nEDGE_LOOP 8 7 -1 2 0")]
    public void EveryFormOfLinkPlacesTheSecondRun(string links)
    {
        WriteRun("a.g2o");
        WriteRun("b.g2o", tail: "FIX 0");

        JsonNode result = Merge(links);

        Assert.Equal([0, 100], result["runs"]!.AsArray().Select(run => (int)run!["id_offset"]!));
        Assert.Empty(result["warnings"]!.AsArray());
        AssertBeside(110);
    }

    [Theory]
    [InlineData(0UL, 50UL, 60UL)]
    [InlineData(6989586621679009792UL, 6989586621679009792UL, 110UL)]
    public void IdsThatAreApartStayAndHugeOnesMakeRoom(ulong first, ulong second, ulong last)
    {
        WriteRun("a.g2o", first);
        WriteRun("b.g2o", second);

        Merge($"EDGE_LOOP {first + 3} {second + 3} 0 2 0\nEDGE_LOOP {first + 8} {second + 7} -1 2 0");

        AssertBeside(last);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void TwoTrueLinksOutvoteAFalseOneWhereverItStands(int place)
    {
        WriteRun("a.g2o");
        WriteRun("b.g2o");
        List<string> links = ["1 3 2 3 0 2 0", "1 8 2 7 -1 2 0"];
        links.Insert(place, "1 1 2 9 0 -6 2");

        JsonNode result = Merge(string.Join('\n', links));

        Assert.Equal(place + 1, (int)Assert.Single(result["rejected_link_lines"]!.AsArray())!);
        AssertBeside(110);
    }

    [Fact]
    public void EachRunKeepsItsOwnLandmarksAndTheFirstItsPrior()
    {
        const string Extras = $"VERTEX_XY 20 0 1\nEDGE_SE2_XY 0 20 0 1 1 0 1\nEDGE_PRIOR_SE2 0 0 0 0 {Weights}";
        WriteRun("a.g2o", tail: Extras);
        WriteRun("b.g2o", tail: Extras);

        Merge("1 3 2 3 0 2 0\n1 8 2 7 -1 2 0");

        OptimizeResult again = FactorGraph.Load("merged.g2o").Optimize();
        Assert.Equal([20UL, 120], again.LandmarkIds);
        Assert.Equal(3, again.GetLandmark(120).Y, 1e-6);
    }

    [Fact]
    public void ARunOnOneLinkOrNoneGetsAWarning()
    {
        Array.ForEach(["a.g2o", "b.g2o", "c.g2o"], name => WriteRun(name));
        File.WriteAllText("links.txt", "1 3 2 3 0 2 0");

        Outcome outcome = Run("merge", "a.g2o", "b.g2o", "c.g2o", "--links", "links.txt", "--plot", "runs.svg");

        Assert.Contains("links.txt:1: only this link places b.g2o", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("no link joins c.g2o", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("200-210", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("c.g2o", File.ReadAllText("runs.svg"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0 3 1 3 0 2 0", "links.txt:1: '0' names none of the runs")]
    [InlineData("1 3 2 30 0 2 0", "links.txt:1: b.g2o has no pose 30")]
    [InlineData("1 3 1 3 0 2 0", "to itself")]
    [InlineData("1 3 2 3 0 2 0 0 0 0 1", "of a 2D link")]
    [InlineData("EDGE_SE3:QUAT 3 3 0 2 0 0 0 0 1 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1", "links are 3D")]
    [InlineData("1 3 2 3 0 nan 0", "not finite")]
    [InlineData("VERTEX_SE2 0 0 0 0", "links.txt:1: this is no edge")]
    public void BadLinksAreRefused(string links, string message)
    {
        WriteRun("a.g2o");
        WriteRun("b.g2o");
        File.WriteAllText("links.txt", links);

        AssertRefused(message, "merge", "a.g2o", "b.g2o", "--links", "links.txt");
    }

    [Fact]
    public void RunsPastedIntoOneFileArePointedToMerge()
    {
        string first = Repository.File("data/runs/first.g2o"), second = Repository.File("data/runs/second.g2o");
        RunJson("convert", first, "a.g2o");
        RunJson("convert", second, "b.g2o");
        File.WriteAllText("vertices.g2o", File.ReadAllText("a.g2o") + File.ReadAllText("b.g2o"));
        File.WriteAllText("edges.g2o", File.ReadAllText(first) + File.ReadAllText(second));
        File.WriteAllText("twice.g2o", File.ReadAllText(first) + File.ReadAllText(first));

        AssertRefused("posegraph merge", "optimize", "vertices.g2o");
        AssertRefused("posegraph merge", "optimize", "edges.g2o", "--strict");
        Assert.Empty(RunJson("optimize", "twice.g2o", "--no-plot")["warnings"]!.AsArray());
    }

    private static JsonNode Merge(string links)
    {
        File.WriteAllText("links.txt", links);
        return RunJson("merge", "a.g2o", "b.g2o", "--links", "links.txt", "--no-plot");
    }

    private static void AssertBeside(ulong last)
    {
        Trajectory saved = Trajectory.Load("merged.g2o");
        Pose2 end = saved.Pose2At(saved.Count - 1);
        Assert.Equal(last, saved.PoseIds![^1]);
        Assert.InRange(Math.Abs(end.X - 10) + Math.Abs(end.Y - 2) + Math.Abs(end.Theta), 0, 1e-6);
    }

    private static void WriteRun(string name, ulong first = 0, string tail = "") => File.WriteAllLines(
        name,
        [
            .. Enumerable.Range(0, 11).Select(pose => $"VERTEX_SE2 {first + (ulong)pose} {pose} 0 0"),
            .. Enumerable.Range(0, 10).Select(step => first + (ulong)step)
                .Select(id => $"EDGE_SE2 {id} {id + 1} 1 0 0 {Weights}"),
            tail,
        ]);
}
