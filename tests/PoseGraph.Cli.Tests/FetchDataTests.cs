using System.IO.Compression;
using System.Security.Cryptography;

namespace PoseGraph.Cli.Tests;

/// <summary>The script that fills the cache of public data, against a server on this machine.</summary>
public class FetchDataTests : Sandbox
{
    private static readonly byte[] Content = "EDGE_ODO 0 1 1 0 0\n"u8.ToArray();

    [Fact]
    public void OnlyFilesWithTheRightChecksumAreKept()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs a Unix shell");
        string checksum = Convert.ToHexStringLower(SHA256.HashData(Content));
        File.WriteAllLines(
            "sources.tsv",
            [
                "file\tsha256\trepository\tcommit\tpath",
                $"good/hall.txt\t{checksum}\tlab/graphs\t01\tmy data/hall.txt",
                $"good/log.gz\t{checksum}\tlab/graphs\t01\tlog",
                $"bad/changed.txt\t{checksum}\tlab/graphs\t01\tchanged",
                $"bad/gone.txt\t{checksum}\tlab/graphs\t01\tgone",
            ]);
        using var server = new LoopbackServer((path, reply) => LoopbackServer.Send(
            reply, path == "/lab/graphs/01/gone" ? 404 : 200, path == "/lab/graphs/01/changed" ? [1] : Content));
        string fetch = $"no_proxy=127.0.0.1 POSEGRAPH_MIRROR={server.Url} POSEGRAPH_DATA=cache "
            + $"POSEGRAPH_SOURCES=sources.tsv '{Repository.File("scripts/fetch-data")}'";

        Outcome all = RunInShell(fetch);
        Assert.Equal(1, all.Exit);
        Assert.Contains("bad/changed.txt: the download has the wrong SHA-256", all.Error);
        Assert.Equal(["cache/data/good/hall.txt", "cache/data/good/log.gz", "sources.tsv"], Files);
        Assert.Contains("/lab/graphs/01/my%20data/hall.txt", server.Requests);
        using var log = new StreamReader(new GZipStream(File.OpenRead(Files[1]), CompressionMode.Decompress));
        Assert.Equal(File.ReadAllText(Files[0]), log.ReadToEnd());

        Outcome again = RunInShell($"{fetch} good/");
        Assert.Equal(0, again.Exit);
        Assert.Contains("0 downloaded, 2 already there", again.Output);
    }
}
