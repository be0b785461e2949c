using System.Net;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;

namespace PoseGraph.Cli.Commands.Fetching;

/// <summary>Gets public files from one server, and hands over only those whose checksum is right.</summary>
internal sealed class Downloader : IDisposable
{
    private const string Elsewhere = "try again later, or name another server with --mirror";
    private readonly string root;
    private readonly bool isMirror;
    private readonly TimeSpan patience;
    private readonly HttpMessageInvoker client;

    /// <param name="mirror">Null for the server that the files were published on.</param>
    /// <param name="patience">How long the server may stay silent.</param>
    public Downloader(string? mirror, TimeSpan patience)
    {
        root = (mirror ?? "https://raw.githubusercontent.com").TrimEnd('/');
        if (!Uri.TryCreate(root, UriKind.Absolute, out Uri? address)
            || address is not { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" })
        {
            throw new InputException(
                "--mirror must be the http or https address of a folder, with no query or password",
                "write it like https://example.org/graphs");
        }

        (isMirror, this.patience) = (mirror is not null, patience);
        client = new HttpMessageInvoker(new SocketsHttpHandler
        {
            UseProxy = !address.IsLoopback,
            UseCookies = false,
            MaxAutomaticRedirections = 5,
        });
    }

    /// <summary>
    /// The checked content. A mirror may copy the layout of the original server, or be one flat folder.
    /// </summary>
    /// <param name="file">What to get.</param>
    /// <param name="received">Told the number of bytes so far.</param>
    public byte[] Get(PublicFile file, Action<int> received)
    {
        string[] addresses = isMirror
            ? [$"{root}/{file.Location}", $"{root}/{file.Name}"]
            : [$"{root}/{file.Location}"];
        foreach (string address in addresses)
        {
            if (TryGet(file, address, received) is { } content)
            {
                return file.HasContent(content)
                    ? content
                    : throw Mismatch(file, address, "has the wrong SHA-256 checksum");
            }
        }

        throw new InputException(file.Name, 0, $"not found (HTTP 404) at {string.Join(" or ", addresses)}", Elsewhere);
    }

    public void Dispose() => client.Dispose();

    private static InputException Mismatch(PublicFile file, string address, string fault) =>
        new(file.Name, 0, $"what {address} sent {fault}, so it was not saved", Elsewhere);

    /// <summary>Null when the server has no such file.</summary>
    private byte[]? TryGet(PublicFile file, string address, Action<int> received)
    {
        try
        {
            return Receive(file, address, received).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            throw new InputException(
                file.Name,
                0,
                $"timed out: {address} was silent for {patience.TotalSeconds} s",
                $"raise --timeout, {Elsewhere}");
        }
        catch (Exception failure) when (failure is HttpRequestException or IOException)
        {
            string reason = failure.GetBaseException().Message.TrimEnd('.');
            throw new InputException(
                file.Name, 0, $"cannot download {address} ({reason})", $"check the connection, {Elsewhere}");
        }
    }

    private async Task<byte[]?> Receive(PublicFile file, string address, Action<int> received)
    {
        using var silence = new CancellationTokenSource(patience);
        using var request =
            new HttpRequestMessage(HttpMethod.Get, address) { Headers = { { "User-Agent", "posegraph" } } };
        using HttpResponseMessage response = await client.SendAsync(request, silence.Token).ConfigureAwait(false);
        if (response.StatusCode != HttpStatusCode.OK)
        {
            return response.StatusCode == HttpStatusCode.NotFound
                ? null
                : throw new InputException(
                    file.Name, 0, $"{address} answered HTTP {(int)response.StatusCode}", Elsewhere);
        }

        // One spare byte shows that the answer is too long, however much more would follow.
        var content = new byte[file.Bytes + 1];
        using Stream body = await response.Content.ReadAsStreamAsync(silence.Token).ConfigureAwait(false);
        for (int length = 0; length < content.Length;)
        {
            silence.CancelAfter(patience);
            int count = await body.ReadAsync(content.AsMemory(length), silence.Token).ConfigureAwait(false);
            if (count == 0)
            {
                return content[..length];
            }

            received(length += count);
        }

        throw Mismatch(file, address, $"is longer than {file.Bytes} bytes and cannot have the right SHA-256 checksum");
    }
}
