using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;
using PoseGraph.Input;

namespace PoseGraph.Cli.Shell;

/// <summary>Makes options that check their values alike in every command. An absent option reads as null.</summary>
internal static class Flags
{
    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string valueName, string description, params string[] aliases) =>
        new(name, aliases) { HelpName = valueName, Description = description };

    /// <summary>An option that may be repeated; absent, it reads as an empty array.</summary>
    public static Option<string[]> Texts(string name, string valueName, string description, params string[] aliases) =>
        new(name, aliases) { HelpName = valueName, Description = description };

    public static Option<double?> Number(string name, string valueName, string description) =>
        Number(name, valueName, description, "a number", _ => true);

    public static Option<double?> Positive(string name, string valueName, string description) =>
        Number(name, valueName, description, "a number above 0", value => value > 0);

    public static Option<double?> NotNegative(string name, string valueName, string description) =>
        Number(name, valueName, description, "a number of 0 or more", value => value >= 0);

    public static Option<int?> Whole(string name, string description, int least, int most = int.MaxValue) =>
        Parsed<int>(
            name,
            "N",
            description,
            most == int.MaxValue ? $"a whole number of {least} or more" : $"a whole number from {least} to {most}",
            text => int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least && value <= most
                ? value
                : null);

    /// <summary>One of an enumeration's members, each spelled in lower case with hyphens.</summary>
    public static Option<TChoice?> Choice<TChoice>(string name, string description)
        where TChoice : struct, Enum
    {
        string[] words = Array.ConvertAll(Enum.GetNames<TChoice>(), JsonNamingPolicy.KebabCaseLower.ConvertName);
        Option<TChoice?> option = Parsed<TChoice>(
            name,
            string.Join('|', words),
            description,
            $"one of {string.Join(", ", words)}",
            text => Array.IndexOf(words, text.ToLowerInvariant().Replace('_', '-')) is >= 0 and int at
                ? Enum.GetValues<TChoice>()[at]
                : null);
        option.CompletionSources.Clear();
        option.CompletionSources.Add(words);
        return option;
    }

    public static Option<int?> Seed() => Whole("--seed", "Seed of the random numbers [default: 1]", 0);

    public static Option<int?> Threads() =>
        Whole("--threads", "Threads to use; the results do not depend on it [default: all]", 1);

    /// <summary>
    /// An option whose <paramref name="parse"/> gives null for text that is not <paramref name="expected"/>.
    /// </summary>
    public static Option<TValue?> Parsed<TValue>(
        string name, string valueName, string description, string expected, Func<string, TValue?> parse)
        where TValue : struct
    {
        return new Option<TValue?>(name) { HelpName = valueName, Description = description, CustomParser = Parse };

        TValue? Parse(ArgumentResult result)
        {
            string text = result.Tokens[^1].Value;
            TValue? value = parse(text);
            if (value is null)
            {
                result.AddError($"{name} must be {expected}, not '{text}'");
            }

            return value;
        }
    }

    /// <summary>A finite number in the invariant notation, or null.</summary>
    public static double? ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>
    /// A number within the limit that files have too, so that sums and products stay finite, or null.
    /// </summary>
    public static double? ParseBounded(string text) =>
        ParseNumber(text) is { } value && Math.Abs(value) <= InputLimits.LargestNumber ? value : null;

    /// <summary>Comma-separated numbers within that limit, or null.</summary>
    public static double[]? ParseNumbers(string text)
    {
        double?[] values = Array.ConvertAll(text.Split(','), ParseBounded);
        return Array.Exists(values, value => value is null) ? null : Array.ConvertAll(values, value => value ?? 0);
    }

    private static Option<double?> Number(
        string name, string valueName, string description, string expected, Func<double, bool> allowed) =>
        Parsed<double>(
            name,
            valueName,
            description,
            expected,
            text => ParseNumber(text) is { } value && allowed(value) ? value : null);
}
