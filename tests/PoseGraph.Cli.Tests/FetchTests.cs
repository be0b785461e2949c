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
    private readonly List<double> pauses = [];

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
    [InlineData(404, "Server: test", "not found")]
    [InlineData(403, "Server: test", "HTTP 403: access is forbidden")]
    [InlineData(429, "Retry-After: 3600", "a wait of 60 minutes")]
    [InlineData(302, "Location: /again", "HTTP 302")]
    public void ABadAnswerLeavesNoFile(int status, string header, string message)
    {
        using var server = new LoopbackServer((_, reply) => LoopbackServer.Send(reply, status, Content, header));
        AssertRefused(message, "fetch", "INTEL", "--mirror", server.Url);
    }

    [Theory]
    [InlineData(429, "Retry-After: 7", 7, 7)]
    [InlineData(429, "Retry-After: Fri, 01 Jan 2021 00:00:09 GMT\r\nDate: Fri, 01 Jan 2021 00:00:00 GMT", 9, 9)]
    [InlineData(429, "Server: test", 0.5, 1)]
    [InlineData(403, "Retry-After: 3", 3, 3)]
    [InlineData(502, "Server: test", 0.5, 1)]
    [InlineData(200, "Content-Length: 19", 0.5, 1)]
    public void APassingFailureIsTriedAgainAfterAPause(int status, string header, double first, double second)
    {
        int failures = 2;
        using var server = new LoopbackServer((_, reply) =>
        {
            bool fails = failures-- > 0;
            LoopbackServer.Send(reply, fails ? status : 200, fails ? [] : Content, fails ? header : "Server: test");
        });
        Assert.Contains("trying again in", FetchHall(server.Url), StringComparison.Ordinal);
        Assert.Equal([first, second], pauses);
        Assert.Equal(Content, File.ReadAllBytes("hall.txt"));
    }

    [Theory]
    [InlineData(503, "HTTP 503")]
    [InlineData(0, "cannot download")]
    public void ALastingFailureIsGivenUp(int status, string words)
    {
        using var server = new LoopbackServer((_, reply) =>
        {
            if (status > 0)
            {
                LoopbackServer.Send(reply, status, []);
            }
        });
        Assert.Contains(words, Assert.Throws<InputException>(() => FetchHall(server.Url)).Message);
        Assert.Equal([0.5, 1, 2], pauses);
        Assert.Empty(Files);
    }

    [Fact]
    public void AMissingOpenSslIsNamed()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux needs OpenSSL");
        using var server = new LoopbackServer((_, reply) => LoopbackServer.Send(reply, 404, []));

        // The loader stops at the first file of that name, even if it is no library.
        File.WriteAllText("libssl.so.3", "");
        File.WriteAllText("libssl.so.1.1", "");
        Outcome outcome = RunInShell($"export LD_LIBRARY_PATH=$PWD; posegraph fetch INTEL --mirror {server.Url}");
        Assert.Contains("install the package libssl3", outcome.Error);
        Assert.Equal(2, outcome.Exit);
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
        Dictionary<string, string> served = File.ReadLines(Repository.Evidence("public-data.tsv"))
            .Select(line => line.Split('\t'))
            .ToDictionary(cells => "/" + string.Join('/', cells[2..]), cells => cells[0]);
        using var server = new LoopbackServer(
            (path, reply) => LoopbackServer.Send(reply, 200, File.ReadAllBytes(Path.Combine(folder, served[path]))));
        JsonArray listed = RunJson("fetch", "--list", "--mirror", server.Url)["data_sets"]!.AsArray();

        RunJson(["fetch", .. listed.Select(file => (string)file!["name"]!), "--mirror", server.Url]);

        Assert.Equal(listed.Select(file => (string)file!["file"]!).Order(StringComparer.Ordinal), Files);
    }

    /// <summary>Runs the command on a catalogue of one small file, and returns what it prints.</summary>
    private string FetchHall(string mirror, params string[] options)
    {
        string checksum = Convert.ToHexStringLower(SHA256.HashData(Content));
        var hall = new PublicFile(
            "hall.txt", Content.Length, checksum, "lab/graphs", "0123456789", "data/hall.txt", "2D", "A test");
        var command = new FetchCommand(new Catalogue([hall]), pause => pauses.Add(pause.TotalSeconds));
        using var output = new MemoryStream();
        command.Execute(
            command.Parse(["hall", "--mirror", mirror, .. options]),
            new Terminal(Stream.Null, output, output, () => false));
        return Encoding.UTF8.GetString(output.ToArray());
    }
}
