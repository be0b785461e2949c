using PoseGraph.Input;
using PoseGraph.Linear;
using PoseGraph.Model;
using PoseGraph.Solving;

namespace PoseGraph.Search;

/// <summary>The plain starts. Each sets the descent's current state, with held vertices as the file has them.</summary>
internal static class Starts
{
    /// <summary>
    /// The chordal rotations, with positions chained under them. <see cref="FitPositions"/> completes it.
    /// </summary>
    public static void FromChordalRotations(Descent descent)
    {
        ChordalRotations.Solve(descent);
        FromRotations(descent);
    }

    /// <summary>Chains the positions under the rotations that the state has.</summary>
    public static void FromRotations(Descent descent)
    {
        (Graph graph, ProblemStructure structure, _) = descent.Problem;
        OdometryChain.FollowRotations(graph, structure.Forest, descent.Current);
        Placement.OnPriors(graph, structure, descent.Current);
    }

    /// <summary>One linear solve for the positions. True if the descent then holds a factor worth reusing.</summary>
    /// <param name="descent">With good rotations.</param>
    /// <param name="keepsRotations">If not, the same solve also lets the translations correct the rotations.</param>
    public static bool FitPositions(Descent descent, bool keepsRotations)
    {
        Problem plain = descent.Problem.With((batch, _) => batch with { Loss = batch.Loss with { Curves = null } });
        BlockLayout layout = plain.Structure.Layout;
        var assembly = new Assembly(layout, descent.Gradient, descent.Matrix, UsesMeasuredArms: true);
        descent.Linearize(() =>
        {
            plain.Assemble(descent.Current, assembly, descent.Assembler);
            for (int vertex = keepsRotations ? 0 : plain.Graph.PoseCount; vertex < plain.Graph.VertexCount; vertex++)
            {
                // The model is exact only in positions, so a variable that has none stays where it is.
                int column = plain.Structure.Columns[vertex];
                bool hasPosition = vertex < plain.Graph.PoseCount || plain.Graph.Vertices.KindOf(vertex).MovesWithMap;
                int first = vertex < plain.Graph.PoseCount ? plain.Graph.Dimension : hasPosition ? int.MaxValue : 0;
                for (int axis = first; column >= 0 && axis < layout.SizeOf(column); axis++)
                {
                    descent.Matrix.Diagonal(column, axis, axis) = 1e100;
                }
            }
        });
        if (!descent.FactorizeSemidefinite())
        {
            return false;
        }

        descent.Solve();
        descent.MoveAlongLines();
        return !keepsRotations;
    }

    public static void FromOdometry(Descent descent)
    {
        (Graph graph, ProblemStructure structure, _) = descent.Problem;
        structure.Odometry.CopyTo(descent.Current);
        Placement.OnPriors(graph, structure, descent.Current);
    }

    /// <summary>The graph's vertices; those that it lacks are chained from their neighbours.</summary>
    public static void FromFile(Descent descent)
    {
        Graph graph = descent.Problem.Graph;
        if (!graph.HasVertex.Contains(true))
        {
            throw new InputException(
                graph.Name, 0, "there are no vertices to start from", new Remedy("choose another start", "Init"));
        }

        FromGivenValues(descent);
    }

    /// <summary>Does the same, even if the graph gives no value at all.</summary>
    public static void FromGivenValues(Descent descent)
    {
        (Graph graph, ProblemStructure structure, _) = descent.Problem;
        From(descent, OdometryChain.Complete(graph, structure.Forest, graph.Vertices.Copy(), graph.HasVertex));
    }

    public static void From(Descent descent, Estimate start)
    {
        start.CopyTo(descent.Current.Estimate);
        Placement.OnHeldVertices(descent.Problem.Graph, descent.Problem.Structure, descent.Current.Estimate);
        descent.Current.RefreshRotations();
    }
}
