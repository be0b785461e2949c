using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Commands.Fetching;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;

namespace PoseGraph.Cli.Tests;

/// <summary>Every run names a mirror on this machine, so that no test can reach the network.</summary>
public class FetchTests : Sandbox
{
    private static readonly byte[] Content = "EDGE_ODO 0 1 1 0 0\n"u8.ToArray();

    [Theory]
    [InlineData("/lab/graphs/0123456789/data/hall.txt")]
    [InlineData("/hall.txt")]
    public void AMirrorMayHaveEitherLayout(string served)
    {
        using var server =
            new LoopbackServer((path, reply) => LoopbackServer.Send(reply, path == served ? 200 : 404, Content));

        Assert.Contains("credit: A test", FetchHall(server.Url + "/", "--out-dir", "graphs"), StringComparison.Ordinal);
        Assert.Equal(Content, File.ReadAllBytes("graphs/hall.txt"));
        Assert.Single(Files);
    }

    [Fact]
    public void RedirectsAreFollowed()
    {
        using var server = new LoopbackServer(
            (path, reply) => LoopbackServer.Send(reply, path == "/moved" ? 200 : 302, Content, "Location: /moved"));

        FetchHall(server.Url);

        Assert.Equal(Content, File.ReadAllBytes("hall.txt"));
    }

    [Fact]
    public void ARightFileIsKeptAndAnotherIsNotOverwritten()
    {
        using var server = new LoopbackServer((_, reply) => LoopbackServer.Send(reply, 200, Content));
        File.WriteAllBytes("hall.txt", Content);
        Assert.Contains("already here", FetchHall(server.Url), StringComparison.Ordinal);

        File.AppendAllText("hall.txt", "# mine");
        Assert.Contains(
            "differs", Assert.Throws<InputException>(() => FetchHall(server.Url)).Message, StringComparison.Ordinal);
        Assert.EndsWith("# mine", File.ReadAllText("hall.txt"), StringComparison.Ordinal);
        Assert.Empty(server.Requests);
    }

    [Theory]
    [InlineData(200, "Server: test", "wrong SHA-256")]
    [InlineData(200, "Content-Length: 67401", "cannot download")]
    [InlineData(404, "Server: test", "not found")]
    [InlineData(503, "Server: test", "HTTP 503")]
    [InlineData(302, "Location: /again", "HTTP 302")]
    public void ABadAnswerLeavesNoFile(int status, string header, string message)
    {
        using var server = new LoopbackServer((_, reply) => LoopbackServer.Send(reply, status, Content, header));
        AssertRefused(message, "fetch", "INTEL", "--mirror", server.Url);
    }

    [Fact]
    public void OtherContentOfTheRightSizeIsRefused()
    {
        byte[] zeros = new byte[Catalogue.Load().Find("MIT")!.Bytes];
        using var server = new LoopbackServer((_, reply) => LoopbackServer.Send(reply, 200, zeros));
        AssertRefused("wrong SHA-256", "fetch", "MIT", "--mirror", server.Url);
    }

    [Fact]
    public void AnEndlessAnswerIsCutOff()
    {
        using var server = new LoopbackServer((_, reply) =>
        {
            LoopbackServer.Send(reply, 200, []);
            while (true)
            {
                reply.Write(new byte[4096]);
            }
        });
        AssertRefused("longer than", "fetch", "INTEL", "--mirror", server.Url);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASilentServerTimesOut(bool beginsToAnswer)
    {
        using var server = new LoopbackServer((_, reply) =>
        {
            if (beginsToAnswer)
            {
                LoopbackServer.Send(reply, 200, Content);
            }

            reply.ReadByte();
        });
        AssertRefused("timed out", "fetch", "INTEL", "--mirror", server.Url, "--timeout", "0.3");
    }

    [Fact]
    public void BadUsageIsRefusedBeforeAnyRequest()
    {
        using var server = new LoopbackServer((_, reply) => LoopbackServer.Send(reply, 404, []));
        AssertRefused("try sphere2500", "fetch", "INTEL", "sphere", "--mirror", server.Url);
        AssertRefused("--list", "fetch", "--mirror", server.Url);
        AssertRefused("http or https", "fetch", "INTEL", "--mirror", "graphs");
        Assert.Empty(server.Requests);
    }

    [Theory]
    [InlineData("INTEL", "INTEL.txt")]
    [InlineData("intel", "INTEL.txt")]
    [InlineData("MIT", "MIT.txt")]
    [InlineData("INTEL.G2O", "intel.g2o")]
    [InlineData("MIT.g2o", "MIT.g2o")]
    [InlineData("csail", "CSAIL.g2o")]
    [InlineData("B25b_0.150", "B25b_0.150.g2o")]
    public void ABareNameMeansTheCourseFile(string name, string file) =>
        Assert.Equal(file, Catalogue.Load().Find(name)?.Name);

    [Theory]
    [InlineData("INTEL.txt", "posegraph fetch INTEL")]
    [InlineData("maps/MIT.g2o", "posegraph fetch MIT.g2o --out-dir maps")]
    [InlineData("mine.g2o", null)]
    public void AMissingPublicFileHasACommand(string path, string? command) =>
        Assert.Equal(command, Catalogue.Load().CommandFor(path));

    [Fact]
    public void EveryListedFileCanBeFetched()
    {
        string folder = Repository.PublicData("data");
        Dictionary<string, string> served = File.ReadLines(Repository.PublicData("data/sources.tsv"))
            .Select(line => line.Split('\t'))
            .ToDictionary(cells => "/" + string.Join('/', cells[1..]), cells => cells[0]);
        using var server = new LoopbackServer(
            (path, reply) => LoopbackServer.Send(reply, 200, File.ReadAllBytes(Path.Combine(folder, served[path]))));
        JsonArray listed = RunJson("fetch", "--list", "--mirror", server.Url)["data_sets"]!.AsArray();

        RunJson(["fetch", .. listed.Select(file => (string)file!["name"]!), "--mirror", server.Url]);

        Assert.Equal(listed.Select(file => (string)file!["file"]!).Order(StringComparer.Ordinal), Files);
    }

    /// <summary>Runs the command on a catalogue of one small file, and returns what it prints.</summary>
    private static string FetchHall(string mirror, params string[] options)
    {
        string checksum = Convert.ToHexStringLower(SHA256.HashData(Content));
        var command = new FetchCommand(new Catalogue(
            [new PublicFile(
                "hall.txt", Content.Length, checksum, "lab/graphs", "0123456789", "data/hall.txt", "2D", "A test")]));
        using var output = new MemoryStream();
        command.Execute(
            command.Parse(["hall", "--mirror", mirror, .. options]),
            new Terminal(Stream.Null, output, output, () => false));
        return Encoding.UTF8.GetString(output.ToArray());
    }
}
