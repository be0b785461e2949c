using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using PoseGraph.Input;
using SkiaSharp;

namespace PoseGraph.Plotting.Rendering;

/// <summary>
/// Loads Skia from inside the program, where a native Linux build carries it, so that the program is one file. It is
/// never cached on disk, where it could go stale or be swapped.
/// </summary>
internal static class NativeSkia
{
    private const string Name = "libSkiaSharp";
    private const uint CloseOnExec = 1;

    private delegate int CreateMemoryFile(byte[] name, uint flags);

    /// <summary>Does nothing in a build that keeps the library beside it.</summary>
    public static void LoadEmbedded()
    {
        using Stream? library = Assembly.GetEntryAssembly()?.GetManifestResourceStream($"{Name}.so");
        if (library is not null)
        {
            nint handle = Load(library);
            NativeLibrary.SetDllImportResolver(typeof(SKCanvas).Assembly, (name, _, _) => name == Name ? handle : 0);
        }
    }

    public static nint Load(Stream library) => FromMemory(library) ?? FromPrivateFolder(library);

    /// <summary>Null where the system forbids running code from memory files, or has no <c>/proc</c>.</summary>
    public static nint? FromMemory(Stream library)
    {
        nint program = NativeLibrary.GetMainProgramHandle();
        int descriptor = NativeLibrary.TryGetExport(program, "memfd_create", out nint create)
            ? Marshal.GetDelegateForFunctionPointer<CreateMemoryFile>(create)("skia\0"u8.ToArray(), CloseOnExec)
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
    public static nint FromPrivateFolder(Stream library)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("posegraph-");
        try
        {
            string path = Path.Combine(folder.FullName, $"{Name}.so");
            using (FileStream file = File.Create(path))
            {
                library.Position = 0;
                library.CopyTo(file);
            }

            return NativeLibrary.TryLoad(path, out nint handle)
                ? handle
                : throw new InputException(
                    "the drawing library cannot be loaded",
                    "set TMPDIR to a folder from which programs may run, or use --no-plot");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
