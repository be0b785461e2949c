using System.Text;
using System.Text.RegularExpressions;

namespace PoseGraph.Cli.Tests;

/// <summary>Each input besides a graph, when damaged, gives finite results or a refusal that leaves no file.</summary>
public class ReaderFuzzTests : Sandbox
{
    /// <summary>The file that is damaged has a * before its name.</summary>
    [Theory]
    [InlineData("evaluate *path.csv path.tum -o out.csv --delta 5m --no-plot", 10)]
    [InlineData("evaluate path.csv *path.tum -o out.csv --align scale --no-plot", 10)]
    [InlineData("evaluate path.csv *a.relations -o out.csv --no-plot", 10)]
    [InlineData("evaluate *path.csv a.relations --plot out.svg", 100)]
    [InlineData("evaluate *path.tum path.csv --plot out.svg", 100)]
    [InlineData("convert a.g2o out.tum --timestamps *times.txt", 10)]
    [InlineData("optimize a.g2o --start *start.csv -o out.csv --no-plot", 10)]
    [InlineData("plot *path.tum --truth path.csv --align rigid --color-by error -o out.svg", 100)]
    [InlineData("plot *gps.csv -o out.html", 20)]
    [InlineData("fuse path.csv --gps *gps.csv -o out.csv -o out.gpx -o out.g2o --no-plot", 20)]
    [InlineData("fuse path.tum --gps *metres.csv -o out.csv -o out.g2o --no-plot", 20)]
    [InlineData("fuse *path.tum --gps gps.csv --loops loops.txt -o out.geojson --no-plot", 20)]
    [InlineData("fuse *path.csv --gps gps.csv --plot out.svg", 100)]
    [InlineData("fuse path.csv --loops *loops.csv -o out.g2o --no-plot", 20)]
    [InlineData("fuse path.tum --loops *loops.txt -o out.g2o --no-plot", 20)]
    [InlineData("fuse path.csv --loops *edges.g2o -o out.g2o --no-plot", 20)]
    [InlineData("merge a.g2o b.g2o --links *links.csv --no-plot", 20)]
    [InlineData("merge a.g2o b.g2o --links *weighted.txt --no-plot", 20)]
    [InlineData("merge a.g2o b.g2o --links *edges.g2o --no-plot", 20)]
    [InlineData("merge a.g2o *b.g2o --links links.csv --plot out.svg", 100)]
    [InlineData("sweep a.g2o --settings *settings.csv --no-plot", 20)]
    [InlineData("follow - -o out.g2o <*a.g2o", 10)]
    [InlineData("follow - --robust --json -o out.g2o <*a.g2o", 20)]
    [InlineData("follow - -o out.g2o <*scans.g2o", 20)]
    [InlineData("optimize *scans.g2o --grid out.yaml --resolution 1 --map --plot out.svg", 100)]
    [InlineData("map *run.clf -o out.csv -o out.g2o --grid out.yaml --resolution 1 --no-plot", 20)]
    [InlineData("map *run.clf --odometry-topic none --plot out.svg", 100)]
    [InlineData("plot path.csv --background *map.yaml -o out.svg", 100)]
    [InlineData("plot path.csv --background *map.pgm --background-extent 0,0,9,9 -o out.svg", 100)]
    public async Task DamagedInputsGiveAResultOrARefusal(string command, int rarity)
    {
        foreach ((string sample, string[] lines) in FuzzSamples.All)
        {
            File.WriteAllLines(sample, lines);
        }

        string name = Regex.Match(command, @"\*(\S+)").Groups[1].Value;
        await Fuzz(Regex.Replace(command, @" <\S+|\*", ""), name, Fuzzing.Runs / rarity);
    }

    [Fact]
    public async Task DamagedTrajectoriesOfEveryKindGiveAResultOrARefusal()
    {
        foreach (string sample in Directory.GetFiles(Repository.Evidence("cases/trajectories"), "*_a.*"))
        {
            File.WriteAllBytes("poses", File.ReadAllBytes(sample));
            await Fuzz("convert - - --format tum", "poses", Fuzzing.Runs / 100, startsSound: false);
        }
    }

    [Fact]
    public async Task ADamagedShardGivesAResultOrARefusal()
    {
        File.WriteAllLines("a.g2o", FuzzSamples.All["a.g2o"]);
        RunJson("sweep", "a.g2o", "--gamma", "1..10:2", "--shard", "1/1", "--cross-validate", "--no-plot");
        File.WriteAllText("shard.json", File.ReadAllText("sweep.1-of-1.json").Replace(",", " ,\n").Replace(":", ": "));
        await Fuzz("sweep --merge shard.json --no-plot", "shard.json", Fuzzing.Runs / 20);
    }

    /// <summary>The damaged file is standard input too.</summary>
    private static async Task Fuzz(string command, string name, int runs, bool startsSound = true)
    {
        (string[] inputs, string[] sound) = (Files, File.ReadAllLines(name));
        Outcome first = RunWithInput(File.ReadAllBytes(name), command.Split(' '));
        Assert.True(first.Exit == 0 || !startsSound, first.Error);

        List<string> failures = [];
        for (int seed = 0; seed < runs && failures.Count < 8; seed++)
        {
            Array.ForEach([.. Files.Except(inputs)], File.Delete);
            byte[] input = new Mutator(seed).Damage(sound);
            File.WriteAllBytes(name, input);
            Task<Outcome> run = Task.Run(() => RunWithInput(input, command.Split(' ')));
            await Task.WhenAny(run.WaitAsync(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken));
            Assert.True(run.IsCompleted, $"seed {seed} hangs");
            if (FaultOf(await run, [.. Files.Except(inputs)]) is { } fault)
            {
                IEnumerable<string> changed = Encoding.UTF8.GetString(input).Split('\n').Except(sound);
                failures.Add($"seed {seed}: {fault}\n{string.Join('\n', changed)}");
            }
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }

    private static string? FaultOf(Outcome outcome, string[] written)
    {
        if (outcome.Exit == 2)
        {
            bool isClear = Regex.IsMatch(outcome.Error, "^error: .+; .+", RegexOptions.Multiline)
                && !Regex.IsMatch(outcome.Error, "fault in posegraph|out of memory");

            // A live run cannot be repeated, so it saves what it has.
            bool isClean = written is [] || outcome.Error.Contains("the last step is saved", StringComparison.Ordinal);
            return isClear && isClean ? null : $"{outcome.Error} {string.Join(' ', written)}";
        }

        // A page's script has these words, and scans are passed on as they came.
        IEnumerable<string> texts = written.Where(path => Path.GetExtension(path) is not (".html" or ".pgm"))
            .Select(path => Regex.Replace(File.ReadAllText(path), "ROBOTLASER1.*|base64,[^\"]*", ""));
        Match found = Regex.Match(outcome.Output + string.Concat(texts), @"(\b(NaN|Infinity)\b|∞).*");
        return found.Success ? $"not finite: {found.Value}" : null;
    }
}
