using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;
using static PoseGraph.Testing.SampleGraphs;
using static PoseGraph.Tests.IO.GraphText;

namespace PoseGraph.Tests.IO;

/// <summary>The reader's warnings and refusals.</summary>
public class GraphFaultTests
{
    private const string Flat = $"VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 1 0 0\nEDGE_SE2 0 1 1 0 0 {Unit2}\n";
    private const string Step = "1 0 0 0 0 0 1";
    private const string Solid =
        $"VERTEX_SE3:QUAT 0 {Step}\nVERTEX_SE3:QUAT 1 {Step}\nEDGE_SE3:QUAT 0 1 {Step} {Unit3}\n";

    [Theory]
    [InlineData(Flat + "EDGE_SE2 0 1 1 0 0 1 0 0 1 0", "too short")]
    [InlineData(Flat + "EDGE_SE2 0 1 1 0", "too short")]
    [InlineData(Flat + "EDGE_SE2", "too short")]
    [InlineData(Flat + "FIX", "too short")]
    [InlineData(Flat + "ROBOTLASER1 0 -1.5 3 1.5 50 0.1 0 180 1 2 3", "too short")]
    [InlineData(Flat + $"EDGE_SE2 0 1 1 0 0 {Unit2} 1", "too long")]
    [InlineData(Solid + $"EDGE_SE3:QUAT 0 1 {Step} {Unit2}", "too short")]
    [InlineData(Solid + $"VERTEX_SE3:QUAT 2 {Step} 0", "too long")]
    [InlineData(Flat + "EDGE_ODO 0 1 1 -inf 0", "NaN or infinite")]
    [InlineData(Flat + "EDGE_ODO 0 1 1.#INF 0 0", "NaN or infinite")]
    [InlineData(Flat + "EDGE_ODO 0 1 1e999 0 0", "NaN or infinite")]
    [InlineData(Solid + "VERTEX_SE3:QUAT 2 0 0 0 nan 0 0 1", "NaN or infinite")]
    [InlineData(Flat + "EDGE_ODO 0 1 1e200 0 0", "beyond the limit")]
    [InlineData(Flat + "EDGE_ODO 0 1 1.5m 0 0", "not a number")]
    [InlineData(Flat + "EDGE_ODO,0,1,,0,0", "a cell is empty")]
    [InlineData(Flat + "EDGE_ODO -1 1 1 0 0", "not an id")]
    [InlineData(Flat + "EDGE_ODO 0 1.5 1 0 0", "not an id")]
    [InlineData(Flat + "EDGE_ODO 0 18446744073709551616 1 0 0", "not an id")]
    [InlineData(Flat + "EDGE_ODO 0 1 1,250 0.5 0", "could be 1.250 or 1250")]
    [InlineData(Flat + "EDGE_SE2 0 1 1 0 0 1 0 0 -2 0 1", "indefinite")]
    [InlineData(Flat + "EDGE_SE2 0 1 1 0 0 5 0 5 9 0 0", "state that order")]
    [InlineData(Flat + "EDGE_PRIOR_SE2_XY 0 1 1 1 3 1", "indefinite")]
    [InlineData(Solid + $"EDGE_SE3:QUAT 0 1 {Step} -{Unit3}", "indefinite")]
    [InlineData(Flat + "ODOMETRY 0 1 1 0 0 1 0 0 0 0 1", "covariance is not positive definite")]
    [InlineData(Flat + "BR 0 5 1 2 -0.1 1", "standard deviation")]
    [InlineData(Solid + $"EDGE_SE3:QUAT 0 1 1 0 0 0 0 0 0 {Unit3}", "quaternion is zero")]
    [InlineData(Solid + "VERTEX_SE3:QUAT 2 1 0 0 0 0 0 0", "quaternion is zero")]
    [InlineData(Flat + "VERTEX_SE2 1 2 0 0", "another value, on line 2")]
    [InlineData(Solid + $"VERTEX_SE3:QUAT 0 -{Step}", "another value, on line 1")]
    [InlineData(Flat + "VERTEX_XY 1 2 0", "a pose on line 2 and a landmark on line 4")]
    [InlineData(Flat + "FIX 0 6", "FIX names 6")]
    [InlineData(Solid + "FIX 6", "FIX names 6")]
    [InlineData(Solid + $"EDGE_SE3_PRIOR 0 2 {Step} {Unit3}", "offset 2")]
    [InlineData(Solid + $"EDGE_SE3_XYZ_PRIOR 0 2 0 0 0 {Unit2}", "offset 2")]
    [InlineData(Flat + $"EDGE_SE2_SWITCHABLE 0 1 5 1 0 0 {Unit2}", "switch 5 has no prior")]
    [InlineData(Flat + $"VERTEX_SE3:QUAT 2 {Step}", "is 3D, but line 1 is 2D")]
    [InlineData(Solid + "EDGE_ODO 0 1 1 0 0", "is 2D, but line 1 is 3D")]
    [InlineData(Flat + "EDGE_GRAVITY 0 0 9.8", "unknown record 'EDGE_GRAVITY'")]
    [InlineData("Title\n\n# and\nPOINT 1 2 3\n" + Flat, "unknown record 'POINT'")]
    [InlineData("Title\n\n\nEDGE ODO typo 0 1 1 0 0\n" + Flat, "'ODO' is not an id")]
    [InlineData("Title\n\n\nmy edge 0 1 1 0 0\n" + Flat, "unknown record 'my'")]
    [InlineData("x,y,t,i,j,tag\n\n\n1.5,0,0,0,1,EDGE_ODO\n", "starts with the number")]
    [InlineData(Flat + "EDGE_SE2,0,1,1,0,0,#DIV/0!,0,0,1,0,1", "'#DIV/0!' is not a number")]
    public void RefusalsNameTheLineAndARemedy(string text, string words)
    {
        string message = Assert.Throws<InputException>(() => Read(text, default, new Diagnostics())).Message;
        Assert.Matches("^in:4: .+; .+", message);
        Assert.Contains(words, message);
    }

