using System.CommandLine;
using PoseGraph.Cli.Commands.Analysing;
using PoseGraph.Cli.Commands.Checking;
using PoseGraph.Cli.Commands.Completions;
using PoseGraph.Cli.Commands.Converting;
using PoseGraph.Cli.Commands.Drawing;
using PoseGraph.Cli.Commands.Driving;
using PoseGraph.Cli.Commands.Evaluating;
using PoseGraph.Cli.Commands.Fetching;
using PoseGraph.Cli.Commands.Following;
using PoseGraph.Cli.Commands.Fusing;
using PoseGraph.Cli.Commands.Generating;
using PoseGraph.Cli.Commands.Localizing;
using PoseGraph.Cli.Commands.Mapping;
using PoseGraph.Cli.Commands.Merging;
using PoseGraph.Cli.Commands.Odometry;
using PoseGraph.Cli.Commands.Optimizing;
using PoseGraph.Cli.Commands.Reporting;
using PoseGraph.Cli.Commands.Simulating;
using PoseGraph.Cli.Commands.Slam;
using PoseGraph.Cli.Commands.Sweeping;
using PoseGraph.Cli.Shell;

namespace PoseGraph.Cli;

/// <summary>The list of commands.</summary>
internal static class CommandTree
{
    /// <summary>In the order that the help shows them.</summary>
    private static readonly (string Name, Func<Command> Create)[] Commands =
    [
        ("optimize", () => new OptimizeCommand()),
        ("sweep", () => new SweepCommand()),
        ("report", () => new ReportCommand()),
        ("plot", () => new PlotCommand()),
        ("evaluate", () => new EvaluateCommand()),
        ("map", () => new MapCommand()),
        ("fuse", () => new FuseCommand()),
        ("merge", () => new MergeCommand()),
        ("follow", () => new FollowCommand()),
        ("analyze", () => new AnalyzeCommand()),
        ("check", () => new CheckCommand()),
        ("convert", () => new ConvertCommand()),
        ("generate", () => new GenerateCommand()),
        ("fetch", () => new FetchCommand(Catalogue.Load())),
        ("odometry", () => new OdometryCommand()),
        ("localize", () => new LocalizeCommand()),
        ("slam", () => new SlamCommand()),
        ("simulate", () => new SimulateCommand()),
        ("drive", () => new DriveCommand()),
        ("completions", () => new CompletionsCommand()),
    ];

    /// <summary>
    /// Gives the least tree that parses these arguments. The parser's own root loads its help texts, which takes a
    /// twentieth of a short run.
    /// </summary>
    public static Command ForRun(string[] arguments)
    {
        Func<Command>? create = Array.Find(Commands, command => command.Name == arguments[0]).Create;
        bool asksForHelp = Array.Exists(arguments, word => word is "--help" or "-h" or "-?" or "/h" or "/?");
        return create is null || asksForHelp ? For(arguments[0]) : new Command("posegraph") { create() };
    }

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
