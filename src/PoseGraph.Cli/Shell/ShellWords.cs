namespace PoseGraph.Cli.Shell;

/// <summary>Writes commands that a user can paste.</summary>
internal static class ShellWords
{
    /// <summary>One argument for a POSIX shell, quoted only if it needs to be.</summary>
    public static string Quote(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "_-+=.,:/@%".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
