namespace PoseGraph.Input;

/// <summary>
/// What to do about a fault. The text suits any caller; a front end adds its own spelling of the option.
/// </summary>
/// <param name="Text">Plain words, with no command-line flag.</param>
/// <param name="Option">The name of the setting that does it, such as <c>SkipUnknown</c>.</param>
/// <param name="Value">The value to give that setting, if it needs a certain one.</param>
internal readonly record struct Remedy(string Text, string? Option = null, string? Value = null)
{
    public static implicit operator Remedy(string text) => new(text);
}
