namespace PoseGraph.Cli.Shell;

/// <summary>Finds the word that a user most likely meant.</summary>
internal static class Spelling
{
    /// <summary>A word that begins with what was typed, or else the nearest. Null if none is near.</summary>
    public static string? Nearest(string typed, IEnumerable<string> words)
    {
        string lower = typed.ToLowerInvariant();
        int letters = lower.TrimStart('-').Length;
        return words
            .Select(word => (Word: word, Edits: IsCutShort(word) ? 0 : Edits(lower, word)))
            .Where(near => near.Edits <= (letters + 2) / 3)
            .OrderBy(near => near.Edits).ThenBy(near => near.Word.Length)
            .Select(near => near.Word)
            .FirstOrDefault();

        bool IsCutShort(string word) => letters >= 3 && word.StartsWith(lower, StringComparison.Ordinal);
    }

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours (Damerau, 1964).</summary>
    private static int Edits(string from, string to)
    {
        var edits = new int[from.Length + 1, to.Length + 1];
        for (int row = 0; row <= from.Length; row++)
        {
            for (int column = 0; column <= to.Length; column++)
            {
                edits[row, column] = row == 0 || column == 0 ? row + column : Least(row, column);
            }
        }

        return edits[from.Length, to.Length];

        int Least(int row, int column)
        {
            int changed = edits[row - 1, column - 1] + (from[row - 1] == to[column - 1] ? 0 : 1);
            int least = Math.Min(changed, 1 + Math.Min(edits[row - 1, column], edits[row, column - 1]));
            bool isSwap = row > 1 && column > 1 && from[row - 1] == to[column - 2] && from[row - 2] == to[column - 1];
            return isSwap ? Math.Min(least, edits[row - 2, column - 2] + 1) : least;
        }
    }
}
