using PoseGraph.Analysis;
using PoseGraph.IO.Text;

namespace PoseGraph.IO.Graphs;

/// <summary>Writes marginal covariances as CSV: an id, then the upper triangle by rows.</summary>
internal static class CovarianceWriter
{
    public static void WritePoses(Stream stream, Marginals marginals, int? threads = null) => Write(
        stream,
        marginals.Graph.Space.AxisNames,
        marginals.Graph.PoseIds,
        marginals.OfPose,
        threads);

    public static void WriteLandmarks(Stream stream, Marginals marginals) =>
        Write(
            stream,
            marginals.Graph.Space.AxisNames[..marginals.Graph.Dimension],
            marginals.Graph.LandmarkIds,
            marginals.OfLandmark,
            threads: 1);

    private static void Write(Stream stream, string[] axes, ulong[] ids, Func<int, double[]> triangleOf, int? threads)
    {
        var writer = new RecordWriter(stream, ',');
        IEnumerable<string> headings = axes.SelectMany((axis, row) => axes[row..].Select(other => axis + other));
        writer.AddText("id").AddText(string.Join(',', headings)).EndLine();
        BlockWriter.Write(writer, ids.Length, threads, (rows, first, end) =>
        {
            for (int index = first; index < end; index++)
            {
                rows.AddId(ids[index]).Add(triangleOf(index)).EndLine();
            }
        });
        writer.Flush();
    }
}
