using PoseGraph.Input;
using PoseGraph.IO.Text;

namespace PoseGraph.Workflows.Sweeps;

/// <summary>
/// Reads a CSV of settings. <see cref="Table"/> finds its layout from the numbers in the rows, which cells such as
/// <c>1,1,100</c> would mislead, so here the header decides.
/// </summary>
internal sealed class SettingsReader
{
    private const string Layout = "name the columns gamma, omega, sigma, omega_loop or name in a header";

    private static readonly string[] Parts = ["x", "y", "z", "theta", "qx", "qy", "qz"];

    /// <summary>Spreadsheets label a sum or a mean so, in English, French, German or Spanish.</summary>
    private static readonly string[] SummaryLabels =
    [
        "total", "totals", "grandtotal", "subtotal", "sum", "average", "avg", "mean", "median", "count",
        "totaux", "somme", "moyenne", "summe", "gesamt", "ergebnis", "mittelwert", "suma", "promedio",
    ];

    private readonly string name;
    private readonly TableLine header;
    private readonly string[] keys;
    private readonly byte separator;
    private readonly bool isComment;
    private bool hasDecimalComma;

    private SettingsReader(string name, int number, ReadOnlyMemory<byte> line, byte separator)
    {
        (this.name, this.separator, isComment) = (name, separator, line.Span.StartsWith((byte)'#'));
        header = new TableLine(number, line.TrimStart((byte)'#'), separator, []);
        keys = Array.ConvertAll(header.Texts(), KeyOf);
    }

    /// <summary>A sweep's table may be given back. It has results too, and shows the Ω of each σ.</summary>
    private bool IsOwnTable => keys.Contains("converged");

    private int KnownColumns => keys.Count(IsKnown);

    /// <summary>A grid for each row, as cells may hold ranges. Blank cells give empty lists.</summary>
    public static SettingGrid[] Read(Stream stream, string name, Diagnostics diagnostics)
    {
        ReadOnlyMemory<byte> text = TextFile.WithPlainSpaces(TextFile.Read(stream, name));
        List<(int Number, ReadOnlyMemory<byte> Text)> lines = [];
        for (var reader = new LineReader(text.Span, name); reader.TryRead(out ReadOnlySpan<byte> line);)
        {
            if (!line.Trim(" \t,;|\"-:"u8).IsEmpty && !line.StartsWith("```"u8))
            {
                lines.Add((reader.Number, text.Slice(reader.Start, line.Length)));
            }
        }

        SettingsReader layout = FindHeader(name, lines);
        layout.CheckHeader(diagnostics);
        List<TableLine> rows =
        [
            .. lines.Where(line => line.Number > layout.header.Number && line.Text.Span.TrimStart(" \t"u8)[0] != '#'
                    && !line.Text.Span.SequenceEqual(layout.header.Bytes))
                .Select(line => new TableLine(line.Number, line.Text, layout.separator, [])),
        ];
        DropSummaryRows(rows, name, diagnostics);
        return rows.Count > 0
            ? [.. rows.Select(layout.ReadRow)]
            : throw new InputException(name, 0, "there are no settings", "add a row under the header");
    }

    /// <summary>A summary stands below the rows that it sums, so a setting elsewhere may have such a name.</summary>
    private static void DropSummaryRows(List<TableLine> rows, string name, Diagnostics diagnostics)
    {
        int settings = Math.Max(1, rows.FindLastIndex(row => !IsSummary(row)) + 1);
        if (settings < rows.Count)
        {
            diagnostics.Warn(
                "summary_row",
                name,
                rows[settings].Number,
                "this row is labelled as a total or a mean, so it is skipped",
                "if it is a setting, give it another name",
                rows.Count - settings);
            rows.RemoveRange(settings, rows.Count - settings);
        }

        static bool IsSummary(TableLine row) => row.Texts().Any(cell => SummaryLabels.Contains(ColumnName.Key(cell)));
    }

    /// <summary>Of the first lines, and of the ways to cut them, the one that names most columns.</summary>
    private static SettingsReader FindHeader(string name, List<(int Number, ReadOnlyMemory<byte> Text)> lines)
    {
        SettingsReader? best = lines.Take(60)
            .SelectMany(
                _ => ",;\t| "u8.ToArray(),
                (line, separator) => new SettingsReader(name, line.Number, line.Text, separator))
            .Where(layout => layout.separator != TableLine.Spaces || layout.KnownColumns == layout.keys.Length)
            .MaxBy(layout => (layout.KnownColumns, !layout.isComment));
        return best is not null && Array.Exists(best.keys, key => IsKnown(key) && key != "name")
            ? best
            : throw new InputException(
                name, lines.Count > 0 ? lines[0].Number : 0, "no column of weights is named", Layout);
    }

