using PoseGraph.IO;
using SQLitePCL;

namespace PoseGraph.Recordings.Containers;

/// <summary>Starts SQLite, from inside the program where a native Linux build carries it.</summary>
internal static class NativeSqlite
{
    private static readonly Lazy<bool> Started = new(Start);

    public static void Load() => _ = Started.Value;

    private static bool Start()
    {
        EmbeddedLibrary.Serve(typeof(SQLite3Provider_e_sqlite3).Assembly, "e_sqlite3");
        Batteries_V2.Init();
        return true;
    }
}
