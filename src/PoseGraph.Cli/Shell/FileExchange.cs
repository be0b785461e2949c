using System.Runtime.InteropServices;
using System.Text;

namespace PoseGraph.Cli.Shell;

/// <summary>
/// Swaps two files in one step. A rename over a file makes ext4 send the new one to disk at once, which takes as long
/// as solving a small graph. A swap is as atomic, but leaves that to later, as for any new file.
/// </summary>
internal static class FileExchange
{
    private const int CurrentFolder = -100;
    private const uint Exchange = 2;

    /// <summary>False, with nothing changed, if either file is missing or the system cannot do it.</summary>
    public static bool TrySwap(string first, string second)
    {
        try
        {
            return OperatingSystem.IsLinux()
                && Rename(CurrentFolder, Terminated(first), CurrentFolder, Terminated(second), Exchange) == 0;
        }
        catch (EntryPointNotFoundException)
        {
            return false;
        }
    }

    private static byte[] Terminated(string path) => Encoding.UTF8.GetBytes(path + '\0');

    [DllImport("libc", EntryPoint = "renameat2")]
    private static extern int Rename(int firstFolder, byte[] first, int secondFolder, byte[] second, uint flags);
}
