using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using PoseGraph.Input;

namespace PoseGraph.IO;

/// <summary>
/// Loads a native library from inside the program, where a Linux build carries it so as to be one file. It is
/// never cached on disk, where it could go stale or be swapped.
/// </summary>
internal static class EmbeddedLibrary
{
    private const uint CloseOnExec = 1;

    private delegate int CreateMemoryFile(byte[] name, uint flags);

    /// <summary>
    /// Serves an assembly's calls to a library. Does nothing in a build that keeps it beside the program.
    /// </summary>
    /// <param name="caller">The assembly that imports the library.</param>
    /// <param name="name">The name by which it does so. The resource has that name as a Linux file.</param>
    public static void Serve(Assembly caller, string name)
    {
        string file = name.StartsWith("lib", StringComparison.Ordinal) ? $"{name}.so" : $"lib{name}.so";
        using Stream? library = Assembly.GetEntryAssembly()?.GetManifestResourceStream(file);
        if (library is not null)
        {
            nint handle = FromMemory(library) ?? FromPrivateFolder(library, file);
            NativeLibrary.SetDllImportResolver(caller, (wanted, _, _) => wanted == name ? handle : 0);
        }
    }

    /// <summary>Null where the system forbids running code from memory files, or has no <c>/proc</c>.</summary>
    private static nint? FromMemory(Stream library)
    {
        nint program = NativeLibrary.GetMainProgramHandle();
        int descriptor = NativeLibrary.TryGetExport(program, "memfd_create", out nint create)
            ? Marshal.GetDelegateForFunctionPointer<CreateMemoryFile>(create)("lib\0"u8.ToArray(), CloseOnExec)
            : -1;
        if (descriptor < 0)
        {
            return null;
        }

        // The descriptor stays open: the loader knows a library by its path, which must not come to name another file.
        using var file =
            new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        library.Position = 0;
        library.CopyTo(file);
        return NativeLibrary.TryLoad($"/proc/self/fd/{descriptor}", out nint handle) ? handle : null;
    }

    /// <summary>Only this user can enter the folder, and it is gone again once the library is mapped.</summary>
    private static nint FromPrivateFolder(Stream library, string name)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("posegraph-");
        try
        {
            string path = Path.Combine(folder.FullName, name);
            using (FileStream file = File.Create(path))
            {
                library.Position = 0;
                library.CopyTo(file);
            }

            return NativeLibrary.TryLoad(path, out nint handle)
                ? handle
                : throw new InputException(
                    $"the library {name} cannot be loaded", "set TMPDIR to a folder from which programs may run");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
