using System.Net;
using PoseGraph.Cli.Shell;
using PoseGraph.Input;

namespace PoseGraph.Cli.Commands.Fetching;

/// <summary>Gets public files from one server, and hands over only those whose checksum is right.</summary>
internal sealed class Downloader : IDisposable
{
    private const string Elsewhere = "try again later, or name another server with --mirror";
    private const int MostAttempts = 4;

    /// <summary>Each later pause is twice the one before.</summary>
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.5);

    /// <summary>A server that asks for a longer wait is not waited for.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(2);

    private readonly string root;
    private readonly bool isMirror;
    private readonly TimeSpan patience;
    private readonly Action<TimeSpan, string> wait;
    private readonly HttpMessageInvoker client;

    /// <param name="mirror">It is null for the server that the files were published on.</param>
    /// <param name="patience">The server may stay silent for this long.</param>
    /// <param name="wait">It pauses before another attempt, and is told what went wrong.</param>
    public Downloader(string? mirror, TimeSpan patience, Action<TimeSpan, string> wait)
    {
        root = (mirror ?? "https://raw.githubusercontent.com").TrimEnd('/');
        if (!Uri.TryCreate(root, UriKind.Absolute, out Uri? address)
            || address is not { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" })
        {
            throw new InputException(
                "--mirror must be the http or https address of a folder, with no query or password",
                "write it like https://example.org/graphs");
        }

        isMirror = mirror is not null;
        this.patience = patience;
        this.wait = wait;
        client = new HttpMessageInvoker(new SocketsHttpHandler
        {
            UseProxy = !address.IsLoopback,
            UseCookies = false,
            MaxAutomaticRedirections = 5,
        });
    }

    /// <summary>
    /// Gives the checked content. A mirror may copy the layout of the original server, or be one flat folder.
    /// </summary>
    /// <param name="file">This is what to get.</param>
    /// <param name="received">It is told the number of bytes so far.</param>
    public byte[] Get(PublicFile file, Action<int> received)
    {
        string[] addresses = isMirror
            ? [$"{root}/{file.Location}", $"{root}/{file.Name}"]
            : [$"{root}/{file.Location}"];
        foreach (string address in addresses)
        {
            if (GetWithRetries(file, address, received) is { } content)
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

    /// <summary>Tells what an answer other than 200 means, or refuses if asking again cannot help.</summary>
    private static Attempt Judge(PublicFile file, string address, HttpResponseMessage response)
    {
        int status = (int)response.StatusCode;
        TimeSpan? delay = response.Headers.RetryAfter?.Delta
            ?? response.Headers.RetryAfter?.Date - (response.Headers.Date ?? DateTimeOffset.UtcNow);
        string answer = $"{address} answered HTTP {status}";
        return status switch
        {
            404 => default,
            429 => new Attempt(Failure: $"{answer}, too many requests", Delay: delay),
            403 when delay is not null => new Attempt(Failure: $"{answer}, too many requests", Delay: delay),
            401 or 403 => throw new InputException(
                file.Name,
                0,
                $"{answer}: access is forbidden, by the server or by a proxy on the way",
                "check your proxy and firewall, or name another server with --mirror"),
            408 or >= 500 => new Attempt(Failure: answer, Delay: delay),
            _ => throw new InputException(file.Name, 0, answer, Elsewhere),
        };
    }

    /// <summary>A server that cannot be reached or trusted will be no different a moment later.</summary>
    private static bool IsDroppedConnection(Exception failure) =>
        failure is IOException
            or HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded }
            or HttpRequestException { InnerException: IOException };

    /// <summary>Returns null when the server has no such file.</summary>
    private byte[]? GetWithRetries(PublicFile file, string address, Action<int> received)
    {
        TimeSpan backOff = FirstPause;
        for (int attempts = 1; ; attempts++)
        {
            Attempt attempt = Try(file, address, received);
            if (attempt.Failure is not { } failure)
            {
                return attempt.Content;
            }

            TimeSpan pause = attempt.Delay > backOff ? attempt.Delay.Value : backOff;
            if (pause > LongestPause)
            {
                throw new InputException(
                    file.Name, 0, $"{failure}, and asks for a wait of {pause.TotalMinutes:F0} minutes", Elsewhere);
            }

            if (attempts == MostAttempts)
            {
                throw new InputException(file.Name, 0, $"{failure}, at the last of {attempts} attempts", Elsewhere);
            }

            wait(pause, failure);
            backOff *= 2;
        }
    }

    private Attempt Try(PublicFile file, string address, Action<int> received)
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
            string problem = $"cannot download {address} ({failure.GetBaseException().Message.TrimEnd('.')})";
            return IsDroppedConnection(failure)
                ? new Attempt(Failure: problem)
                : throw new InputException(file.Name, 0, problem, $"check the connection, {Elsewhere}");
        }
    }

    private async Task<Attempt> Receive(PublicFile file, string address, Action<int> received)
    {
        using var silence = new CancellationTokenSource(patience);
        using var request =
            new HttpRequestMessage(HttpMethod.Get, address) { Headers = { { "User-Agent", "posegraph" } } };
        using HttpResponseMessage response = await client.SendAsync(request, silence.Token).ConfigureAwait(false);
        if (response.StatusCode != HttpStatusCode.OK)
        {
            return Judge(file, address, response);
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
                return new Attempt(content[..length]);
            }

            length += count;
            received(length);
        }

        throw Mismatch(file, address, $"is longer than {file.Bytes} bytes and cannot have the right SHA-256 checksum");
    }

    /// <summary>What one request gave. With neither content nor a failure, the server has no such file.</summary>
    /// <param name="Content">Its checksum is still to be tested.</param>
    /// <param name="Failure">This says what went wrong, if that may pass.</param>
    /// <param name="Delay">The server asks to be left alone for this long.</param>
    private readonly record struct Attempt(byte[]? Content = null, string? Failure = null, TimeSpan? Delay = null);
}
