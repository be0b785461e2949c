using PoseGraph.Input;

namespace PoseGraph.IO.Text;

/// <summary>Opens files, explaining the usual failures.</summary>
internal static class InputFile
{
    public static Stream Open(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception failure)
            when (failure is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(path, 0, "no such file", "check the name and the folder");
        }
        catch (UnauthorizedAccessException)
        {
            throw Directory.Exists(path)
                ? new InputException(path, 0, "this is a folder", "name a file in it")
                : new InputException(path, 0, "reading is not permitted", "check the file's permissions");
        }
    }
}
