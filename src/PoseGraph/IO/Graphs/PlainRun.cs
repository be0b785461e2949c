using PoseGraph.IO.Text;

namespace PoseGraph.IO.Graphs;

/// <summary>
/// Consecutive lines whose tags all give a pose or a plain pose-to-pose edge: the bulk of nearly every file. As their
/// counts are known, runs can be parsed side by side, each straight into its place in the graph's arrays.
/// </summary>
internal sealed class PlainRun
{
    private const int MostLines = 256;

    /// <summary>It begins at this place in the text.</summary>
    public int Start { get; private init; }

    /// <summary>The line after it begins at this place.</summary>
    public int End { get; private set; }

    public int FirstLine { get; private init; }

    /// <summary>The type of its vertex lines, if it has any.</summary>
    public RecordType? PoseType { get; private set; }

    /// <summary>The type of its edge lines, if it has any.</summary>
    public RecordType? EdgeType { get; private set; }

    public int Poses { get; private set; }

    public int Edges { get; private set; }

    /// <summary>Its first pose will get this index.</summary>
    public int FirstPose { get; set; }

    /// <summary>Its first edge will get this index.</summary>
    public int FirstEdge { get; set; }

    /// <summary>It is set once the run is read, and stays null if any line needs more care.</summary>
    public Findings? Found { get; set; }

    /// <summary>Finds the runs, and counts all poses and relative edges so that each array can be made once.</summary>
    public static (List<PlainRun> Runs, int Poses, int Edges) FindAll(ReadOnlySpan<byte> text, string name)
    {
        List<PlainRun> runs = [];
        int poses = 0;
        int edges = 0;
        RecordType? type = null;
        PlainRun? run = null;
        for (var lines = new LineReader(text, name); lines.TryRead(out ReadOnlySpan<byte> line);)
        {
            bool isExact = RecordTable.Identify(line, ref type);

            // Lines too short to be records must not make us set memory aside.
            if (type is null || line.Length < type.Tag.Length + 2 * type.Values.Count)
            {
                continue;
            }

            poses += type.IsPose ? 1 : 0;
            edges += type.IsRelativeEdge ? 1 : 0;
            if (isExact && type.CanRun)
            {
                if (run is null || run.End != lines.Start || !run.TryAdd(type))
                {
                    run = new PlainRun { Start = lines.Start, FirstLine = lines.Number };
                    run.TryAdd(type);
                    runs.Add(run);
                }

                run.End = lines.Next;
            }
        }

        return (runs, poses, edges);
    }

    private bool TryAdd(RecordType type)
    {
        RecordType? earlier = type.IsPose ? PoseType : EdgeType;
        if (Poses + Edges == MostLines || (earlier is not null && earlier != type))
        {
            return false;
        }

        if (type.IsPose)
        {
            PoseType = type;
            Poses++;
        }
        else
        {
            EdgeType = type;
            Edges++;
        }

        return true;
    }

    /// <param name="LowestId">This is the lowest id that its lines name.</param>
    /// <param name="HighestId">This is the highest.</param>
    /// <param name="AreDefinite">Whether every Ω is positive definite.</param>
    internal readonly record struct Findings(ulong LowestId, ulong HighestId, bool AreDefinite);
}
