using System.Text;

namespace PoseGraph.Cli.Tests;

/// <summary>Damages a text file in a few seeded ways, most of which leave it nearly valid.</summary>
internal sealed class Mutator(int seed)
{
    private static readonly string[] Numbers =
    [
        "0", "0", "1", "2", "3", "-1", "10", "20", "50", "60", "-0", "0.5", "1e-9", "1e9", "1e-300", "5e-324", "1e49",
        "-1e50", "1e308", "3.141592653589793", "-3.141592653589793", "2147483648", "18446744073709551615",
    ];

    private static readonly string[] Oddities =
        ["", "nan", "-inf", "1e999", "-", "1,5", "1,000", "\"", "#", ";", "\t", "\r", "\u00A0", "\u2212", "\0", "FIX"];

    private static readonly string[] AllLines = [.. SampleGraphs.All.SelectMany(SampleGraphs.Lines)];

    private readonly Random random = new(seed);

    /// <summary>One of the sample graphs, damaged.</summary>
    public byte[] Next() => Damage(SampleGraphs.Lines(Pick(SampleGraphs.All)));

    /// <summary>Cells are separated by spaces, or in a line that has none, by commas.</summary>
    public byte[] Damage(IEnumerable<string> sound)
    {
        List<string> lines = [.. sound];
        for (int edits = random.Next(1, 5); edits > 0 && lines.Count > 0; edits--)
        {
            Edit(lines, random.Next(lines.Count));
        }

        byte[] bytes = Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n");
        switch (random.Next(20))
        {
            case 0:
                return bytes[..random.Next(bytes.Length)];
            case 1:
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
                break;
        }

        return bytes;
    }

    private void Edit(List<string> lines, int line)
    {
        char separator = lines[line].Contains(' ') ? ' ' : ',';
        string[] fields = lines[line].Split(separator);
        bool hasTag = fields is [[>= 'A' and <= 'Z', ..], _, ..];
        int field = random.Next(hasTag ? 1 : 0, fields.Length);
        switch (random.Next(12))
        {
            case 0 or 1:
                lines.RemoveAt(line);
                return;
            case 2:
                lines.Insert(random.Next(lines.Count), lines[line]);
                return;
            case 3:
                lines.Insert(line, random.Next(2) == 0 ? Pick(AllLines) : $"FIX {Pick(Numbers)}");
                return;
            case 4:
                fields[field] = random.Next(2) == 0 ? Pick(Oddities) : fields[field] + Pick(Oddities);
                break;
            case 5:
                Array.Fill(fields, Pick(Numbers), field, fields.Length - field);
                break;
            case 6:
                fields[field] += $"e{random.Next(-45, 45)}";
                break;
            default:
                fields[field] = Pick(Numbers);
                break;
        }

        lines[line] = string.Join(separator, fields);
    }

    private string Pick(string[] choices) => choices[random.Next(choices.Length)];
}
