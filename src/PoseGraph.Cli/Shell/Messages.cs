using System.Text.Json;
using PoseGraph.Input;

namespace PoseGraph.Cli.Shell;

/// <summary>Words the library's faults for the command line, by adding the flag that a remedy speaks of.</summary>
internal static class Messages
{
    public static string Of(InputException refusal) => Of(refusal.Fault);

    public static string Of(Fault fault) => fault.Describe(Of(fault.Advice));

    /// <summary>A setting such as <c>SkipUnknown</c> has the flag <c>--skip-unknown</c>.</summary>
    public static string Of(Remedy remedy) => remedy.Option is null
        ? remedy.Text
        : $"{remedy.Text} (--{JsonNamingPolicy.KebabCaseLower.ConvertName(remedy.Option)}"
            + $"{(remedy.Value is null ? "" : " ")}{remedy.Value})";
}
