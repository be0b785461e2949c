using System.Diagnostics;

namespace PoseGraph.Cli.Tests;

/// <summary>A headless browser, for pages in the current folder.</summary>
internal static class Chromium
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    /// <summary>Opens a page and returns what the browser prints. Skips the test if there is no browser.</summary>
    public static string Open(string page, params string[] options)
    {
        string? program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(program is null, "there is no chromium on PATH");

        // Its sandbox refuses to start as root.
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", $"--user-data-dir={Path.GetFullPath("profile")}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
            .. options, new Uri(Path.GetFullPath(page)).AbsoluteUri,
        ];
        using Process browser = Process.Start(
            new ProcessStartInfo(program!, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = browser.StandardOutput.ReadToEndAsync(), error = browser.StandardError.ReadToEndAsync();
        if (!browser.WaitForExit(TimeSpan.FromMinutes(3)))
        {
            browser.Kill(entireProcessTree: true);
        }

        browser.WaitForExit();
        Assert.True(browser.ExitCode == 0, error.Result);
        return output.Result;
    }
}
