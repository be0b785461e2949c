using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PoseGraph.Cli.Tests;

/// <summary>
/// The commands, options, exit codes, JSON keys and CSV columns of a release stay in every later one.
/// </summary>
public class PromiseTests : Sandbox
{
    /// <summary>The table has <c>--switch</c>, <c>--valued=</c> and <c>--chosen=one|other</c>.</summary>
    [Fact]
    public void EveryOptionIsStillTakenTheSameWay() => Assert.All(File.ReadLines(Saved("options.tsv")).Skip(1), line =>
    {
        string[] cells = line.Split('\t');
        string[] path = cells[0].Split(' ');
        Command command = path.Aggregate(
            CommandTree.For(path[0]), (parent, name) => Assert.Single(parent.Subcommands, child => child.Name == name));
        foreach (string[] promised in Words(cells[1]).Select(word => word.Split('=')))
        {
            Option? option =
                command.Options.FirstOrDefault(each => each.Name == promised[0] || each.Aliases.Contains(promised[0]));
            Assert.True(option is not null, $"{promised[0]} is gone");
            Assert.True(
                promised.Length == 1 ? option.Arity.MinimumNumberOfValues == 0 : option.Arity.MaximumNumberOfValues > 0,
                $"{promised[0]} takes another number of values");
            foreach (string choice in promised is [_, [_, ..] choices] ? choices.Split('|') : [])
            {
                Assert.Empty(command.Parse([promised[0], choice]).GetResult(option)!.Errors);
            }
        }
    });

    /// <summary>The runs follow each other, as later ones read what earlier ones wrote. New columns go last.</summary>
    [Fact]
    public void EveryRunStillGivesItsExitCodeKeysAndColumns() =>
        Assert.All(JsonNode.Parse(File.ReadAllText(Saved("runs.json")))!.AsArray(), run =>
        {
            IEnumerable<string> words = Words((string)run!["command"]!)
                .Select(word => word.StartsWith("data/", StringComparison.Ordinal) ? Repository.File(word) : word);
            Outcome outcome = Run([.. words, "--json"]);
            Assert.Equal((int)run["exit"]!, outcome.Exit);
            Assert.Empty(Words((string)run["keys"]!).Except(KeysOf(outcome.Json, "")));
            foreach ((string file, JsonNode? header) in run["files"]!.AsObject())
            {
                Assert.True(File.Exists(file), $"{file} is no longer written");
                if ((string)header! is [_, ..] columns)
                {
                    Assert.StartsWith($"{columns},", $"{File.ReadLines(file).First(line => line[0] != '#')},");
                }
            }
        });

    private static string Saved(string name) => Repository.File($"tests/PoseGraph.Cli.Tests/Saved/0.1.0/{name}");

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>
    /// Spells each key as <c>outer.inner:type</c>, with <c>*</c> for an item of a list. A key that was null may have
    /// any type now.
    /// </summary>
    private static IEnumerable<string> KeysOf(JsonNode? node, string path)
    {
        string prefix = path is "" ? "" : $"{path}.";
        IEnumerable<string> inner = node switch
        {
            JsonObject keys => keys.SelectMany(member => KeysOf(member.Value, prefix + member.Key)),
            JsonArray items => items.SelectMany(item => KeysOf(item, $"{prefix}*")),
            _ => [],
        };
        JsonValueKind kind = node?.GetValueKind() ?? JsonValueKind.Null;
        string type = kind is JsonValueKind.True or JsonValueKind.False ? "boolean" : $"{kind}".ToLowerInvariant();
        return [$"{path}:null", $"{path}:{type}", .. inner];
    }
}
