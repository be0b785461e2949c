using System.Text;
using System.Text.RegularExpressions;

namespace PoseGraph.Cli.Tests;

/// <summary>Any graph ends in a result or a refusal: never a crash, a hang or NaN.</summary>
public class FuzzTests : Sandbox
{
    [Theory]
    [InlineData("convert - - --format g2o", 1)]
    [InlineData("optimize - -o - --format g2o --no-plot --landmarks /dev/null", 1)]
    [InlineData("optimize - -o - --format g2o --plot picture.png --edges /dev/null", 20)]
    [InlineData("optimize - -o - --format g2o --no-plot --landmarks /dev/null --robust --drop-rejected", 4)]
    [InlineData("optimize - -o - --format g2o --no-plot --landmarks /dev/null --robust-method gnc", 8)]
    [InlineData("optimize - -o - --format g2o --no-plot --landmarks /dev/null --robust-method cauchy", 8)]
    [InlineData("check - --fix -", 4)]
    public async Task MutatedGraphsGiveAResultOrARefusal(string command, int rarity)
    {
        List<string> failures = [];
        int results = 0, runs = Fuzzing.Runs / rarity;
        for (int seed = 0; seed < runs && failures.Count < 20; seed++)
        {
            byte[] input = new Mutator(seed).Next();
            Task<Outcome> run = Task.Run(() => RunWithInput(input, command.Split(' ')));
            await Task.WhenAny(run.WaitAsync(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken));
            Assert.True(run.IsCompleted, $"seed {seed} hangs");
            Outcome outcome = await run;
            results += outcome.Exit == 2 ? 0 : 1;
            if (FaultOf(outcome) is { } fault)
            {
                failures.Add($"seed {seed}: {fault}\n{Encoding.UTF8.GetString(input)}");
            }
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
        Assert.InRange(results, runs / 10, runs - runs / 10);
    }

    [Fact]
    public void OddFieldsInForeignRecordsGiveAResultOrARefusal()
    {
        string[] odd = ["0", "1", "2", "-1", "1e50", "-1e50", "1e-300", "3.14159265359", "", "x", "[", "\\ud800"];
        string[] samples = Directory.GetFiles(Repository.Evidence("cases/records"), "*_a.*");
        Array.Sort(samples, StringComparer.Ordinal);
        Assert.All(Enumerable.Range(0, Fuzzing.Runs / 2), seed =>
        {
            var random = new Random(seed);
            string text = Regex.Replace(
                File.ReadAllText(samples[seed % samples.Length]),
                @"(?<!\w)-?[\d.]+|pose",
                field => random.Next(60) == 0 ? odd[random.Next(odd.Length)] : field.Value);
            string command = "optimize - -o - --format g2o --no-plot --landmarks /dev/null --max-iterations 50";
            string? fault = FaultOf(RunWithInput(Encoding.UTF8.GetBytes(text), command.Split(' ')));
            Assert.True(fault is null, $"{fault}\n{text}");
        });
    }

    private static string? FaultOf(Outcome outcome)
    {
        if (outcome.Exit == 2)
        {
            return Regex.IsMatch(outcome.Error, @"^error: stdin(:\d+)?: .+; .+", RegexOptions.Multiline)
                ? null
                : outcome.Error;
        }

        // Scans are passed on as they came.
        string numbers = Regex.Replace(outcome.Output, "ROBOTLASER1.*", "");
        if (Regex.IsMatch(numbers + outcome.Error, @"\b(NaN|Infinity)\b|∞"))
        {
            return $"not finite: {outcome.Error}";
        }

        // Sums of numbers near the limit may pass it.
        Outcome reloaded = RunWithInput(Encoding.UTF8.GetBytes(outcome.Output), "convert", "-", "-");
        return reloaded.Exit == 0 || reloaded.Error.Contains("beyond the limit")
            ? null
            : $"on reloading: {reloaded.Error}";
    }
}
