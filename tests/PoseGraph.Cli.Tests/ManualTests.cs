using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using PoseGraph.Cli.Shell;

namespace PoseGraph.Cli.Tests;

/// <summary>The README, the docs and the help, against the program.</summary>
public sealed partial class ManualTests : Sandbox
{
    public static TheoryData<string> Pages =>
    [
        "README.md",
        "data/README.md",
        .. Directory.GetFiles(Repository.File("docs"), "*.md").Select(page => $"docs/{Path.GetFileName(page)}").Order(StringComparer.Ordinal),
    ];

    private static Command Root => CommandTree.For("");

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryCommandOnTheSamplesRuns(string page)
    {
        Copy(Repository.File("data"), "data");
        Assert.All(LinesOf(page, "sh"), line => AssertRuns(WordsOf(line)));
    }

    /// <summary>Public files are put where <c>fetch</c> would put them. Lines that need a shell are only parsed.</summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryCommandOnPublicDataRuns(string page)
    {
        string[] lines = [.. LinesOf(page, "console").Where(line => line.StartsWith("$ posegraph ", StringComparison.Ordinal)).Select(line => line[2..])];
        Assert.All(lines, line => AssertParses(ShellSyntax().Split(line)[0]));
        string data = Repository.PublicData("data");
        Copy(Repository.File("data"), "data");
        ILookup<string, string> known = Directory.GetFileSystemEntries(data, "*", SearchOption.AllDirectories).ToLookup(path => Path.GetFileName(path));
        foreach (string[] words in lines.Where(line => !ShellSyntax().IsMatch(line)).Select(WordsOf).Where(words => words[0] != "fetch"))
        {
            foreach (string word in words.Where(word => !Path.Exists(word) && known.Contains(Path.GetFileName(word)) && word.Contains('.')))
            {
                Copy(known[Path.GetFileName(word)].First(), word);
            }

            Outcome outcome = Run(words);
            Assert.True(outcome.Exit < 2, $"{string.Join(' ', words)}: {outcome.Error}");
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryLinkLeadsSomewhere(string page) => Assert.All(
        LocalLink().Matches(File.ReadAllText(Repository.File(page))),
        link => Assert.True(Path.Exists(Path.Combine(Repository.File(page), "..", link.Groups[1].Value)), link.Value));

    [Fact]
    public void EveryHelpIsShortAndItsExamplesParse() => Assert.All(Leaves(Root, []), leaf =>
    {
        Assert.InRange(Run([.. leaf.Path, "--help"]).Output.Count(letter => letter == '\n'), 5, 80);
        Assert.NotEmpty(leaf.Command.Examples);
        Assert.All(leaf.Command.Examples, example => AssertParses(ShellSyntax().Split(example[example.IndexOf("posegraph ", StringComparison.Ordinal)..])[0]));
    });

    [Fact]
    public void EveryOptionIsInTheDocs()
    {
        string manual = string.Concat(Directory.GetFiles(Repository.File("docs"), "*.md").Select(File.ReadAllText));
        Assert.All(
            Leaves(Root, []).SelectMany(leaf => leaf.Command.Options).Select(option => option.Name).Distinct(),
            name => Assert.True(Regex.IsMatch(manual, $"{name}(?![a-z-])"), name));
    }

    [Fact]
    public void TheReadmeListsEveryPage() => Assert.All(
        Directory.GetFiles(Repository.File("docs"), "*.md"),
        page => Assert.Contains($"(docs/{Path.GetFileName(page)})", File.ReadAllText(Repository.File("README.md")), StringComparison.Ordinal));

    private static IEnumerable<(string[] Path, Subcommand Command)> Leaves(Command command, string[] path) =>
        command is Subcommand leaf ? [(path, leaf)] : command.Subcommands.SelectMany(child => Leaves(child, [.. path, child.Name]));

    private static IEnumerable<string> LinesOf(string page, string language) =>
        Regex.Matches(File.ReadAllText(Repository.File(page)), $"^```{language}\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)
            .SelectMany(block => block.Groups[1].Value.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n', StringSplitOptions.RemoveEmptyEntries));

    private static string[] WordsOf(string line)
    {
        Assert.StartsWith("posegraph ", line, StringComparison.Ordinal);
        return [.. CommandLineParser.SplitCommandLine(line.Split(" # ")[0].Replace('\'', '"')).Skip(1)];
    }

    private static void AssertRuns(string[] words)
    {
        Outcome outcome = Run(words);
        Assert.True(outcome.Exit == 0, $"exit {outcome.Exit}: {outcome.Error}");
    }

    private static void AssertParses(string line)
    {
        ParseResult parsed = Root.Parse(WordsOf(line));
        Assert.Empty(parsed.Errors);
        Assert.DoesNotContain(parsed.Tokens, token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal));
    }

    private static void Copy(string from, string to)
    {
        foreach (string file in File.Exists(from) ? [from] : Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            string target = Path.GetFullPath(to + file[from.Length..]);
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }
    }

    [GeneratedRegex(@" [|>&<]|\)| ""?\$")]
    private static partial Regex ShellSyntax();

    [GeneratedRegex(@"\]\((?!https?:|#)([^)#]+)")]
    private static partial Regex LocalLink();
}
