using System.Buffers.Binary;
using Microsoft.Data.Sqlite;
using PoseGraph.IO.Text;
using PoseGraph.Recordings.Streams;

namespace PoseGraph.Recordings.Containers;

/// <summary>A rosbag2 <c>.db3</c> file. Nothing is ever written to it or beside it.</summary>
internal sealed class SqliteContainer(RecordingFile file, Func<Channel, bool> wants) : Container(file, wants)
{
    private static readonly string[] Journals = ["-wal", "-journal"];

    public static ReadOnlySpan<byte> Magic => "SQLite format 3\0"u8;

    protected override IEnumerable<Message> Messages()
    {
        NativeSqlite.Load();
        using var scratch = new ScratchFolder();
        using SqliteConnection database = Guarded(() => Connect(scratch));
        long[] ids = Guarded(() => ReadTopics(database));
        using SqliteCommand command = database.CreateCommand();
        command.CommandText = "SELECT topic_id, timestamp, data FROM messages NOT INDEXED "
            + $"WHERE topic_id IN ({string.Join(',', ids)})";
        using SqliteDataReader rows = Guarded(command.ExecuteReader);
        while (Guarded(() => NextMessage(rows)) is { } message)
        {
            yield return message;
        }
    }

    private static TResult Guarded<TResult>(Func<TResult> query)
    {
        try
        {
            return query();
        }
        catch (Exception failure) when (failure is SqliteException or InvalidOperationException or ArgumentException)
        {
            throw new InvalidDataException("its database cannot be read as a rosbag2", failure);
        }
    }

    /// <summary>The size of a page, and that of the whole database, as its header gives them.</summary>
    private static (long Page, long Whole) SizesOf(string path)
    {
        using Stream stream = InputFile.Open(path);
        var header = new byte[32];
        stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        long page = BinaryPrimitives.ReadUInt16BigEndian(header.AsSpan(16));
        page = page <= 1 ? 65536 : page;
        return (page, page * BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(28)));
    }

    /// <summary>
    /// Some databases are read from a copy. SQLite must write to play back the journal that a crash left, cannot read
    /// a compressed file, and would fill out half a page with zeros.
    /// </summary>
    private SqliteConnection Connect(ScratchFolder scratch)
    {
        string[] journals = [.. Journals.Where(end => new FileInfo(File.Path + end) is { Exists: true, Length: > 0 })];
        using FileContent content = File.Open();
        bool isCopied =
            journals.Length > 0 || !content.Bytes.CanSeek || content.Bytes.Length % SizesOf(File.Path).Page != 0;
        string path = isCopied ? scratch.Save(content.Bytes, "bag") : Path.GetFullPath(File.Path);
        foreach (string ending in journals)
        {
            using Stream journal = InputFile.Open(File.Path + ending);
            scratch.Save(journal, "bag" + ending);
        }

        (long page, long whole) = SizesOf(path);
        if (isCopied)
        {
            using var copy = new FileStream(path, FileMode.Open, FileAccess.Write);
            copy.SetLength(copy.Length / page * page);
        }

        IsFinished = journals.Length == 0 && whole <= new FileInfo(path).Length;
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = isCopied ? path : $"file:{Uri.EscapeDataString(path)}?immutable=1",
            Mode = isCopied ? SqliteOpenMode.ReadWrite : SqliteOpenMode.ReadOnly,
            Pooling = false,
        };
        var database = new SqliteConnection(settings.ToString());
        database.Open();
        SQLitePCL.raw.sqlite3_limit(database.Handle, SQLitePCL.raw.SQLITE_LIMIT_LENGTH, RecordingLimits.MessageBytes);
        return database;
    }

    /// <summary>Declares the topics, and gives the numbers of those that are wanted.</summary>
    private long[] ReadTopics(SqliteConnection database)
    {
        // The first setting lets SQLite read a file that is cut short. A view could run any query, and is refused.
        using SqliteCommand command = database.CreateCommand();
        command.CommandText = "PRAGMA writable_schema = ON; PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON;"
            + "SELECT count(*) FROM pragma_table_list WHERE type = 'table' AND name IN ('topics', 'messages')";
        if (command.ExecuteScalar() is not 2L)
        {
            throw new InvalidDataException("its database lacks the tables of a rosbag2");
        }

        command.CommandText = "SELECT id, name, type, serialization_format FROM topics WHERE "
            + $"length(name) + length(type) + length(serialization_format) <= {RecordingLimits.NameBytes}";
        using SqliteDataReader rows = command.ExecuteReader();
        List<long> ids = [];
        while (rows.Read())
        {
            Declare(rows.GetInt64(0), new Channel(rows.GetString(1), rows.GetString(2), rows.GetString(3)));
            ids.Add(rows.GetInt64(0));
        }

        return [.. ids.Distinct().Where(id => Wanted(id) is not null)];
    }

    private Message? NextMessage(SqliteDataReader rows) => rows.Read() && Wanted(rows.GetInt64(0)) is { } channel
        ? new Message(channel, 1e-9 * rows.GetInt64(1), rows.GetFieldValue<byte[]>(2))
        : null;
}
