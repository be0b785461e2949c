using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using PoseGraph.Cli.Shell;

// The current folder belongs to the whole process.
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace PoseGraph.Cli.Tests;

/// <summary>Base of the end-to-end tests: runs the program in this process, in an empty current folder.</summary>
public abstract class Sandbox : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("posegraph-");

    protected Sandbox() => Directory.SetCurrentDirectory(folder.FullName);

    /// <summary>Every file below the current folder, sorted.</summary>
    protected static string[] Files =>
        [.. Directory.GetFiles(".", "*", SearchOption.AllDirectories)
            .Select(path => path[2..])
            .Order(StringComparer.Ordinal)];

    public void Dispose()
    {
        Directory.SetCurrentDirectory(AppContext.BaseDirectory);
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static Outcome Run(params string[] arguments) => RunWithInput([], arguments);

    protected static Outcome RunWithInput(byte[] input, params string[] arguments)
    {
        using MemoryStream output = new(), error = new();
        ExitCode code = Application.Run(arguments, new Terminal(new MemoryStream(input), output, error, () => false));
        return new Outcome(
            (int)code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    /// <summary>Runs a line of <c>sh</c>, in which <c>posegraph</c> is the program in a process of its own.</summary>
    protected static Outcome RunInShell(string line)
    {
        string script = """posegraph() { timeout 120 dotnet "$0" "$@"; }; """ + line;
        using Process shell = Process.Start(new ProcessStartInfo("sh", ["-c", script, typeof(Job).Assembly.Location])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        Task<string> error = shell.StandardError.ReadToEndAsync();
        string output = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        return new Outcome(shell.ExitCode, output, error.Result);
    }

    /// <summary>Runs with <c>--json</c> and expects exit 0.</summary>
    protected static JsonNode RunJson(params string[] arguments)
    {
        Outcome outcome = Run([.. arguments, "--json"]);
        Assert.True(outcome.Exit == 0, $"exit {outcome.Exit}: {outcome.Error}{outcome.Output}");
        return outcome.Json;
    }

    protected static double Rmse(JsonNode result, string key = "ate") => (double)result[key]!["rmse"]!;

    /// <summary>Expects exit 2, no new file, and a message that contains <paramref name="words"/>.</summary>
    protected static void AssertRefused(string words, params string[] arguments)
    {
        string[] before = Files;
        Outcome outcome = Run(arguments);
        Assert.Contains(words, outcome.Error, StringComparison.OrdinalIgnoreCase);
        Assert.Equal(2, outcome.Exit);
        Assert.Equal(before, Files);
    }

    protected sealed record Outcome(int Exit, string Output, string Error)
    {
        public JsonNode Json => JsonNode.Parse(Output)!;
    }
}
