using System.Text;

namespace PoseGraph.Cli.Shell;

/// <summary>The three standard streams.</summary>
/// <param name="Input">Standard input.</param>
/// <param name="Output">Standard output, for results.</param>
/// <param name="Error">Standard error, for warnings, errors and progress.</param>
/// <param name="IsInteractive">Whether a person is watching standard error.</param>
internal sealed record Terminal(Stream Input, Stream Output, Stream Error, Func<bool> IsInteractive)
{
    public static Terminal OfProcess() => new(
        OperatingSystem.IsWindows() || DescriptorStream.IsInherited(0)
            ? Console.OpenStandardInput()
            : new ClosedInput(),
        OperatingSystem.IsWindows() ? Console.OpenStandardOutput() : DescriptorStream.Standard(1),
        OperatingSystem.IsWindows() ? Console.OpenStandardError() : DescriptorStream.Standard(2),
        () => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");

    public void Print(string line)
    {
        try
        {
            Output.Write(Encoding.UTF8.GetBytes(line + "\n"));
        }
        catch (IOException failure)
        {
            throw OutputFiles.CannotWrite("-", failure);
        }
    }

    public void PrintError(string line) => WriteError(line + "\n");

    public void WriteError(string text)
    {
        try
        {
            Error.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (IOException)
        {
            // There is nowhere left to report it, and the exit code still tells.
        }
    }
}
