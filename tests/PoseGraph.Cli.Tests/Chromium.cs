using System.Diagnostics;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

/// <summary>
/// A headless browser with one tab, driven through its DevTools protocol on a loopback port of its own choice. Input
/// goes in as a user's would. Tests that need it are skipped where there is no browser.
/// </summary>
public sealed class Chromium : IDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly DirectoryInfo profile = Directory.CreateTempSubdirectory("posegraph-browser-");
    private readonly ClientWebSocket socket = new() { Options = { Proxy = null } };
    private Process? browser;
    private string? session;
    private int sent;

    /// <summary>Errors, and requests for anything but the page, since it was opened.</summary>
    public List<string> Complaints { get; } = [];

    public void Dispose()
    {
        socket.Dispose();
        browser?.Kill(entireProcessTree: true);
        browser?.WaitForExit();
        browser?.Dispose();
        profile.Delete(recursive: true);
    }

    public void Open(string page, int width = 1200, int height = 800, bool isPhone = false)
    {
        if (session is null)
        {
            Start();
        }

        Send(
            "Emulation.setDeviceMetricsOverride",
            new() { ["width"] = width, ["height"] = height, ["deviceScaleFactor"] = 1, ["mobile"] = isPhone });
        Send("Emulation.setTouchEmulationEnabled", new() { ["enabled"] = isPhone });
        Complaints.Clear();
        Send("Page.navigate", new() { ["url"] = new Uri(Path.GetFullPath(page)).AbsoluteUri });
        Evaluate("document.readyState === 'complete' || new Promise(done => addEventListener('load', done))");
    }

    /// <summary>The value of a script, run once the page has drawn all that came before.</summary>
    public JsonNode? Evaluate(string script)
    {
        const string Frame = "await new Promise(requestAnimationFrame);";
        JsonNode reply = Send(
            "Runtime.evaluate",
            new()
            {
                ["expression"] = $"(async () => {{ {Frame} {Frame} return ({script}); }})()",
                ["awaitPromise"] = true,
                ["returnByValue"] = true,
            });
        Assert.Null(reply["exceptionDetails"]?.ToJsonString());
        return reply["result"]!["value"];
    }

    public string TextOf(string selector) => (string)Evaluate($"document.querySelector('{selector}').textContent")!;

    public void Hover(double x, double y) => Mouse("mouseMoved", x, y, buttons: 0);

    public void Click(string selector)
    {
        string target = $"document.querySelector('{selector}')";
        JsonNode box = Evaluate($"{target}.scrollIntoViewIfNeeded(), {target}.getBoundingClientRect().toJSON()")!;
        Drag((double)box["x"]! + (double)box["width"]! / 2, (double)box["y"]! + (double)box["height"]! / 2, 0, 0);
    }

    public void Drag(double x, double y, double right, double down)
    {
        Mouse("mousePressed", x, y, buttons: 1);
        Mouse("mouseMoved", x + right, y + down, buttons: 1);
        Mouse("mouseReleased", x + right, y + down, buttons: 0);
    }

    public void Scroll(double x, double y, double pixels) => Send(
        "Input.dispatchMouseEvent",
        new() { ["type"] = "mouseWheel", ["x"] = x, ["y"] = y, ["deltaX"] = 0, ["deltaY"] = pixels });

    /// <summary>Puts fingers down at the first places, moves them through the others, and lifts them.</summary>
    public void Touch(params (double X, double Y)[][] steps)
    {
        foreach ((int step, (double X, double Y)[] fingers) in steps.Append([]).Index())
        {
            JsonArray points =
                [.. fingers.Select((at, id) => new JsonObject { ["x"] = at.X, ["y"] = at.Y, ["id"] = id })];
            string type = step == 0 ? "touchStart" : fingers is [] ? "touchEnd" : "touchMove";
            Send("Input.dispatchTouchEvent", new() { ["type"] = type, ["touchPoints"] = points });
        }
    }

    /// <summary>Presses a key by its DOM name, such as <c>ArrowLeft</c>.</summary>
    public void Press(string key, bool withShift = false) => Send(
        "Input.dispatchKeyEvent", new() { ["type"] = "keyDown", ["key"] = key, ["modifiers"] = withShift ? 8 : 0 });

    public void Type(string text) => Send("Input.insertText", new() { ["text"] = text });

    /// <summary>As the browser's own print command would, on the paper that the page asks for.</summary>
    public byte[] Print() =>
        Convert.FromBase64String((string)Send("Page.printToPDF", new() { ["preferCSSPageSize"] = true })["data"]!);

    private void Mouse(string type, double x, double y, int buttons) => Send(
        "Input.dispatchMouseEvent",
        new()
        {
            ["type"] = type,
            ["x"] = x,
            ["y"] = y,
            ["button"] = type == "mouseMoved" && buttons == 0 ? "none" : "left",
            ["buttons"] = buttons,
            ["clickCount"] = 1,
        });

    private void Start()
    {
        string? program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(program is null, "there is no chromium on PATH");

        // Its sandbox refuses to start as root.
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", $"--user-data-dir={profile.FullName}",
            "--remote-debugging-port=0", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
            "about:blank",
        ];
        var start = new ProcessStartInfo(program!, arguments)
        {
            RedirectStandardError = true,
            WorkingDirectory = profile.FullName,
        };
        browser = Process.Start(start)!;
        socket.ConnectAsync(AddressFrom(browser.StandardError), default).WaitAsync(Patience).Wait();
        _ = browser.StandardError.ReadToEndAsync();
        JsonNode tab = Send("Target.createTarget", new() { ["url"] = "about:blank" });
        JsonObject attach = new() { ["targetId"] = (string)tab["targetId"]!, ["flatten"] = true };
        session = (string)Send("Target.attachToTarget", attach)["sessionId"]!;
        Array.ForEach(["Runtime", "Log", "Network"], domain => Send($"{domain}.enable", []));
    }

    private static Uri AddressFrom(StreamReader messages)
    {
        const string Announcement = "DevTools listening on ";
        while (messages.ReadLine() is { } line)
        {
            if (line.StartsWith(Announcement, StringComparison.Ordinal))
            {
                return new Uri(line[Announcement.Length..]);
            }
        }

        throw new InvalidOperationException("The browser did not start.");
    }

    private JsonNode Send(string method, JsonObject parameters)
    {
        sent++;
        JsonObject message = new() { ["id"] = sent, ["method"] = method, ["params"] = parameters };
        if (session is not null)
        {
            message["sessionId"] = session;
        }

        socket.SendAsync(Encoding.UTF8.GetBytes(message.ToJsonString()), WebSocketMessageType.Text, true, default)
            .Wait();
        JsonNode reply = Receive();
        while ((int?)reply["id"] != sent)
        {
            Note(reply);
            reply = Receive();
        }

        return reply["result"] ?? throw new InvalidOperationException(reply.ToJsonString());
    }

    private void Note(JsonNode notice)
    {
        string? url = (string?)notice["params"]?["request"]?["url"];
        bool isFetch = url?.StartsWith("data:", StringComparison.Ordinal) == false
            && (string?)notice["params"]!["type"] != "Document";
        bool isError = (string?)notice["params"]?["entry"]?["level"] == "error";
        if (isFetch || isError || (string?)notice["method"] == "Runtime.exceptionThrown")
        {
            Complaints.Add(notice.ToJsonString());
        }
    }

    private JsonNode Receive()
    {
        using var message = new MemoryStream();
        var block = new byte[1 << 16];
        WebSocketReceiveResult part;
        do
        {
            part = socket.ReceiveAsync(new ArraySegment<byte>(block), default).WaitAsync(Patience).Result;
            message.Write(block, 0, part.Count);
        }
        while (!part.EndOfMessage);
        return JsonNode.Parse(message.ToArray())!;
    }
}
