using System.CommandLine;
using PoseGraph.Cli.Commands;
using PoseGraph.Cli.Commands.Robots;
using PoseGraph.Cli.Commands.Simulate;
using PoseGraph.Cli.Fetching;

namespace PoseGraph.Cli;

/// <summary>The list of commands.</summary>
internal static class CommandTree
{
    /// <summary>In the order that the help shows them.</summary>
    private static readonly (string Name, Func<Command> Create)[] Commands =
    [
        ("optimize", () => new OptimizeCommand()),
        ("sweep", () => new SweepCommand()),
        ("plot", () => new PlotCommand()),
        ("evaluate", () => new EvaluateCommand()),
        ("analyze", () => new AnalyzeCommand()),
        ("report", () => new ReportCommand()),
        ("check", () => new CheckCommand()),
        ("convert", () => new ConvertCommand()),
        ("generate", () => new GenerateCommand()),
        ("fetch", () => new FetchCommand(Catalogue.Load())),
        ("odometry", () => new OdometryCommand()),
        ("localize", () => new LocalizeCommand()),
        ("slam", () => new SlamCommand()),
        ("simulate", () => new SimulateCommand()),
        ("completions", () => new CompletionsCommand()),
    ];

    /// <summary>
    /// The root command. Only the command named is built, if there is one, which keeps start-up short.
    /// </summary>
    public static Command For(string firstArgument)
    {
        var root = new RootCommand("Optimizes pose graphs, and makes them from robot logs.");
        bool named = Array.Exists(Commands, command => command.Name == firstArgument);
        foreach ((string name, Func<Command> create) in Commands)
        {
            if (!named || name == firstArgument)
            {
                root.Add(create());
            }
        }

        return root;
    }
}
