namespace PoseGraph.Cli.Tests;

public sealed class HelpTests : Sandbox
{
    [Theory]
    [InlineData("no command 'optimise'; did you mean `posegraph optimize`?", "optimise", "INTEL.txt")]
    [InlineData("did you mean `posegraph sweep`?", "SWEPE", "--help")]
    [InlineData("did you mean `posegraph evaluate`?", "eval", "a.txt", "b.txt")]
    [InlineData("did you mean `posegraph simulate maze`?", "simulate", "mase")]
    [InlineData("run `posegraph optimize INTEL.txt`", "INTEL.txt")]
    [InlineData("no command 'xyzzy'; choose one of optimize, ", "xyzzy", "INTEL.txt")]
    [InlineData("no option --gama; did you mean --gamma?", "optimize", "INTEL.txt", "--gama", "2")]
    public void AMistypedWordGetsTheNearestRealOne(string words, params string[] arguments) =>
        AssertRefused(words, arguments);

    [Theory]
    [InlineData("optimize")]
    [InlineData("sweep")]
    [InlineData("report")]
    public void ManyOptionsAreGroupedWithTheCommonOnesFirstAndNoneLost(string command)
    {
        string[][] groups =
        [
            .. Run("help", command).Output.Split("\n\n").Select(group => group.Split('\n'))
                .Where(lines => lines[1].StartsWith("  -", StringComparison.Ordinal)),
        ];

        Assert.Equal("Common options:", groups[0][0]);
        Assert.Contains(groups[0], line => line.StartsWith("  --gamma ", StringComparison.Ordinal));
        Assert.All(groups, lines => Assert.InRange(OptionsIn(lines), 1, 12));
        Assert.Equal(CommandTree.For(command).Subcommands[0].Options.Count + 1, groups.Sum(OptionsIn));

        static int OptionsIn(string[] lines) => lines.Count(line => line.StartsWith("  -", StringComparison.Ordinal));
    }
}
