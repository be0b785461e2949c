using System.CommandLine;
using System.CommandLine.Parsing;
using System.IO.Enumeration;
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
        "evidence/README.md",
        .. Directory.GetFiles(Repository.File("docs"), "*.md")
            .Select(page => $"docs/{Path.GetFileName(page)}")
            .Order(StringComparer.Ordinal),
    ];

    private static Command Root => CommandTree.For("");

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryCommandOnTheSamplesRuns(string page)
    {
        Copy(Repository.File("data"), "data");
        Assert.All(LinesOf(page, "sh"), line => AssertRuns(WordsOf(line)));
    }

    /// <summary>
    /// Public files are put where <c>fetch</c> would put them. A line that needs a network, a pipe or the reader's own
    /// files is only parsed, and one that is followed by an error must print it.
    /// </summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryCommandOnPublicDataRuns(string page)
    {
        string[] lines = [.. Expanded(LinesOf(page, "console")), ""];
        Assert.All(lines.Where(IsCommand), line => AssertParses(ShellSyntax().Split(line[2..])[0]));
        string[] known = Directory.GetFiles(Repository.PublicData("data"), "*", SearchOption.AllDirectories);
        Copy(Repository.File("data"), "data");
        foreach ((string line, string next) in lines.Zip(lines.Skip(1)))
        {
            if (IsCommand(line) && !ShellSyntax().IsMatch(line) && WordsOf(line[2..]) is [not "fetch", ..] words)
            {
                Outcome outcome = Run([.. words.SelectMany(word => Provide(word, known))]);
                Assert.True(
                    next.StartsWith("error: ", StringComparison.Ordinal)
                        ? outcome.Error.TrimEnd() == next
                        : outcome.Exit < 2 || outcome.Error.Contains(": no such f", StringComparison.Ordinal),
                    $"{line}: {outcome.Error}");
            }
        }

        static bool IsCommand(string line) => line.StartsWith("$ posegraph ", StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryLinkLeadsSomewhere(string page) => Assert.All(
        LocalLink().Matches(File.ReadAllText(Repository.File(page))),
        link =>
        {
            (string path, string anchor) = (link.Groups[1].Value, link.Groups[2].Value);
            string target = Path.GetFullPath(Repository.File(path is "" ? page : $"{page}/../{path}"));
            Assert.True(Path.Exists(target) && (anchor is "" || AnchorsOf(target).Contains(anchor)), link.Value);
        });

    [Fact]
    public void EveryHelpIsShortAndItsExamplesParse() => Assert.All(Leaves(Root, []), leaf =>
    {
        Assert.InRange(Run([.. leaf.Path, "--help"]).Output.Count(letter => letter == '\n'), 5, 80);
        Assert.NotEmpty(leaf.Command.Examples);
        foreach (string example in leaf.Command.Examples)
        {
            string command = example[example.IndexOf("posegraph ", StringComparison.Ordinal)..];
            AssertParses(ShellSyntax().Split(command)[0]);
        }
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
    public void TheReadmeListsEveryPage()
    {
        string readme = File.ReadAllText(Repository.File("README.md"));
        Assert.All(
            Directory.GetFiles(Repository.File("docs"), "*.md"),
            page => Assert.Contains($"(docs/{Path.GetFileName(page)})", readme, StringComparison.Ordinal));
    }

    private static IEnumerable<(string[] Path, Subcommand Command)> Leaves(Command command, string[] path) =>
        command is Subcommand leaf
            ? [(path, leaf)]
            : command.Subcommands.SelectMany(child => Leaves(child, [.. path, child.Name]));

    /// <summary>GitHub lowers a heading's case, drops its punctuation, and turns its spaces into hyphens.</summary>
    private static IEnumerable<string> AnchorsOf(string page) => Heading().Matches(File.ReadAllText(page))
        .Select(heading => Regex.Replace(heading.Groups[1].Value, @"[^\w -]", "").ToLowerInvariant().Replace(' ', '-'));

    private static IEnumerable<string> LinesOf(string page, string language)
    {
        string text = File.ReadAllText(Repository.File(page));
        return Regex.Matches(text, $"^```{language}\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)
            .Select(block => block.Groups[1].Value.Replace("\\\n", " ", StringComparison.Ordinal))
            .SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }

    /// <summary>With each <c>NAME="words"</c> put in place of <c>$NAME</c>.</summary>
    private static IEnumerable<string> Expanded(IEnumerable<string> lines)
    {
        Dictionary<string, string> values = [];
        foreach (string line in lines)
        {
            if (Assignment().Match(line) is { Success: true, Groups: var groups })
            {
                values[$"${groups[1].Value}"] = groups[2].Value;
            }

            yield return values.Aggregate(
                line, (text, pair) => text.Replace(pair.Key, pair.Value, StringComparison.Ordinal));
        }
    }

    /// <summary>The public files that a name or a pattern stands for, copied here; any other word stays.</summary>
    private static string[] Provide(string word, string[] known)
    {
        string[] found =
            [.. known.Where(path => FileSystemName.MatchesSimpleExpression(word, Path.GetFileName(path), false))];
        foreach (string path in found.Where(path => !File.Exists(Path.GetFileName(path))))
        {
            Copy(path, Path.GetFileName(path));
        }

        return found.Length == 0 ? [word] : [.. found.Select(path => Path.GetFileName(path)).Distinct().Order()];
    }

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
        Assert.DoesNotContain(
            parsed.Tokens,
            token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal));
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

    [GeneratedRegex("""^\$ (\w+)="(.*)"$""")]
    private static partial Regex Assignment();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();
}
