using PoseGraph.Linear.Threading;

namespace PoseGraph.IO.Text;

/// <summary>
/// Spells blocks of rows on several threads, each with one small buffer, and writes them in their order.
/// </summary>
internal sealed class BlockWriter : IParallelWork
{
    private const int BlockRows = 400;

    private readonly RecordWriter?[] writers;
    private readonly RecordWriter main;
    private readonly int rows;
    private readonly Action<RecordWriter, int, int> write;
    private readonly int[] blockOf;
    private volatile int turn;

    private BlockWriter(RecordWriter main, int rows, int threads, Action<RecordWriter, int, int> write) =>
        (this.main, this.rows, this.write, writers, blockOf) =
            (main, rows, write, new RecordWriter[threads], new int[threads]);

    /// <summary>Adds rows to what <paramref name="writer"/> holds, as if it had written them itself.</summary>
    /// <param name="writer">At the start of a line.</param>
    /// <param name="rows">How many there are.</param>
    /// <param name="threads">Null for all. The text does not depend on it.</param>
    /// <param name="write">
    /// Writes whole lines, for the rows from its first number up to but not including its second.
    /// </param>
    public static void Write(RecordWriter writer, int rows, int? threads, Action<RecordWriter, int, int> write)
    {
        int team = rows < 3 * BlockRows ? 1 : Team.Size(threads);
        if (team == 1)
        {
            write(writer, 0, rows);
            return;
        }

        writer.Flush();
        Team.Run(new BlockWriter(writer, rows, team, write), (rows + BlockRows - 1) / BlockRows, team);
    }

    public void Run(int item, int worker)
    {
        blockOf[worker] = item;
        RecordWriter writer = writers[worker] ??= main.Sibling(beforeFlush: () => AwaitTurn(blockOf[worker]));
        try
        {
            write(writer, item * BlockRows, Math.Min(rows, (item + 1) * BlockRows));
            writer.Flush();
        }
        finally
        {
            AwaitTurn(item);
            turn = item + 1;
        }
    }

    /// <summary>Blocks are handed out lowest first, so the one whose turn it is never waits.</summary>
    private void AwaitTurn(int block)
    {
        for (var wait = default(SpinWait); turn != block;)
        {
            // A pipe may hold up the block before this one for a long time.
            wait.SpinOnce(sleep1Threshold: 2000);
        }
    }
}