    private static string KeyOf(string heading) => ColumnName.Key(heading)
        .Replace("γ", "gamma", StringComparison.Ordinal)
        .Replace("ω", "omega", StringComparison.Ordinal)
        .Replace("σ", "sigma", StringComparison.Ordinal)
        .Replace("θ", "theta", StringComparison.Ordinal) is var key && key is "label" or "setting" ? "name" : key;

    private static bool IsKnown(string key) => key is "gamma" or "name"
        || Array.Exists(
            ["omega", "sigma", "omegaloop"],
            matrix => key == matrix || Array.Exists(Parts, part => key == matrix + part));

    /// <summary>Where spaces or semicolons part the items, a comma within one is a decimal comma.</summary>
    private static string[] Items(string cell)
    {
        string[] items = cell.Trim('[', ']', '(', ')').Split([' ', ';'], StringSplitOptions.RemoveEmptyEntries);
        return items.Length == 1 || Array.Exists(items, item => item.StartsWith(',') || item.EndsWith(','))
            ? string.Join(' ', items).Split(',')
            : items;
    }

    private void CheckHeader(Diagnostics diagnostics)
    {
        foreach ((int column, string key) in keys.Index())
        {
            string heading = $"'{TextFile.Excerpt(header[column])}'";
            if (IsKnown(key) && Array.IndexOf(keys, key) < column)
            {
                throw new InputException(name, header.Number, $"two columns are named {heading}", "delete one");
            }

            if (!IsKnown(key) && key.Length > 0 && !IsOwnTable)
            {
                diagnostics.Warn("unknown_column", name, header.Number, $"the column {heading} is ignored", Layout);
            }
        }
    }

    private SettingGrid ReadRow(TableLine row)
    {
        // Typed by hand, a matrix in the last column often lacks its quotes.
        bool spills = row.Count > keys.Length;
        if (spills && keys[^1] is not ("omega" or "sigma" or "omegaloop") && keys is not ["gamma"])
        {
            throw Fault(
                $"this row has {row.Count} cells under {keys.Length} headings",
                "put quotes round a matrix: \"1,1,100\"");
        }

        if (int.IsOddInteger(row.Bytes.Count((byte)'"')) && row.Texts().Any(cell => cell.StartsWith('"')))
        {
            throw Fault("a quote is not closed", "keep each setting on one line");
        }

        string gamma = Cell("gamma");
        hasDecimalComma |= gamma.Contains(',', StringComparison.Ordinal);
        if (hasDecimalComma && gamma.Split(',', '.') is [[not '0', ..] and { Length: <= 3 }, { Length: 3 } digits]
            && digits.All(char.IsAsciiDigit))
        {
            throw Fault(
                $"the mark in '{gamma}' could be for decimals or for thousands", "drop it, or add a zero at the end");
        }

        var grid = new SettingGrid(
            Ranges.Values(gamma is "" ? [] : [gamma], Fault),
            IsOwnTable && Cell("sigma") is not "" ? [] : Matrices("omega"),
            Matrices("sigma"),
            Matrices("omegaloop"),
            Cell("name"));
        return grid is { Omegas: [_, ..], Sigmas: [_, ..] }
            ? throw Fault("this row has both omega and sigma", "leave one blank")
            : grid;

        InputException Fault(string problem, string remedy) => new(name, row.Number, problem, remedy);

        string Cell(string key) => Array.IndexOf(keys, key) switch
        {
            < 0 => "",
            var column when spills && column == keys.Length - 1 =>
                string.Join(separator == ',' ? ',' : ' ', row.Texts()[column..]),
            var column => row.Text(column),
        };

        string?[] Matrices(string key)
        {
            string[] parts = [.. Parts.Where(part => keys.Contains(key + part)).Select(part => Cell(key + part))];
            string[] entries = Cell(key) is [_, ..] whole ? Items(whole)
                : Array.Exists(parts, part => part.Length > 0) ? parts
                : [];
            return entries switch
            {
                [] => [],
                { Length: 1 or 3 or 6 or 21 } => Ranges.Matrices(entries, Fault),
                _ => throw Fault(
                    $"a matrix has {entries.Length} numbers", "give its diagonal, or its upper triangle by rows"),
            };
        }
    }
}
