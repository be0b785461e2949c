using System.Diagnostics;
using System.Text.Json.Nodes;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.Model;

namespace PoseGraph.Benchmarks;

/// <summary>The programs, the data and the scratch folder of a run, which starts at the root of the checkout.</summary>
internal sealed class Bench : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("posegraph-benchmarks-");
    private string? posegraph = Environment.GetEnvironmentVariable("POSEGRAPH");

    /// <summary>The native program: that of <c>POSEGRAPH</c>, or one published now.</summary>
    public string PoseGraph => posegraph ??= Publish();

    public static string G2o => Environment.GetEnvironmentVariable("G2O") is { } path && File.Exists(path)
        ? path
        : throw new InvalidOperationException(
            "Install g2o with `micromamba create -y -p DIR -c conda-forge g2o`, and set G2O to DIR/bin/g2o.");

    /// <summary>A fast wrong answer is no result, so these fail the run. A missed speed target does not.</summary>
    public int WrongAnswers { get; private set; }

    /// <summary>A path under <c>POSEGRAPH_DATA</c>, such as <c>data/2d/MIT.g2o</c>.</summary>
    public static string Data(string relativePath)
    {
        string folder = Environment.GetEnvironmentVariable("POSEGRAPH_DATA")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache", "posegraph");
        string path = Path.GetFullPath(Path.Combine(folder, relativePath));
        return Path.Exists(path)
            ? path
            : throw new InvalidOperationException($"{path} is missing; run scripts/fetch-data, or set POSEGRAPH_DATA.");
    }

    /// <summary>
    /// A path among our own reference tables and generators. Benchmarks run from the checkout's root.
    /// </summary>
    public static string Evidence(string relativePath) => Path.GetFullPath(Path.Combine("evidence", relativePath));

    /// <summary>The cells of a reference table, without its header.</summary>
    public static string[][] Reference(string name) =>
        [.. File.ReadLines(Evidence($"reference/{name}.tsv")).Skip(1).Select(line => line.Split('\t'))];

    public static Graph Read(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return GraphReader.Read(stream, path, new ReadOptions(), new Diagnostics());
    }

    /// <summary>The least time of an action in seconds, over enough calls to fill half a second.</summary>
    public static double Fastest(Action action) => Fastest(0.5, action)[0];

    /// <summary>
    /// The least seconds of each, called in turn for a while. The first round pays for fresh memory, so there are
    /// always more.
    /// </summary>
    public static double[] Fastest(double seconds, params Action[] actions)
    {
        double[] least = Array.ConvertAll(actions, _ => double.PositiveInfinity);
        var total = Stopwatch.StartNew();
        for (int round = 0; round < 5 || total.Elapsed.TotalSeconds < seconds; round++)
        {
            for (int index = 0; index < actions.Length; index++)
            {
                long start = Stopwatch.GetTimestamp();
                actions[index]();
                least[index] = Math.Min(least[index], Stopwatch.GetElapsedTime(start).TotalSeconds);
            }
        }

        return least;
    }

    /// <summary>Prints the head of a Markdown table.</summary>
    public static void Head(params string[] titles)
    {
        Row(titles);
        Row([.. titles.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Verdict(bool isMet) => isMet ? "met" : "SHORT";

    public string Scratch(string name) => Path.Combine(scratch.FullName, name);

    /// <summary>A graph from <c>gridworld.py</c>, made once a run.</summary>
    public string GridWorld(int poses)
    {
        string path = Scratch($"grid{poses}.g2o");
        if (!File.Exists(path))
        {
            File.WriteAllText(
                path, new Launch("python3", Evidence("tools/gridworld.py"), $"{poses}", "1").Run().Output);
        }

        return path;
    }

    /// <summary>Runs the native program with <c>--json</c>.</summary>
    public JsonNode Json(params string[] arguments) =>
        JsonNode.Parse(new Launch(PoseGraph, [.. arguments, "--json"]).Run().Output)!;

    /// <summary>
    /// How far a cost lies above the optimum, as a share of it; marked and counted if that is too far.
    /// </summary>
    public string Excess(double cost, double optimum, double allowed)
    {
        bool isRight = cost <= optimum * (1 + allowed) + 1e-6;
        WrongAnswers += isRight ? 0 : 1;
        return $"{cost / optimum - 1:0e0}{(isRight ? "" : " WRONG")}";
    }

    public void Dispose() => scratch.Delete(recursive: true);

    private string Publish()
    {
        new Launch("dotnet", "publish", "src/PoseGraph.Cli", "-c", "Release", "-o", Scratch("native")).Run();
        return Scratch("native/posegraph");
    }
}
