using PoseGraph.Geometry;
using PoseGraph.Input;
using PoseGraph.Model.Factors;

namespace PoseGraph.Model;

/// <summary>
/// An edge from code, whose numbers have been checked. Its fields are those of <see cref="GraphBuilder.AddEdge"/>.
/// </summary>
internal sealed record GivenEdge(
    FactorKind Kind, ulong[] Ids, double[] Measurement, double[] Information, Loss Loss, bool? IsLoop, Factor? Factor)
{
    /// <summary>See <see cref="EdgeSet.Offsets"/>. Only files give one.</summary>
    public Pose3? Offset { get; init; }

    /// <summary>Copies one edge out of a graph.</summary>
    public static GivenEdge Of(Graph graph, EdgeSet set, int edge)
    {
        ulong[] ids = new ulong[set.Ends.Length];
        for (int end = 0; end < ids.Length; end++)
        {
            ids[end] = graph.KeyOf(set.Ends[end][edge]).Id;
        }
        return new GivenEdge(
            set.Kind,
            ids,
            set.MeasurementOf(edge).ToArray(),
            set.InformationOf(edge).ToArray(),
            set.Losses?[edge] ?? default,
            set.IsLoop.Length > 0 ? set.IsLoop[edge] : null,
            set.Factors?[edge])
        {
            Offset = set.Offsets?[edge],
        };
    }

    /// <summary>Gives the same edge with the negative eigenvalues of its Ω set to 0.</summary>
    public GivenEdge Repaired()
    {
        if (InformationMatrix.Classify(Kind.ResidualSize, Information) < Definiteness.Rounded)
        {
            return this;
        }
        double[] omega = [.. Information];
        InformationMatrix.DropNegativeEigenvalues(Kind.ResidualSize, omega);
        return this with { Information = omega };
    }

    /// <summary>Makes a graph of such edges. The place of each, counted from 1, stands for its line.</summary>
    public static Graph Assemble(
        string name, List<GivenEdge> edges, IReadOnlyDictionary<Key, double[]> starts, Diagnostics diagnostics)
    {
        var builder = new GraphBuilder(name, SpaceOf(name, edges).Dimension);
        foreach ((Key key, double[] value) in starts)
        {
            builder.AddVertex(key, value);
        }
        for (int index = 0; index < edges.Count; index++)
        {
            edges[index].AddTo(builder, name, line: index + 1, diagnostics);
        }
        Graph graph = builder.Build();
        if (graph.EdgeCount == 0)
        {
            throw new InputException(name, 0, "the graph has no edges", "add some");
        }
        return graph with
        {
            HasOwnWeights = true,
            OtherEdges = Array.ConvertAll(
                graph.OtherEdges, set => set.Factors is null ? set : CustomFactorKind.Classify(set, graph.Vertices)),
        };
    }

    /// <summary>The poses tell the space. For a graph that has none it makes no difference.</summary>
    private static PoseSpace SpaceOf(string name, List<GivenEdge> edges)
    {
        int planar = edges.FindIndex(edge => edge.Kind.Ends.Contains(VariableKind.PlanarPose));
        int spatial = edges.FindIndex(edge => edge.Kind.Ends.Contains(VariableKind.SpatialPose));
        if (planar >= 0 && spatial >= 0)
        {
            throw new InputException(
                name, Math.Max(planar, spatial) + 1,
                "the graph has both 2D and 3D poses", "keep them in separate graphs");
        }
        return planar >= 0 ? PoseSpace.Planar : PoseSpace.Spatial;
    }

    private void AddTo(GraphBuilder builder, string name, int line, Diagnostics diagnostics)
    {
        if (Kind == builder.Space.Relative && Ids[0] == Ids[1])
        {
            diagnostics.Warn(
                "self_loop", name, line, $"the edge joins pose {Ids[0]} to itself", "it is skipped; check its ids");
            return;
        }
        if (InformationMatrix.Classify(Kind.ResidualSize, Information) == Definiteness.Indefinite)
        {
            diagnostics.Warn(
                "indefinite_information",
                name,
                line,
                "the information matrix is indefinite, as it couples translation and rotation too strongly",
                "its negative eigenvalues are set to 0; check how it was made");
        }
        int edge = builder.AddEdge(Kind, Ids, Measurement, Repaired().Information, IsLoop, line);
        builder.ColumnsOf(Kind).SetLoss(edge, Loss);
        builder.ColumnsOf(Kind).SetOffset(edge, Offset ?? Pose3.Identity);
        if (Factor is not null)
        {
            builder.ColumnsOf(Kind).Factors.Add(Factor);
        }
    }
}
