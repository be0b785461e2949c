namespace PoseGraph.Recordings.Ros;

/// <summary>Names that come out of a recording and may go into a message.</summary>
internal static class Names
{
    /// <summary>The name with its control characters made harmless to a terminal.</summary>
    public static string Printable(string name) =>
        name.Any(char.IsControl) ? string.Concat(name.Select(letter => char.IsControl(letter) ? '?' : letter)) : name;
}