    [Theory]
    [InlineData("", "no edges")]
    [InlineData("# nothing\n", "no edges")]
    [InlineData("VERTEX_SE2 0 0 0 0\nVERTEX_SE2 0 1 0 0\n", "no edges")]
    [InlineData("PK\u0003\u0004 EDGE_SE2", "binary")]
    [InlineData(Flat + "\0\0\0", "binary")]
    public void SomeFilesAreRefusedWhole(string text, string words) =>
        Assert.Matches($"^in: .*{words}.*; .+", Assert.Throws<InputException>(() => Read(text)).Message);

    [Theory]
    [InlineData(Flat + $"EDGE_SE2 1 5 1 0 0 {Unit2}", "pose 5 has no vertex line", 3, 2)]
    [InlineData(Solid + $"EDGE_SE3:QUAT 1 5 {Step} {Unit3}", "pose 5 has no vertex line", 3, 2)]
    [InlineData(Flat + "EDGE_SE2_XY 1 5 1 0 1 0 1", "landmark 5 has no vertex line", 2, 2)]
    [InlineData(Flat + "VERTEX_SE2 5 1 2 3", "pose 5 has no edges", 3, 1)]
    [InlineData(Solid + $"VERTEX_SE3:QUAT 5 {Step}", "pose 5 has no edges", 3, 1)]
    [InlineData(Flat + $"EDGE_SE2 1 1 1 0 0 {Unit2}\nEDGE_SE2 0 0 1 0 0 {Unit2}", "to itself.*2 times", 2, 1)]
    [InlineData(Solid + $"EDGE_SE3:QUAT 1 1 {Step} {Unit3}", "to itself", 2, 1)]
    [InlineData(Flat + "EDGE_SE2 1 0 1 0 0", "no information matrix", 2, 2)]
    [InlineData(Solid + $"EDGE_SE3:QUAT 1 0 {Step}", "no information matrix", 2, 2)]
    [InlineData(Flat + "EDGE2 1 0 1 0 0 5 0 0 5 0 9", "valid only in g2o's order", 2, 2)]
    [InlineData(Flat + "CAMERA 1 2\nIMU 3", "unknown record.*2 times", 2, 1)]
    public void WarningsNameTheLineAndStrictRefuses(string text, string pattern, int poses, int edges)
    {
        var options = new ReadOptions(SkipUnknown: true);
        var diagnostics = new Diagnostics();
        Graph graph = Read(text, options, diagnostics);
        Assert.Matches($"^in:4: .*{pattern}", Assert.Single(diagnostics.Warnings).ToString());
        Assert.Equal((poses, edges), (graph.PoseCount, graph.EdgeCount));
        Assert.Throws<InputException>(() => Read(text, options, new Diagnostics(strict: true)));
    }

    [Fact]
    public void ALineOverTheLimitIsRefused()
    {
        string text = $"{Flat}EDGE_ODO 0 1 1 0 0{new string(' ', InputLimits.LineBytes)}\n";
        Assert.StartsWith("in:4: the line is longer", Assert.Throws<InputException>(() => Read(text)).Message);
    }

    [Theory]
    [InlineData('7', "longer than the limit")]
    [InlineData('\n', "more lines than the limit")]
    [InlineData('\0', "binary")]
    public void AnEndlessStreamIsRefused(char letter, string words)
    {
        using var stream = new EndlessStream((byte)letter);
        Assert.Contains(
            words, Assert.Throws<InputException>(() => GraphReader.Read(stream, "in", default, new())).Message);
    }

    private sealed class EndlessStream(byte letter) : MemoryStream
    {
        public override bool CanSeek => false;

        public override int Read(Span<byte> buffer)
        {
            buffer.Fill(letter);
            return buffer.Length;
        }
    }
}
