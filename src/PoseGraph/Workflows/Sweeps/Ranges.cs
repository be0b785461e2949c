using System.Globalization;
using System.Text;
using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>Expands lists such as <c>0.1,1,10</c> and logarithmic ranges such as <c>0.01..100:9</c>.</summary>
internal static class Ranges
{
    /// <summary>The most settings that a sweep may have for one graph.</summary>
    public const int MostSettings = 100_000;

    /// <summary>Makes the refusal for a problem and its remedy, adding where the text stood.</summary>
    public delegate InputException Refusal(string problem, string remedy);

    /// <summary>Every value of a list of numbers and ranges, in order.</summary>
    public static double[] Values(IEnumerable<string> items, Refusal fault) =>
        [.. items.SelectMany(item => Expand(item.Trim(), fault))];

    /// <summary>
    /// Every matrix that a list of entries stands for, as text; the last range runs fastest. The word
    /// <c>auto</c> stays, and <c>file</c> gives null.
    /// </summary>
    public static string?[] Matrices(string[] entries, Refusal fault)
    {
        if (entries is [var word] && word.Trim().ToUpperInvariant() is "AUTO" or "FILE")
        {
            return [word.Trim().Equals("auto", StringComparison.OrdinalIgnoreCase) ? "auto" : null];
        }

        string[] matrices = [""];
        foreach (double[] choices in entries.Select(entry => Expand(entry.Trim(), fault)))
        {
            CheckCount((long)matrices.Length * choices.Length);
            matrices =
                [.. matrices.SelectMany(_ => choices, (start, value) => $"{start},{NumberFormatter.Format(value)}")];
        }

        return Array.ConvertAll(matrices, matrix => matrix[1..]);
    }

    public static void CheckCount(double settings)
    {
        if (settings > MostSettings)
        {
            throw new InputException(
                $"that is over {MostSettings:N0} settings", "use fewer values in the lists and ranges");
        }
    }

    private static double[] Expand(string item, Refusal fault)
    {
        const string Example = "write 0.01..100:9 for nine values from 0.01 to 100 on a log scale";
        if (Number(item) is { } single)
        {
            return [single];
        }

        string shown = $"'{TextFile.Excerpt(Encoding.UTF8.GetBytes(item))}'";
        if (item.Split(':') is not [var span, var steps] || span.Split("..") is not [var from, var to]
            || Number(from) is not { } first || Number(to) is not { } last
            || !int.TryParse(steps, CultureInfo.InvariantCulture, out int count))
        {
            throw fault($"{shown} is neither a number nor a range", Example);
        }

        if (first <= 0 || last <= 0 || count < (first == last ? 1 : 2))
        {
            throw fault($"the range {shown} needs ends above 0 and at least 2 values", Example);
        }

        CheckCount(count);
        return
        [
            .. Enumerable.Range(0, count).Select(step => step == 0 ? first : step == count - 1 ? last : Between(step)),
        ];

        // Twelve digits make the middle of 0.01..100 exactly 1.
        double Between(int step) => double.Parse(
            Math.Exp(double.Lerp(Math.Log(first), Math.Log(last), step / (count - 1.0)))
                .ToString("E11", CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture);
    }

    private static double? Number(string text) =>
        NumberParser.TryParse(Encoding.UTF8.GetBytes(text), out double value) ? value + 0.0 : null;
}
