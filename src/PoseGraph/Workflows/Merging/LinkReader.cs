using System.Globalization;
using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.IO.Graphs;
using PoseGraph.IO.Text;
using PoseGraph.IO.Trajectories;
using PoseGraph.Model;

namespace PoseGraph.Workflows.Merging;

/// <summary>A pose of one run, by the run's place in the merge and the pose's own id.</summary>
internal readonly record struct RunPose(int Run, ulong Id);

/// <summary>A pose of one run as seen from a pose of another.</summary>
/// <param name="From">The pose that sees.</param>
/// <param name="To">The pose that is seen.</param>
/// <param name="Motion">Its numbers are those of a pose of the runs.</param>
/// <param name="Information">The upper triangle of its Ω, or null if the file gives none.</param>
/// <param name="Line">In the file of links.</param>
internal sealed record RunLink(RunPose From, RunPose To, double[] Motion, double[]? Information, int Line);

/// <summary>Reads the links between runs, from a table or from a graph's edges.</summary>
internal sealed class LinkReader(MergedRun[] runs, string name, Diagnostics diagnostics)
{
    private const string RowForm = "write each link as: run id run id, and then the motion";

    private readonly PoseSpace space = runs[0].Graph.Space;

    public RunLink[] Read(Stream stream)
    {
        ReadOnlyMemory<byte> text = TextFile.Read(stream, name);
        return GraphReader.IsGraph(text.Span, name)
            ? FromEdges(text)
            : FromTable(Table.Of(text, name).RequireEvenRows());
    }

    /// <summary>An edge may join pose 5 of one run to pose 5 of another, so the second ids are read apart.</summary>
    private RunLink[] FromEdges(ReadOnlyMemory<byte> text)
    {
        List<(ulong From, ulong To)> ends = [];
        var renumbered = new MemoryStream();
        var tidier = new LineTidier();
        for (var lines = new LineReader(text.Span, name); lines.TryRead(out ReadOnlySpan<byte> line);)
        {
            ReadOnlySpan<byte> tidy = tidier.Tidy(line);
            if (RecordTable.OfLine(tidy) is { IsRelativeEdge: true } type
                && IdAfter(tidy, type.Tag.Length, out ulong from) is >= 0 and int afterFirst
                && IdAfter(tidy, afterFirst, out ulong to) is >= 0 and int afterSecond)
            {
                ends.Add((from, to));
                renumbered.Write([.. type.Tag, .. " 0 1"u8, .. tidy[afterSecond..]]);
            }
            else if (!tidy.IsEmpty)
            {
                throw new InputException(name, lines.Number, "this is no edge between two poses", "keep only links");
            }

            renumbered.WriteByte((byte)'\n');
        }

        Graph graph = GraphReader.Read(renumbered.ToArray(), name, new ReadOptions(), diagnostics);
        RequireDimension(graph.Dimension);
        EdgeSet edges = graph.Relative;
        return [.. ends.Select((pair, edge) => new RunLink(
            Find(pair.From, end: 0, edges.Lines[edge]),
            Find(pair.To, end: 1, edges.Lines[edge]),
            edges.MeasurementOf(edge).ToArray(),
            graph.HasOwnWeights ? edges.InformationOf(edge).ToArray() : null,
            edges.Lines[edge]))];
    }

    /// <summary>Reads the field that follows a space. Returns where it ends, or -1 if it is no id.</summary>
    private static int IdAfter(ReadOnlySpan<byte> line, int space, out ulong id)
    {
        ReadOnlySpan<byte> rest = line[Math.Min(space + 1, line.Length)..];
        ReadOnlySpan<byte> field = rest.IndexOf((byte)' ') is >= 0 and int end ? rest[..end] : rest;
        return NumberParser.TryParseId(field, out id) ? space + 1 + field.Length : -1;
    }

    private RunLink[] FromTable(Table table)
    {
        int triangle = UpperTriangle.Length(space.TangentSize);
        int weights = table.Width >= 2 + space.Pose.Stride + triangle ? triangle : 0;
        int ends = table.Width - weights > 2 + space.Pose.Stride ? 4 : 2;
        PoseList motions = PairTable.Motions(table, ends, weights, diagnostics);
        RequireDimension(motions.Dimension);
        int[] columns = ends == 2
            ? PairTable.Ends(table, PairTable.From, PairTable.To)
            : PairTable.Ends(table, "run1", PairTable.From, "run2", PairTable.To);
        return [.. table.Rows.Select((row, index) => new RunLink(
            EndOf(row, 0), EndOf(row, 1), motions.Numbers(index).ToArray(), InformationOf(row), row.Line))];

        RunPose EndOf(TableRow row, int end) => ends == 2
            ? Find(row.Id(columns[end]), end, row.Line)
            : Require(new RunPose(RunNamed(row, columns[2 * end]), row.Id(columns[2 * end + 1])), row.Line);

        double[]? InformationOf(TableRow row)
        {
            double[] numbers = [.. Enumerable.Range(table.Width - weights, weights).Select(row.Number)];
            return weights == 0 ? null
                : UpperTriangle.IsClearlyPositiveDefinite(space.TangentSize, numbers) ? numbers
                : throw row.Fault(
                    $"the last {weights} numbers are not the positive definite Ω of a {space.Dimension}D link",
                    "give its upper triangle by rows, as in g2o, or leave it out");
        }
    }

    /// <summary>A run goes by its file, with or without folder and ending, or by its place from 1.</summary>
    private int RunNamed(TableRow row, int column)
    {
        string text = row.Text(column);
        int[] named = [.. Enumerable.Range(0, runs.Length).Where(run => Names(runs[run].Graph.Name).Contains(text))];
        bool isPlace = int.TryParse(text, CultureInfo.InvariantCulture, out int place)
            && place >= 1 && place <= runs.Length;
        return named is [int only] ? only
            : isPlace ? place - 1
            : throw row.Fault(
                $"'{TextFile.Excerpt(row.Bytes(column))}' names {(named is [] ? "none" : "several")} of the runs",
                $"give a graph's file name, or its place on the command line from 1 to {runs.Length}");

        static string[] Names(string path) => [path, Path.GetFileName(path), Path.GetFileName(path).Split('.')[0]];
    }

    /// <summary>A bare id is in the run that has it. If two runs share ids, links go from the first.</summary>
    private RunPose Find(ulong id, int end, int line)
    {
        if (runs.Length == 2 && runs[1].IdOffset != 0)
        {
            return Require(new RunPose(end, id), line);
        }

        int[] owners = [.. Enumerable.Range(0, runs.Length).Where(run => runs[run].HasPose(id))];
        return owners is [int only]
            ? new RunPose(only, id)
            : throw new InputException(
                name, line, $"{(owners is [] ? "no run has" : "several runs have")} a pose {id}", RowForm);
    }

    private RunPose Require(RunPose pose, int line)
    {
        Graph graph = runs[pose.Run].Graph;
        return runs[pose.Run].HasPose(pose.Id)
            ? pose
            : throw new InputException(
                name,
                line,
                $"{graph.Name} has no pose {pose.Id}",
                $"give one of its own ids, from {graph.PoseIds[0]} to {graph.PoseIds[^1]}");
    }

    private void RequireDimension(int dimension)
    {
        if (dimension != space.Dimension)
        {
            throw new InputException(
                name, 0, $"these links are {dimension}D, and the runs {space.Dimension}D", RowForm);
        }
    }
}
