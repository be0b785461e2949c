using System.Text;

namespace PoseGraph.Cli.Shell;

/// <summary>
/// We print UTF-8, which a Windows console would garble in its own code page. The shell shares that setting, so it is
/// put back when the program ends.
/// </summary>
internal static class Utf8Console
{
    public static void Enable()
    {
        try
        {
            Encoding earlier = Console.OutputEncoding;
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
            AppDomain.CurrentDomain.ProcessExit += (_, _) => Restore(earlier);
        }
        catch (IOException)
        {
            // There is no console, and files and pipes get the bytes as they are.
        }
    }

    private static void Restore(Encoding earlier)
    {
        try
        {
            Console.OutputEncoding = earlier;
        }
        catch (IOException)
        {
            // The console has been closed.
        }
    }
}
