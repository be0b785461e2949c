using PoseGraph.IO.Text;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.IO.Graphs;

/// <summary>Writes the edges of a solution as CSV, worst first.</summary>
internal static class EdgeTableWriter
{
    public static void Write(Stream stream, Graph graph, IEnumerable<EdgeCost> costs)
    {
        var rows = new RecordWriter(stream, ',');
        rows.AddText("line,from,to,kind,cost,weight"u8).EndLine();
        foreach ((EdgeSet edges, int edge, double cost, double weight) in costs)
        {
            rows.AddId((ulong)edges.Lines[edge]).AddId(graph.KeyOf(edges.From[edge]).Id);
            if (edges.IsPrior)
            {
                rows.AddText(""u8);
            }
            else
            {
                rows.AddId(graph.KeyOf(edges.To[edge]).Id);
            }

            rows.AddText(edges.RoleOf(edge)).Add(cost).Add(weight).EndLine();
        }

        rows.Flush();
    }
}
