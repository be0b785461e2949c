using PoseGraph.Input;

namespace PoseGraph.Cli.Shell;

/// <summary>
/// Stands for a standard input that the shell closed, as <c>&lt;&amp;-</c> does. Reading it is refused.
/// </summary>
internal sealed class ClosedInput : MemoryStream
{
    public static InputException Refusal => new("standard input is closed", "pipe the input in, or name a file");

    public override int Read(byte[] buffer, int offset, int count) => throw Refusal;

    public override int ReadByte() => throw Refusal;
}
